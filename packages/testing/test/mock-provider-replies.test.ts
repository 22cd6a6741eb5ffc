import { describe, expect, onTestFinished, test } from "vitest";
import { startMockProvider } from "../src/index.js";
import { anthropic, drivers, google, openai, parameters, useMock } from "./sdk-clients.js";

const current = useMock();
const hello = { model: "gpt-4o", messages: [{ role: "user", content: "Hello" }] };

describe.each(Object.keys(drivers))("%s through its official SDK", (name) => {
  const turn = (options) => drivers[name](current.mock, options);

  describe.each([false, true])("with stream %s", (stream) => {
    test("reasons, calls two tools, and takes their results", async () => {
      const { mock } = current;
      const toolCalls = ["Oslo 🌧", "Lima"].map((city) => ({ name: "weather", args: { city } }));
      const usage = { inputTokens: 50, cacheReadTokens: 30, outputTokens: 20, reasoningTokens: 5 };
      mock.enqueue({ reasoning: "Two cities", text: "Let me look.", toolCalls, usage }, "It rains.");

      const first = await turn({ stream });
      expect(first).toMatchObject({
        text: "Let me look.",
        args: ['{"city":"Oslo 🌧"}', '{"city":"Lima"}'],
        usage: [50, 30, 20, 5],
      });
      expect((await turn({ stream, history: first.followUp })).text).toBe("It rains.");

      const { provider, apiKey, messages, tools } = mock.requests[1];
      expect([provider, apiKey]).toEqual([name === "responses" ? "openai" : name, "test-key"]);
      expect(tools).toEqual([{ name: "weather", parameters }]);
      expect(messages.slice(0, 2)).toEqual([
        { role: "system", content: "Be brief" },
        { role: "user", content: "Weather?" },
      ]);
      expect(messages.slice(2).map(({ role }) => role)).toEqual(["assistant", "tool"]);
      expect(messages[2].content.filter(({ type }) => type === "tool-call")).toMatchObject(toolCalls);
      const result = { type: "tool-result", name: "weather", content: expect.stringContaining("Rain") };
      expect(messages[3].content).toMatchObject([result, result]);
    });

    test("reports a reply that reached the token limit", async () => {
      current.mock.enqueue({ text: "Once upon", finishReason: "length" });
      expect((await turn({ stream })).finish).toMatch(/^(length|max_(output_)?tokens)$/i);
    });

    test("an outage is an HTTP error", async () => {
      current.mock.enqueue({ error: "outage" });
      await expect(turn({ stream })).rejects.toMatchObject({ status: name === "anthropic" ? 529 : 503 });
    });

    test("a dropped connection is an error", async () => {
      current.mock.enqueue({ text: "Half a", cut: "reset" });
      await expect(turn({ stream })).rejects.toThrow(/terminated|connection|fetch failed/i);
    });
  });

  test("an error arrives inside the stream, after the text", async () => {
    current.mock.enqueue({ text: "So far", streamError: { kind: "outage", message: "Gone away" } });
    const seen = [];
    await expect(turn({ stream: true, onText: (text) => seen.push(text) })).rejects.toThrow(/Gone away/);
    expect(seen).toEqual(["So", " far"]);
  });

  test("a cut stream has its text and no finish", async () => {
    current.mock.enqueue({ text: "So far", cut: true });
    const seen = [];
    const outcome = turn({ stream: true, onText: (text) => seen.push(text) });
    if (name === "anthropic") await expect(outcome).rejects.toThrow(/stream ended/);
    else expect((await outcome).finish).toBeUndefined();
    expect(seen).toEqual(["So", " far"]);
  });

  test("a stream that hangs goes on once it is released", async () => {
    const { mock } = current;
    mock.enqueue({ text: "Wait", hang: "mid-stream", chunkDelayMs: 1 });
    expect((await turn({ stream: true, onText: () => mock.release() })).finish).toBeTruthy();
    expect(await mock.requests[0].ended).toBe("completed");
  });

  test("a client that gives up on a hanging request is seen to disconnect", async () => {
    const controller = new AbortController();
    current.mock.enqueue({ hang: true });
    const outcome = turn({ signal: controller.signal });
    const request = await current.mock.received(1);
    controller.abort();
    await expect(outcome).rejects.toThrow(/abort/i);
    expect(await request.ended).toBe("disconnected");
  });
});

test.each([
  ["openai", { args: ['{"city":"Os'] }],
  ["responses", { args: ['{"city":"Os'] }],
  ["google", { args: [], finish: "MALFORMED_FUNCTION_CALL" }],
])("%s sends cut-off arguments as the real API does", async (name, expected) => {
  current.mock.enqueue({ toolCalls: [{ name: "weather", invalidArgs: '{"city":"Os' }] });
  expect(await drivers[name](current.mock, { stream: true })).toMatchObject(expected);
});

