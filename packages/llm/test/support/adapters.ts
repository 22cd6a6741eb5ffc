import { startMockProvider } from "@keelson/testing";
import { onTestFinished } from "vitest";
import { anthropic, google, groq, openai, openaiCompatible, vertex } from "../../src/index.js";

export const KEY = "sk-option-0123456789";

function adapter(name, server, factory, modelId, fixed = {}) {
  return {
    name,
    server,
    /** `target` is the mock provider, or any server with a `url`. */
    create: (target, options = {}, id = modelId) =>
      factory(id, {
        baseURL: target.baseURL?.[server] ?? target.url,
        apiKey: KEY,
        maxRetries: 0,
        ...fixed,
        ...options,
      }),
  };
}

export const adapters = {
  chat: adapter("OpenAI Chat Completions", "openai", openai, "gpt-4o"),
  responses: adapter("OpenAI Responses", "openai", openai, "gpt-5", { api: "responses" }),
  anthropic: adapter("Anthropic", "anthropic", anthropic, "claude-sonnet-5"),
  groq: adapter("Groq", "groq", groq, "openai/gpt-oss-120b"),
  gemini: adapter("Gemini", "google", google, "gemini-3-pro-preview"),
  vertex: adapter("Vertex AI", "vertex", vertex, "gemini-2.5-flash"),
  compatible: adapter("a compatible server", "compatible", openaiCompatible, "qwen3"),
  openrouter: adapter("OpenRouter", "openrouter", openaiCompatible, "anthropic/claude-sonnet-5", {
    name: "openrouter",
  }),
  deepseek: adapter("DeepSeek", "deepseek", openaiCompatible, "deepseek-v4-flash", { name: "deepseek" }),
  mistral: adapter("Mistral", "mistral", openaiCompatible, "mistral-small-latest", { name: "mistral" }),
};

export const everyAdapter = Object.values(adapters);

/** One adapter for each SDK. */
export const everySdk = [adapters.chat, adapters.anthropic, adapters.groq, adapters.gemini];

export async function startMock(...replies) {
  const mock = await startMockProvider();
  onTestFinished(() => mock.close());
  mock.enqueue(...replies);
  return mock;
}

/** The request that `adapter` sends, and the response that it gives. The mock must accept it. */
export async function exchange(adapter, request, { reply = "ok", modelId, ...options } = {}) {
  const mock = await startMock(reply);
  const response = await adapter.create(mock, options, modelId).generate(request);
  return { ...mock.requests[0], response };
}
