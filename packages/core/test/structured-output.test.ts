import { expect, test } from "vitest";
import * as z from "zod";
import { add, roles, setUp } from "./fixtures.js";

const output = z.object({ sum: z.number() });

test("an agent uses tools and then gives validated output", async () => {
  const script = [{ toolCalls: [{ name: "add", args: { a: 1, b: 2 } }] }, '{"sum":3}'];
  const { agent, model } = setUp(script, { tools: [add], output });
  expect((await agent.run("1+2")).output).toEqual({ sum: 3 });
  expect(model.requests[0]).toMatchObject({ output, tools: [add] });
});

test("one run can ask for its own shape, and a code fence is tolerated", async () => {
  const { agent } = setUp(['```json\n["a"]\n```'], { output });
  expect((await agent.run("list", { output: z.array(z.string()) })).output).toEqual(["a"]);
});

test("the model is told what was wrong, and only its good answer is remembered", async () => {
  const { agent, model, stored } = setUp(["Three!", '{"sum":"3"}', '{"sum":3}'], { output });
  expect((await agent.run("1+2", { sessionId: "s" })).output).toEqual({ sum: 3 });
  expect(model.requests[1].messages.at(-1).content).toContain("not JSON");
  expect(model.requests[2].messages.at(-1).content).toContain("sum: ");
  expect((await stored()).map(({ content }) => content)).toEqual(["1+2", '{"sum":3}']);
});

test("corrections are bounded", async () => {
  const { agent, model, stored } = setUp(() => "{}", { output });
  await expect(agent.run("1+2", { sessionId: "s" })).rejects.toMatchObject({ code: "invalid_output" });
  expect(model.requests).toHaveLength(3);
  expect(roles(await stored())).toEqual([]);
});

test.each([
  [{ text: '{"su', finishReason: "length" }, "Raise maxOutputTokens"],
  [{ refusal: "No." }, "the model refused: No."],
])("answer %# is not asked for again, since that would not help", async (reply, message) => {
  const { agent } = setUp([reply], { output });
  await expect(agent.run("1+2")).rejects.toThrow(message);
});
