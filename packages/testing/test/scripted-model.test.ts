import { getEventListeners } from "node:events";
import { describe, expect, test } from "vitest";
import { scriptedModel } from "../src/index.js";

const ask = (content = "Hello there") => ({ messages: [{ role: "user", content }] });

async function collect(events) {
  const all = [];
  for await (const event of events) all.push(event);
  return all;
}

describe("scriptedModel", () => {
  test("takes one step a call, and says when the script has run out", async () => {
    const failure = new Error("down");
    const model = scriptedModel(["", failure, async ({ messages }) => `Echo ${messages[0].content}`]);
    expect(await model.generate(ask())).toMatchObject({ text: "", finishReason: "stop" });
    await expect(model.generate(ask())).rejects.toBe(failure);
    expect((await model.generate(ask("this"))).text).toBe("Echo this");
    await expect(model.generate(ask())).rejects.toThrow(/ran out: it has 3 steps, and this is call 4/);
  });

  test("asks a single function every time", async () => {
    const model = scriptedModel(({ messages }) => messages[0].content, { provider: "acme", modelId: "one" });
    expect([model.provider, model.modelId]).toEqual(["acme", "one"]);
    for (const text of ["a", "b", "c"]) expect((await model.generate(ask(text))).text).toBe(text);
  });

  test("builds the message for the history from reasoning, text and tool calls", async () => {
    const model = scriptedModel([
      {
        reasoning: "Hmm",
        text: "Looking",
        toolCalls: [
          { name: "a", args: { n: 1 } },
          { id: "mine", name: "b", invalidArgs: '{"n' },
        ],
        usage: { inputTokens: 7, outputTokens: 3, reasoningTokens: 1 },
      },
    ]);
    const calls = [
      { id: "call_1", name: "a", args: { n: 1 } },
      { id: "mine", name: "b", args: {}, invalidArgs: '{"n' },
    ];
    expect(await model.generate(ask())).toEqual({
      text: "Looking",
      reasoning: "Hmm",
      toolCalls: calls,
      finishReason: "tool-calls",
      usage: { inputTokens: 7, outputTokens: 3, totalTokens: 10, reasoningTokens: 1 },
      message: {
        role: "assistant",
        content: [
          { type: "reasoning", text: "Hmm" },
          { type: "text", text: "Looking" },
          ...calls.map((call) => ({ type: "tool-call", ...call })),
        ],
      },
    });
  });

  test("a refusal sets the finish reason", async () => {
    const response = await scriptedModel([{ refusal: "No." }]).generate(ask());
    expect(response).toMatchObject({ refusal: "No.", finishReason: "refusal", text: "" });
  });

  test("streams word by word and keeps the white space", async () => {
    const events = await collect(scriptedModel([{ reasoning: "So", text: " a  b\nc " }]).stream(ask()));
    expect(events.slice(0, -1)).toEqual([
      { type: "reasoning.delta", text: "So" },
      ...[" a", "  b", "\nc", " "].map((text) => ({ type: "text.delta", text })),
    ]);
    expect(events.at(-1)).toMatchObject({ type: "finish", response: { text: " a  b\nc " } });
  });

  test("keeps each request as it was when it arrived", async () => {
    const model = scriptedModel(["ok"]);
    const request = ask("before");
    await model.generate(request);
    request.messages[0].content = "after";
    request.messages.push({ role: "user", content: "more" });
    expect(model.requests).toEqual([ask("before")]);
  });

  test("an aborted call takes no step", async () => {
    const model = scriptedModel(["first"]);
    const refused = model.generate({ ...ask(), signal: AbortSignal.abort() });
    await expect(refused).rejects.toMatchObject({ code: "aborted" });
    expect((await model.generate(ask())).text).toBe("first");
  });

  test("an abort ends a step that hangs, and leaves no listener", async () => {
    const signal = AbortSignal.timeout(5);
    const hanging = scriptedModel(() => new Promise(() => {})).generate({ ...ask(), signal });
    await expect(hanging).rejects.toMatchObject({ code: "timeout" });
    expect(getEventListeners(signal, "abort")).toEqual([]);
  });

  test("an abort ends a stream between two words", async () => {
    const controller = new AbortController();
    const events = scriptedModel(["one two"]).stream({ ...ask(), signal: controller.signal });
    expect((await events.next()).value).toEqual({ type: "text.delta", text: "one" });
    controller.abort();
    await expect(events.next()).rejects.toMatchObject({ code: "aborted" });
  });

  test("names the mistake in a script that is no list, or a step that returns nothing", async () => {
    expect(() => scriptedModel("Hello")).toThrow(/array of steps/);
    await expect(scriptedModel(() => {}).generate(ask())).rejects.toThrow(/A step gave undefined/);
  });
});
