import { getEventListeners } from "node:events";
import { ModelError, partsOf, textOf } from "@keelson/contracts";
import { describe, expect, it } from "vitest";
import { adapters, everyAdapter, exchange, startMock } from "./support/adapters.js";
import { drain, failureOf, hello, streamed, useCleanEnvironment } from "./support/calls.js";
import { answered, pixel, user, weather } from "./support/history.js";

useCleanEnvironment();

const ways = { generate: (model, request) => model.generate(request), stream: streamed };
const twoCalls = [
  { name: "weather", args: { city: "Oslo" } },
  { name: "weather", args: { city: "Zürich 😀" } },
];

describe.each(everyAdapter)("$name", (adapter) => {
  describe.each(Object.entries(ways))("%s", (_way, ask) => {
    it("answers with text and usage", async () => {
      const usage = { inputTokens: 50, outputTokens: 20, cacheReadTokens: 30 };
      const mock = await startMock({ text: "Hi there, Zoë 😀", usage });
      const messages = [{ role: "system", content: "Be brief." }, user("Hello")];
      const response = await ask(adapter.create(mock), { messages });
      expect(response).toMatchObject({
        text: "Hi there, Zoë 😀",
        toolCalls: [],
        finishReason: "stop",
        usage: { ...usage, totalTokens: 70 },
      });
      // These two mark even a plain answer with provider data: a phase, and a signature.
      const isMarked = adapter === adapters.responses || adapter === adapters.gemini;
      expect(response.message).toEqual({
        role: "assistant",
        content: isMarked ? expect.any(Array) : response.text,
      });
      expect(textOf(response.message.content)).toBe(response.text);
      expect(mock.requests[0].messages).toEqual(messages);
    });

    it("counts reasoning tokens within the output", async () => {
      const usage = { inputTokens: 50, outputTokens: 20, reasoningTokens: 5 };
      const mock = await startMock({ reasoning: "Hm.", text: "Hi", usage });
      expect((await ask(adapter.create(mock), hello)).usage).toEqual({ ...usage, totalTokens: 70 });
    });

    it("runs parallel tool calls after reasoning, through stored history", async () => {
      const mock = await startMock(
        { reasoning: "Two cities.", text: "Checking.", toolCalls: twoCalls },
        "Done.",
      );
      const model = adapter.create(mock);
      const request = { ...hello, tools: [weather], reasoning: "low" };
      const first = await ask(model, request);
      expect(first).toMatchObject({ finishReason: "tool-calls", text: "Checking.", toolCalls: twoCalls });
      expect(new Set(first.toolCalls.map(({ id }) => id)).size).toBe(2);

      const second = await ask(model, { ...request, messages: [...hello.messages, ...answered(first)] });
      expect(second.text).toBe("Done.");
      const [, sentCalls, sentResults] = mock.requests[1].messages;
      expect(sentCalls.content.filter(({ type }) => type === "tool-call")).toMatchObject(twoCalls);
      expect(sentResults.content.map(({ content }) => textOf(content))).toEqual([
        expect.stringContaining("result 0"),
        expect.stringContaining("result 1"),
      ]);
    });

    it("reports a reply that ran out of tokens", async () => {
      const mock = await startMock({ text: "Once upon", finishReason: "length" });
      const response = await ask(adapter.create(mock), { ...hello, maxOutputTokens: 64 });
      expect(response).toMatchObject({ text: "Once upon", finishReason: "length" });
      expect(mock.requests[0].rawBody).toMatch(/"max_?\w*tokens":64/i);
    });

    it.each([
      ["auth", "provider_auth", 1],
      ["quota", "provider_quota", 1],
      ["context-length", "context_length", 1],
      ["invalid-request", "provider_rejected", 1],
      ["rate-limit", "provider_rate_limit", 2],
      ["outage", "provider_unavailable", 2],
    ])("turns %s into %s, after %i attempts", async (kind, code, attempts) => {
      const mock = await startMock({ error: kind }, { error: kind });
      const model = adapter.create(mock, { maxRetries: 1, maxRetryWaitMs: 1 });
      const error = await failureOf(ask(model, hello));
      expect(error).toBeInstanceOf(ModelError);
      expect(error).toMatchObject({ code, provider: model.provider, status: expect.any(Number) });
      expect(mock.requests).toHaveLength(attempts);
    });

    it("closes the connection on abort, and does not retry", async () => {
      const mock = await startMock({ hang: true });
      const controller = new AbortController();
      const failure = failureOf(
        ask(adapter.create(mock, { maxRetries: 2 }), { ...hello, signal: controller.signal }),
      );
      const request = await mock.received(1);
      controller.abort();
      expect((await failure).code).toBe("aborted");
      expect(await request.ended).toBe("disconnected");
      expect(mock.requests).toHaveLength(1);
      expect(getEventListeners(controller.signal, "abort")).toEqual([]);
    });
  });

  it("streams deltas that add up to the response", async () => {
    const mock = await startMock({ reasoning: "Let me think.", text: "One two three" });
    const { events, text, reasoning, response } = await drain(
      adapter.create(mock).stream({ ...hello, reasoning: "low" }),
    );
    expect(events.filter(({ type }) => type === "text.delta").length).toBeGreaterThan(1);
    expect([text, response.text]).toEqual(["One two three", "One two three"]);
    expect(reasoning).toBe(response.reasoning ?? "");
  });

  it("sends an image", async () => {
    const content = [{ type: "text", text: "What is this?" }, pixel];
    const { messages } = await exchange(adapter, { messages: [user(content)] });
    expect(partsOf(messages[0].content)).toEqual(content);
  });

  it.each(["auto", "none", "required", { name: "weather" }])(
    "sends the tool choice %j",
    async (toolChoice) => {
      const { body } = await exchange(adapter, { ...hello, tools: [weather], toolChoice });
      const expected = { auto: /auto/i, none: /none/i, required: /required|any/i }[toolChoice] ?? /weather/;
      expect(JSON.stringify(body.tool_choice ?? body.toolConfig)).toMatch(expected);
    },
  );

  it("throws a typed error that arrives inside a stream, and does not repeat what was shown", async () => {
    const mock = await startMock({ text: "Half an", streamError: "outage" }, "unused");
    const { error, text } = await drain(adapter.create(mock, { maxRetries: 2 }).stream(hello));
    expect(error).toMatchObject({
      name: "ModelError",
      code: "provider_unavailable",
      status: undefined,
      retryable: true,
    });
    expect(text).toBe("Half an");
    expect(mock.requests).toHaveLength(1);
  });

  it.each([{ streamError: "outage" }, { cut: true }, { cut: "reset" }])(
    "restarts a restartable stream after %j",
    async (fault) => {
      const mock = await startMock({ text: "Half", chunkDelayMs: 2, ...fault }, "Whole");
      const model = adapter.create(mock, { maxRetries: 1, maxRetryWaitMs: 1 });
      const { events, response } = await drain(model.stream({ ...hello, restartable: true }));
      expect(events.map(({ type, text }) => text ?? type)).toEqual(["Half", "restart", "Whole", "finish"]);
      expect(response.text).toBe("Whole");
      expect(mock.requests[1].rawBody).toBe(mock.requests[0].rawBody);
    },
  );

  it("takes a stream with no finish reason for an error", async () => {
    const mock = await startMock({ text: "Half", cut: true });
    const { error } = await drain(adapter.create(mock).stream(hello));
    expect(error).toMatchObject({
      code: "provider_bad_response",
      message: expect.stringContaining("no finish reason"),
    });
  });

  it.each([true, "mid-stream"])("times out on a server that hangs (%s)", async (hang) => {
    const mock = await startMock({ text: "Half", hang });
    const { error } = await drain(adapter.create(mock, { timeoutMs: 100 }).stream(hello));
    expect(error).toMatchObject({ code: "timeout", message: expect.stringContaining("100 ms") });
    for (const { ended } of mock.requests) expect(await ended).toBe("disconnected");
  });

  it("closes the connection when the consumer stops", async () => {
    const mock = await startMock({ text: "One two", hang: "mid-stream" });
    for await (const _event of adapter.create(mock).stream(hello)) break;
    expect(await mock.requests[0].ended).toBe("disconnected");
  });

  it("yields nothing more once aborted in mid-stream", async () => {
    const mock = await startMock({ text: "One two three", hang: "mid-stream" });
    const controller = new AbortController();
    const stream = adapter
      .create(mock)
      .stream({ ...hello, signal: controller.signal })
      [Symbol.asyncIterator]();
    await stream.next();
    controller.abort();
    expect((await failureOf(stream.next())).code).toBe("aborted");
    expect(await mock.requests[0].ended).toBe("disconnected");
  });
});

describe.each([adapters.chat, adapters.responses, adapters.anthropic, adapters.groq])("$name", (source) => {
  it("marks arguments that end in mid-string, and every provider takes the call back", async () => {
    const mock = await startMock({
      toolCalls: [{ name: "weather", invalidArgs: '{"city": "Par' }],
      finishReason: "length",
    });
    const response = await streamed(source.create(mock), { ...hello, tools: [weather] });
    expect(response.toolCalls).toEqual([
      { id: expect.any(String), name: "weather", args: {}, invalidArgs: '{"city": "Par' },
    ]);

    for (const target of everyAdapter) {
      const { messages } = await exchange(target, {
        messages: [...hello.messages, ...answered(response)],
        tools: [weather],
      });
      expect(messages[1].content.at(-1)).toEqual({
        type: "tool-call",
        id: expect.any(String),
        name: "weather",
        args: {},
      });
    }
  });
});
