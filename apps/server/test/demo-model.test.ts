import { Agent } from "@keelson/core";
import { InMemoryStorage } from "@keelson/memory";
import { calculate } from "@keelson/tools";
import { expect, test } from "vitest";
import { demoModel } from "../src/sample/demo-model.js";

test.each([
  [["What is 6*7?"], "is 42."],
  [["what's 12 times (3 plus 4)"], "is 84."],
  [["How much is 1,200 x 3?"], "is 3600."],
  [["15% of 80"], "is 12."],
  [["What is the square root of 144?"], "is 12."],
  [["2.5 + 2.5."], "is 5."],
  [["What is 1/0?"], "could not do that: Division by zero."],
  [["3 - 5", "that squared"], "is 4."],
  [["6*7", "and plus 8"], "is 50."],
  [["6*7", "What was the last result?"], "was 42."],
  [["My name is Åsa", "2+2", "Who am I?"], "Your name is Åsa."],
  [["Hello", "Bye", "What did I say first?"], 'You said: "Hello"'],
  [["Hello", "Meet on 2026-12-20"], "not a language model"],
  [["Hello", "Write me a poem"], "not a language model"],
  [[`${"1 ".repeat(100_000)}?`], "not a language model"],
])("conversation %# gets the right last answer", async (inputs, expected) => {
  const agent = new Agent({
    name: "demo",
    model: demoModel,
    tools: [calculate],
    memory: { storage: new InMemoryStorage() },
  });
  let text = "";
  for (const input of inputs) ({ text } = await agent.run(input, { sessionId: "s" }));
  expect(text).toContain(expected);
});

test("the demo model answers from a turn that was recalled from another session", async () => {
  const agent = new Agent({ name: "demo", model: demoModel, memory: { storage: new InMemoryStorage() } });
  const ask = async (input, userId) => (await agent.run(input, { userId })).text;
  await ask("Hello", "u");
  expect(await ask("What is my name?", "u")).toContain("I do not know your name");
  await ask("My name is Åsa", "u");
  expect(await ask("What is my name?", "u")).toContain("Your name is Åsa.");
  expect(await ask("What is my name?", "v")).not.toContain("Åsa");
});
