import { expect, test } from "vitest";
import { agentBlueprintSchema, didYouMean } from "../src/index.js";

const problemsOf = (name) =>
  agentBlueprintSchema.safeParse({ name, model: "demo/rules" }).error?.issues.map(({ message }) => message);

test.each(["caf\u00e9", "सहायक", "ผู้ช่วย", "助手", "도우미".normalize("NFD")])("%s is a name", (name) => {
  expect(problemsOf(name)).toBeUndefined();
});

test("a name with a decomposed accent is refused with the cause and the form to use", () => {
  expect(problemsOf("cafe\u0301")).toEqual([expect.stringMatching(/Unicode NFD.*"caf\u00e9"/)]);
});

test.each(["\u0301a", "a/b", "e\u0301".repeat(1000)])("bad name %# is told the rule alone", (name) => {
  expect(problemsOf(name)).toEqual([expect.stringMatching(/^Use up to 64/)]);
});

test("a suggestion that looks the same as what was given says how it differs", () => {
  expect(didYouMean("cafe\u0301", ["cafe", "caf\u00e9"])).toMatch(/"caf\u00e9"\? .*Unicode form/);
});
