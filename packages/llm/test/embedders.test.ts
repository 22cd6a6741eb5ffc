import { describe, expect, it } from "vitest";
import { googleEmbedder, openaiEmbedder, resolveEmbedder } from "../src/index.js";
import { startMock } from "./support/adapters.js";
import { failureOf, useCleanEnvironment } from "./support/calls.js";
import { serve } from "./support/server.js";

useCleanEnvironment();

describe.each([
  ["openai", openaiEmbedder, "text-embedding-3-small", 2048],
  ["google", googleEmbedder, "gemini-embedding-2", 100],
])("the %s embedder", (provider, factory, modelId, batchSize) => {
  const create = (mock, options) =>
    factory(modelId, { baseURL: mock.baseURL[provider], apiKey: "key", dimensions: 8, ...options });

  it("gives one vector for each text, in order, across batches", async () => {
    const mock = await startMock();
    const texts = Array.from({ length: batchSize + 1 }, (_, index) => `text ${index}`);
    const { vectors } = await create(mock).embed(texts);
    expect(mock.requests.map(({ inputs }) => inputs)).toEqual([texts.slice(0, -1), texts.slice(-1)]);
    expect(vectors.map(({ length }) => length)).toEqual(texts.map(() => 8));
    expect((await create(mock).embed([texts.at(-1), texts[1]])).vectors).toEqual([
      vectors.at(-1),
      vectors[1],
    ]);
  });

  it("retries, and takes a caller's key", async () => {
    const mock = await startMock({ error: "rate-limit" });
    await create(mock, { maxRetryWaitMs: 1 }).embed(["a"], { keys: { [provider]: "mine" } });
    expect(mock.requests.map(({ apiKey }) => apiKey)).toEqual(["mine", "mine"]);
  });

  it("can be aborted, and times out", async () => {
    const mock = await startMock({ hang: true });
    expect((await failureOf(create(mock).embed(["a"], { signal: AbortSignal.abort() }))).code).toBe(
      "aborted",
    );
    expect((await failureOf(create(mock, { timeoutMs: 50, maxRetries: 0 }).embed(["a"]))).code).toBe(
      "timeout",
    );
  });

  it("sends nothing for no texts, or if one is empty", async () => {
    const mock = await startMock();
    expect((await create(mock).embed([])).vectors).toEqual([]);
    expect((await failureOf(create(mock).embed(["a", ""]))).message).toContain("texts[1]");
    expect(mock.requests).toEqual([]);
  });

  it("refuses a reply with too few vectors", async () => {
    const server = await serve({ data: [{ embedding: [1] }], embeddings: [{ values: [1] }] });
    const error = await failureOf(
      factory(modelId, { baseURL: server.url, apiKey: "key", maxRetries: 0 }).embed(["a", "b"]),
    );
    expect(error).toMatchObject({
      code: "provider_bad_response",
      message: expect.stringContaining("for 2 texts"),
    });
  });
});

it("orders OpenAI's vectors by index, splits by size, and sums usage", async () => {
  const data = [
    { index: 1, embedding: [2] },
    { index: 0, embedding: [1] },
  ];
  const server = await serve({ data, usage: { prompt_tokens: 3 } });
  const embeddings = await openaiEmbedder("m", { baseURL: server.url, apiKey: "key" }).embed(
    Array(4).fill("é".repeat(60_000)),
  );
  expect(embeddings).toEqual({
    vectors: [[1], [2], [1], [2]],
    usage: { inputTokens: 6, outputTokens: 0, totalTokens: 6 },
  });
});

it("tells Gemini what the text is for", async () => {
  const mock = await startMock();
  await googleEmbedder("gemini-embedding-001", { baseURL: mock.url, apiKey: "key" }).embed(["a"], {
    purpose: "query",
  });
  expect(mock.requests[0].body.requests[0].taskType).toBe("RETRIEVAL_QUERY");
});

describe("resolveEmbedder", () => {
  it.each([
    [{ model: "openai/small" }, "openai", "small"],
    [{ model: "google/small" }, "google", "small"],
    [{ provider: " Gemini ", model: "small" }, "google", "small"],
    [{ model: "vllm/maker/small" }, "vllm", "maker/small"],
  ])("makes %j with its address, key and dimensions", async (blueprint, provider, modelId) => {
    const mock = await startMock();
    const baseURL = provider === "google" ? mock.baseURL.google : mock.baseURL.openai;
    const providerConfig = { baseURL, apiKey: "key" };
    const embedder = resolveEmbedder({ ...blueprint, dimensions: 8, providerConfig });
    expect(embedder).toMatchObject({ provider, modelId });
    expect((await embedder.embed(["a"])).vectors[0]).toHaveLength(8);
    expect(mock.requests).toMatchObject([{ model: modelId, apiKey: "key" }]);
  });

  it("takes a string", () => {
    expect(resolveEmbedder("openai/small")).toMatchObject({ provider: "openai", modelId: "small" });
  });

  it.each(["small", "openai/", "anthropic/small"])("refuses %j, and lists the providers", (name) => {
    expect(() => resolveEmbedder(name)).toThrow("one of: openai, google, ollama");
  });
});
