import type { FinishReason } from "@keelson/contracts";
import { splitWords } from "../words.js";
import { type Answer, type Dialect, type Frames, frame } from "./dialect.js";
import { readGeminiRequest, signedSubject } from "./gemini-request.js";
import { isGemini3OrLater } from "./gemini-rules.js";
import type { WireObject } from "./refusal.js";
import { sign } from "./signatures.js";
import type { MockRequest } from "./types.js";

const FINISH_REASONS: Record<FinishReason, string> = {
  stop: "STOP",
  "tool-calls": "STOP",
  length: "MAX_TOKENS",
  "content-filter": "SAFETY",
  refusal: "SAFETY",
  other: "OTHER",
};

/** `generateContent` of the Gemini API and Vertex AI. */
export const gemini: Dialect = { read: readGeminiRequest, respond, stream };

function respond(request: MockRequest, answer: Answer): WireObject {
  const calls = callParts(request, answer);
  const parts: WireObject[] = answer.reasoning ? [{ text: answer.reasoning, thought: true }] : [];
  const text = { text: answer.text };
  if (answer.text) parts.push(calls.length > 0 ? text : signed(request, answer, text));
  return finalChunk(request, answer, [...parts, ...calls]);
}

function stream(request: MockRequest, answer: Answer): Frames {
  const calls = callParts(request, answer);
  const parts = [
    ...splitWords(answer.reasoning).map((text) => ({ text, thought: true })),
    ...splitWords(answer.text).map((text) => ({ text })),
    ...calls,
  ];
  const chunk = (part: WireObject): WireObject => ({
    candidates: [{ content: { role: "model", parts: [part] }, index: 0 }],
    modelVersion: request.model,
  });
  // With no call to carry it, the signature comes last, on an empty text.
  const last = calls.length > 0 ? { text: "" } : signed(request, answer, { text: "" });
  return {
    content: parts.map((part) => frame(chunk(part))),
    ending: [frame(finalChunk(request, answer, [last]))],
    failure: (error) => [frame(error)],
  };
}

// Gemini sends arguments parsed, so it reports a malformed call in place of sending it.
function callParts(request: MockRequest, answer: Answer): WireObject[] {
  return answer.calls
    .filter(({ malformed }) => !malformed)
    .map(({ id, name, args }) => ({ functionCall: { id, name, args } }))
    .map((part, index) => (index === 0 ? signed(request, answer, part) : part));
}

function signed({ model }: MockRequest, { reasoning }: Answer, part: WireObject): WireObject {
  if (!reasoning && !isGemini3OrLater(model)) return part;
  return { ...part, thoughtSignature: sign("gemini", signedSubject(part)) };
}

function finalChunk({ model }: MockRequest, answer: Answer, parts: WireObject[]): WireObject {
  const { usage, calls, refusal } = answer;
  const isMalformed = answer.finishReason === "tool-calls" && calls.some(({ malformed }) => malformed);
  const finishReason = isMalformed ? "MALFORMED_FUNCTION_CALL" : FINISH_REASONS[answer.finishReason];
  const content = parts.length > 0 ? { role: "model", parts } : {};
  return {
    candidates: [{ content, finishReason, finishMessage: refusal, index: 0 }],
    usageMetadata: {
      promptTokenCount: usage.inputTokens,
      candidatesTokenCount: usage.outputTokens - usage.reasoningTokens,
      totalTokenCount: usage.totalTokens,
      thoughtsTokenCount: usage.reasoningTokens || undefined,
      cachedContentTokenCount: usage.cacheReadTokens || undefined,
    },
    modelVersion: model,
  };
}
