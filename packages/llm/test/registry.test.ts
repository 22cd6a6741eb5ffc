import { scriptedModel } from "@keelson/testing";
import { afterEach, expect, it, vi } from "vitest";
import { modelRegistry } from "../src/index.js";
import { startMock } from "./support/adapters.js";
import { failureOf, hello, useCleanEnvironment } from "./support/calls.js";

useCleanEnvironment();
afterEach(() => vi.unstubAllGlobals());

/** Where a model would send its request. The global `fetch` is replaced, so nothing leaves the process. */
async function addressOf(blueprint) {
  const fetch = vi.fn(async () => new Response("", { status: 404 }));
  vi.stubGlobal("fetch", fetch);
  await failureOf(modelRegistry.resolve(blueprint).generate({ ...hello, apiKey: "key" }));
  return String(fetch.mock.calls[0][0]);
}

const gemini = "https://generativelanguage.googleapis.com/v1beta/models/m:generateContent";

it.each([
  ["openai", "openai", "https://api.openai.com/v1/responses"],
  ["anthropic", "anthropic", "https://api.anthropic.com/v1/messages"],
  ["groq", "groq", "https://api.groq.com/openai/v1/chat/completions"],
  ["google", "google", gemini],
  ["Gemini", "google", gemini],
  [
    "vertex",
    "google",
    "https://aiplatform.googleapis.com/v1beta1/publishers/google/models/m:generateContent",
  ],
  ["ollama", "ollama", "http://127.0.0.1:11434/v1/chat/completions"],
  ["vllm", "vllm", "http://127.0.0.1:8000/v1/chat/completions"],
  ["openrouter", "openrouter", "https://openrouter.ai/api/v1/chat/completions"],
  ["deepseek", "deepseek", "https://api.deepseek.com/chat/completions"],
  ["mistral", "mistral", "https://api.mistral.ai/v1/chat/completions"],
])("knows %s", async (name, provider, address) => {
  expect(modelRegistry.resolve(`${name}/m`)).toMatchObject({ provider, modelId: "m" });
  expect(await addressOf(`${name}/m`)).toBe(address);
});

it.each([
  ["OLLAMA_HOST", "0.0.0.0", "http://127.0.0.1:11434"],
  ["OLLAMA_HOST", ":9", "http://127.0.0.1:9"],
  ["OLLAMA_HOST", "[::1]", "http://[::1]:11434"],
  ["OLLAMA_HOST", "localhost:9/", "http://localhost:9"],
  ["OLLAMA_BASE_URL", "https://localhost/llm/v1/", "https://localhost/llm"],
  ["OLLAMA_BASE_URL", "http://localhost:9/api", "http://localhost:9"],
])("reads %s=%s", async (variable, value, origin) => {
  vi.stubEnv(variable, value);
  expect(await addressOf("ollama/m")).toBe(`${origin}/v1/chat/completions`);
});

it("splits at the first slash, and only when no provider is given", () => {
  expect(modelRegistry.resolve("openrouter/meta/llama:free").modelId).toBe("meta/llama:free");
  expect(modelRegistry.resolve({ provider: "groq", model: "openai/gpt-oss-20b" })).toMatchObject({
    provider: "groq",
    modelId: "openai/gpt-oss-20b",
  });
});

it("builds a blueprint's fallbacks, each with its own config", async () => {
  const mock = await startMock({ error: "outage" }, "ok");
  const model = modelRegistry.resolve({
    model: "openai/gpt-4o",
    providerConfig: { baseURL: mock.baseURL.openai, apiKey: "first", api: "responses", maxRetries: 0 },
    fallbacks: [
      { provider: "openai-compatible", model: "m", providerConfig: { baseURL: mock.baseURL.compatible } },
    ],
  });
  expect((await model.generate(hello)).text).toBe("ok");
  expect(mock.requests).toMatchObject([
    { api: "responses", apiKey: "first" },
    { provider: "compatible", apiKey: undefined },
  ]);
});

it.each([
  ["acme/m", /no model provider "acme".*openai, anthropic.*openai-compatible/],
  ["constructor/m", /no model provider/],
  ["gpt-4o", /"provider\/model"/],
  ["openai/", /"provider\/model"/],
  [undefined, /"provider\/model"/],
  ["openai-compatible/m", /baseURL/],
])("refuses %j", (model, message) => {
  expect(() => modelRegistry.resolve(model)).toThrow(
    expect.objectContaining({ code: "invalid_config", message: expect.stringMatching(message) }),
  );
});

it("takes further providers", () => {
  const model = scriptedModel(["ok"]);
  const factory = vi.fn(() => model);
  expect(modelRegistry.has("own")).toBe(false);
  modelRegistry.register("Own", factory);
  expect(modelRegistry.resolve({ model: "own/a/b", providerConfig: { maxRetries: 1 } })).toBe(model);
  expect(factory).toHaveBeenCalledWith("a/b", { maxRetries: 1 });
  expect([modelRegistry.has("own"), modelRegistry.providers().at(-1)]).toEqual([true, "own"]);
  expect(() => modelRegistry.register("a/b", factory)).toThrow(/no "\/"/);
});
