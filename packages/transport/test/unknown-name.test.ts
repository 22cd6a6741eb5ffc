import { expect, test } from "vitest";
import { describeUnknownName } from "../src/unknown-name.js";

test("only a name that looks like a known one is told about Unicode forms", () => {
  expect(describeUnknownName("agent", "cafe\u0301", ["caf\u00e9"])).toContain("another Unicode form");
  expect(describeUnknownName("agent", "cafe", ["caf\u00e9"])).toBe(
    'There is no agent named "cafe". Available agents: caf\u00e9.',
  );
});
