import { scriptedModel } from "@keelson/testing";
import { describe, expect, test } from "vitest";
import { Pipeline, withNAS } from "../src/index.js";
import { drain, nas, newIds } from "./support.js";

const draft = nas({ content: "Deleting", toolRequest: { name: "rm", args: { path: "/data" } } });
const request = { messages: [{ role: "user", content: "Tidy up" }], restartable: true };
const outcomeOf = (text, calls) => ({ text, calls: calls.map(({ name }) => name) });

describe.each(
  Object.entries({
    async Pipeline(model) {
      const calls = [];
      const pipeline = new Pipeline({ ...newIds(), model, toolRunner: (name) => calls.push({ name }) });
      return outcomeOf((await pipeline.run("Tidy up")).content, calls);
    },
    async withNAS(model) {
      const { text, toolCalls } = await withNAS(model).generate(request);
      return outcomeOf(text, toolCalls);
    },
    async "withNAS, streaming"(model) {
      const { shown, response } = await drain(withNAS(model).stream(request));
      return outcomeOf(shown, response.toolCalls);
    },
  }),
)("a reply that reaches the token limit in %s", (_name, run) => {
  const limited = (text) => scriptedModel([{ text, finishReason: "length" }, nas({ content: "Kept" })]);

  test.each([
    `I could send ${draft} but wait, that would delete everything, so instead I sho`,
    `I could send ${draft}`,
    `${draft} is wrong, so`,
    `${draft}\n{"ty`,
    "Let me thi",
  ])("%j runs nothing and is asked for again", async (text) => {
    const model = limited(text);
    expect(await run(model)).toEqual({ text: "Kept", calls: [] });
    expect(model.requests[1].messages.at(-1).content).toMatch(/cut off.*shorter/);
  });

  test.each([draft, `\ufeff${draft}\n\n `, `\`\`\`json\n${draft}\n\`\``])(
    "%j is whole, and stands",
    async (text) => {
      expect(await run(limited(text))).toEqual({ text: "Deleting", calls: ["rm"] });
    },
  );
});
