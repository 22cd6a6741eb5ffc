import { afterEach, beforeEach, vi } from "vitest";

export const hello = { messages: [{ role: "user", content: "Hello" }] };

/** Reads a stream to its end. `error` is what it threw, if it did. */
export async function drain(stream) {
  const events = [];
  let error: unknown;
  try {
    for await (const event of stream) events.push(event);
  } catch (thrown) {
    error = thrown;
  }
  const joined = (type) => events.flatMap((event) => (event.type === type ? event.text : [])).join("");
  const response = events.at(-1)?.response;
  return { events, error, response, text: joined("text.delta"), reasoning: joined("reasoning.delta") };
}

export async function streamed(model, request = hello) {
  const { error, response } = await drain(model.stream(request));
  if (error) throw error;
  return response;
}

export function failureOf(promise) {
  return promise.then(
    (value) => Promise.reject(new Error(`Expected a failure, and got ${JSON.stringify(value)}`)),
    (error) => error,
  );
}

/** Keeps the developer's own keys and addresses out of a file's tests. */
export function useCleanEnvironment() {
  beforeEach(() => {
    const providers = /^(OPENAI|ANTHROPIC|GROQ|GOOGLE|GEMINI|OLLAMA|VLLM|OPENROUTER|DEEPSEEK|MISTRAL)_/;
    for (const name of Object.keys(process.env)) if (providers.test(name)) vi.stubEnv(name, undefined);
  });
  afterEach(() => vi.unstubAllEnvs());
}
