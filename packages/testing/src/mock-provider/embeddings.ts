import { createHash } from "node:crypto";
import { isObject } from "@keelson/contracts";
import { splitWords } from "../words.js";
import type { Dialect } from "./dialect.js";
import {
  checkPattern,
  checkRange,
  objectAt,
  objectsAt,
  refuseIf,
  stringAt,
  type WireObject,
} from "./refusal.js";
import type { MockRequest } from "./types.js";

/** A unit vector of hashed words: the same text gives the same vector, and shared words bring texts closer. */
function embed(text: string, dimensions: number): number[] {
  const vector = new Array<number>(dimensions).fill(0);
  for (const word of text.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [text]) {
    const slot = createHash("sha256").update(word).digest().readUInt32BE() % dimensions;
    vector[slot] = (vector[slot] ?? 0) + 1;
  }
  const length = Math.hypot(...vector);
  return vector.map((component) => Math.fround(component / length));
}

// A word is at least one token, so a limit counted in words is never stricter than the real one.
function countTokens(...texts: string[]): number {
  return texts.reduce((sum, text) => sum + splitWords(text).length, 0);
}

function checkInputs({ inputs }: MockRequest, most: number): void {
  refuseIf(
    inputs.length === 0 || inputs.length > most,
    `A request takes 1 to ${most} inputs, not ${inputs.length}.`,
  );
  refuseIf(inputs.includes(""), "An input cannot be an empty string.");
}

function fullDimensions(model: string): number {
  if (/-large|^gemini-/.test(model)) return 3072;
  return /embedding-00[45]/.test(model) ? 768 : 1536;
}

function dimensionsOf({ model }: MockRequest, asked: unknown): number {
  checkRange(asked, 1, fullDimensions(model), "dimensions");
  return typeof asked === "number" ? Math.floor(asked) : fullDimensions(model);
}

export const openaiEmbeddings: Dialect = {
  read(request: MockRequest): void {
    const { body } = request;
    request.model = checkPattern(body.model, /./, "model");
    request.inputs = [body.input].flat().map((text) => stringAt(text, "input"));
    checkInputs(request, 2048);
    dimensionsOf(request, body.dimensions);
    const isTooLong = request.inputs.some((text) => countTokens(text) > 8192);
    refuseIf(isTooLong, "An input exceeds this model's maximum context length of 8192 tokens.");
    refuseIf(countTokens(...request.inputs) > 300_000, "A request takes at most 300000 tokens.", {
      code: "max_tokens_per_request",
    });
  },
  respond(request: MockRequest): WireObject {
    const { body, inputs, model } = request;
    const data = inputs.map((text, index) => {
      const vector = embed(text, dimensionsOf(request, body.dimensions));
      const inBase64 = body.encoding_format === "base64";
      const embedding = inBase64 ? Buffer.from(Float32Array.from(vector).buffer).toString("base64") : vector;
      return { object: "embedding", index, embedding };
    });
    const tokens = countTokens(...inputs);
    return { object: "list", model, data, usage: { prompt_tokens: tokens, total_tokens: tokens } };
  },
};

/** `batchEmbedContents`, `embedContent` and Vertex AI's `predict`. */
export const geminiEmbeddings: Dialect = {
  read(request: MockRequest): void {
    const { body } = request;
    const items = objectsAt(body.requests ?? body.instances ?? [body], "requests");
    request.inputs = items.map(([{ content }, path]) => {
      if (body.instances) return stringAt(content, `${path}.content`);
      const parts = objectsAt(objectAt(content, `${path}.content`).parts, `${path}.content.parts`);
      return parts.map(([{ text }, at]) => stringAt(text, `${at}.text`)).join(" ");
    });
    checkInputs(request, body.instances ? 250 : 100);
    geminiDimensions(request);
  },
  respond(request: MockRequest): WireObject {
    const { body, inputs } = request;
    const valuesOf = (text: string): number[] => embed(text, geminiDimensions(request));
    if (body.requests) return { embeddings: inputs.map((text) => ({ values: valuesOf(text) })) };
    if (!body.instances) return { embedding: { values: valuesOf(inputs.join("")) } };
    const predictions = inputs.map((text) => ({
      embeddings: {
        values: valuesOf(text),
        statistics: { token_count: countTokens(text), truncated: false },
      },
    }));
    return { predictions };
  },
};

function geminiDimensions(request: MockRequest): number {
  const { body } = request;
  const holders = [body, body.parameters, body.embedContentConfig, body.requests].flat().filter(isObject);
  return dimensionsOf(
    request,
    holders.find((holder) => "outputDimensionality" in holder)?.outputDimensionality,
  );
}
