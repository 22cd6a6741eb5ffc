import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { ModelError } from "@keelson/contracts";
import { describe, expect, it } from "vitest";
import { anthropic, google, groq, openai, openaiCompatible, openaiEmbedder } from "../src/index.js";
import { drain, failureOf, hello, useCleanEnvironment } from "./support/calls.js";
import { inPieces, raw, serve } from "./support/server.js";

const repository = resolve(import.meta.dirname, "../../..");
const folder = resolve(repository, process.env.KEELSON_DATA_DIR ?? "../shared/data", "recordings");
const isPresent = existsSync(folder);
if (!isPresent) console.warn(`Skipping the recorded replies: ${folder} is absent. Set KEELSON_DATA_DIR.`);

const models = {
  "openai-chat": (options) => openai("model", { ...options, api: "chat" }),
  "openai-responses": (options) => openai("model", { ...options, api: "responses" }),
  "openai-compatible": (options) => openaiCompatible("model", options),
  anthropic: (options) => anthropic("model", options),
  gemini: (options) => google("model", options),
  groq: (options) => groq("model", options),
};

const files = isPresent
  ? readdirSync(folder, { recursive: true }).filter((file) => file.endsWith(".json"))
  : [];

useCleanEnvironment();

async function replay(file, recording, deliver) {
  const { status, contentType, headers, body, expect: expected } = recording;
  const server = await serve(deliver(body, status, { "content-type": contentType, ...headers }));
  const options = { baseURL: server.url, apiKey: "recorded-reply-key", maxRetries: 0 };

  if (expected.embeddings) {
    const { count, dimensions, firstValues } = expected.embeddings;
    const { vectors, usage } = await openaiEmbedder("model", options).embed(Array(count).fill("text"));
    expect(vectors.map(({ length }) => length)).toEqual(Array(count).fill(dimensions));
    expect(vectors.map(([first]) => first)).toEqual(firstValues);
    expect(usage.totalTokens).toBe(expected.totalTokens);
    return;
  }

  const model = models[file.split(/[\\/]/)[0]](options);
  const stream = recording.stream ? await drain(model.stream(hello)) : undefined;
  if (expected.error) {
    const error = stream ? stream.error : await failureOf(model.generate(hello));
    expect(error).toBeInstanceOf(ModelError);
    expect(error.message).toContain(expected.error.messageIncludes);
    expect(error.status).toBe(expected.error.status === 200 ? undefined : expected.error.status);
    return;
  }

  expect(stream?.error).toBeUndefined();
  const response = stream?.response ?? (await model.generate(hello));
  const { inputTokens, outputTokens, totalTokens } = response.usage;
  expect({
    text: response.text,
    toolCalls: response.toolCalls.map(({ id: _id, ...call }) => call),
    inputTokens,
    outputTokens,
    totalTokens,
    finishReason: response.rawFinishReason ?? null,
    refusal: response.refusal,
  }).toEqual(expected);
  if (stream) expect([stream.text, stream.reasoning]).toEqual([response.text, response.reasoning ?? ""]);
}

describe.skipIf(!isPresent)("replies recorded from live APIs", () => {
  it("are found", () => expect(files.length).toBeGreaterThan(0));

  for (const file of files) {
    const recording = JSON.parse(readFileSync(join(folder, file), "utf8"));
    it(`${file} gives its expected result`, () => replay(file, recording, raw));
    if (recording.stream)
      it(`${file} gives it when cut at awkward bytes`, () => replay(file, recording, inPieces));
  }
});