test("a refusal has each API's own form", async () => {
  const { mock } = current;
  mock.enqueue({ refusal: "No." }, { refusal: "No." });
  const { choices } = await openai(mock).chat.completions.create(hello);
  expect(choices[0]).toMatchObject({ finish_reason: "stop", message: { content: null, refusal: "No." } });
  const message = await anthropic(mock).messages.create({ ...hello, max_tokens: 9 });
  expect(message).toMatchObject({ stop_reason: "refusal", stop_details: { explanation: "No." } });
});

test("a rate limit says how long to wait, and differs from a spent quota", async () => {
  const { mock } = current;
  const fail = (name, error) => {
    mock.enqueue({ error });
    return drivers[name](mock, {}).catch((thrown) => thrown);
  };
  const limit = { kind: "rate-limit", retryAfterMs: 1500, headers: { "x-extra": "1" } };
  const limited = await fail("openai", limit);
  expect(limited).toMatchObject({ status: 429, code: "rate_limit_exceeded" });
  expect(Object.fromEntries(limited.headers)).toMatchObject({
    "retry-after": "2",
    "retry-after-ms": "1500",
    "x-extra": "1",
  });
  expect(await fail("openai", "quota")).toMatchObject({ status: 429, code: "insufficient_quota" });
  expect((await fail("anthropic", limit)).error).toMatchObject({ error: { type: "rate_limit_error" } });
  expect((await fail("google", limit)).message).toMatch(/PerMinute.*"retryDelay":"1.5s"/);
  expect((await fail("google", "quota")).message).toMatch(/PerDay/);
});

test("OpenAI streams usage only when asked", async () => {
  current.mock.enqueue("Hi");
  const chunks = [];
  for await (const chunk of await openai(current.mock).chat.completions.create({ ...hello, stream: true })) {
    chunks.push(chunk.usage);
  }
  expect(chunks).toEqual([undefined, undefined, undefined]);
});

test("the queue comes first, then the reply function", async () => {
  const mock = await startMockProvider({
    reply: async ({ messages }) => `You said ${messages.at(-1).content}`,
  });
  onTestFinished(mock.close);
  mock.enqueue("Queued");
  expect((await drivers.anthropic(mock, {})).text).toBe("Queued");
  expect((await drivers.google(mock, {})).text).toBe("You said Weather?");
});

test("an empty queue is an error that says so", async () => {
  await expect(drivers.openai(current.mock, {})).rejects.toThrow(/400.*no reply left/);
});

test("a raw reply is sent as it is", async () => {
  current.mock.enqueue({
    raw: { status: 502, headers: { "content-type": "text/html" }, body: "<h1>Bad</h1>" },
  });
  await expect(drivers.openai(current.mock, {})).rejects.toThrow("502 <h1>Bad</h1>");
});

test("closing ends a request that hangs", async () => {
  current.mock.enqueue({ hang: true });
  const outcome = drivers.openai(current.mock, {}).catch((error) => error);
  await current.mock.received(1);
  await current.mock.close();
  expect((await outcome).message).toMatch(/connection/i);
});

describe("embeddings", () => {
  const texts = ["the red cat", "a red cat", "tax law"];
  const dot = (a, b) => a.reduce((sum, value, index) => sum + value * b[index], 0);

  test("are the same on every API, and closer for texts that share words", async () => {
    const { mock } = current;
    mock.enqueue("Left for a chat request");
    const request = { model: "text-embedding-3-small", input: texts, dimensions: 256 };
    const vectors = (await openai(mock).embeddings.create(request)).data.map(({ embedding }) => embedding);
    expect(vectors[0]).toHaveLength(256);
    expect(dot(vectors[0], vectors[0])).toBeCloseTo(1);
    expect(dot(vectors[0], vectors[1])).toBeGreaterThan(dot(vectors[0], vectors[2]));

    for (const [vertexai, model, contents] of [
      [false, "gemini-embedding-001", texts],
      [true, "gemini-embedding-001", texts],
      [true, "gemini-embedding-2", texts.slice(0, 1)],
    ]) {
      const config = { outputDimensionality: 256 };
      const { embeddings } = await google(mock, vertexai).models.embedContent({ model, contents, config });
      expect(embeddings.map(({ values }) => values)).toEqual(vectors.slice(0, contents.length));
      expect(mock.requests.at(-1).inputs).toEqual(contents);
    }
    expect((await drivers.openai(mock, {})).text).toBe("Left for a chat request");
  });

  test("take a queued error", async () => {
    current.mock.enqueue({ error: "rate-limit" });
    const embedding = openai(current.mock).embeddings.create({ model: "text-embedding-3-small", input: "a" });
    await expect(embedding).rejects.toMatchObject({ status: 429 });
  });
});
