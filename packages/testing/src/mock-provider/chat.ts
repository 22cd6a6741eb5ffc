import { type FinishReason, isObject } from "@keelson/contracts";
import { splitWords } from "../words.js";
import { readChatRequest } from "./chat-request.js";
import { type Answer, type Dialect, type Frames, frame, splitJson } from "./dialect.js";
import type { WireObject } from "./refusal.js";
import { newId, sign } from "./signatures.js";
import type { MockRequest } from "./types.js";

const FINISH_REASONS: Record<FinishReason, string> = {
  stop: "stop",
  "tool-calls": "tool_calls",
  length: "length",
  "content-filter": "content_filter",
  refusal: "stop",
  other: "other",
};

/** Chat Completions, as OpenAI, Groq and the compatible servers speak it. */
export const chat: Dialect = { read: readChatRequest, respond, stream };

function respond(request: MockRequest, answer: Answer): WireObject {
  const { text, reasoning, refusal = null, calls } = answer;
  const message = {
    role: "assistant",
    content: text || (calls.length > 0 || refusal ? null : ""),
    refusal,
    ...(reasoning && reasoningFields(request, reasoning, sign(request.provider, reasoning))),
    ...(calls.length > 0 && { tool_calls: calls.map((call) => toolCall(request, call, call.json)) }),
  };
  return {
    ...envelope(request, "chat.completion"),
    choices: [{ index: 0, message, logprobs: null, finish_reason: FINISH_REASONS[answer.finishReason] }],
    usage: usageOf(request, answer),
  };
}

function stream(request: MockRequest, answer: Answer): Frames {
  const { provider, body } = request;
  const shared = envelope(request, "chat.completion.chunk");
  const chunk = (delta: WireObject, finish: string | null = null, extra?: WireObject): string =>
    frame({ ...shared, choices: [{ index: 0, delta, logprobs: null, finish_reason: finish }], ...extra });

  const deltas: WireObject[] = [{ role: "assistant", content: "" }];
  if (provider !== "openai") {
    for (const word of splitWords(answer.reasoning)) deltas.push(reasoningFields(request, word));
  }
  if (answer.reasoning && provider === "openrouter") {
    deltas.push(reasoningFields(request, "", sign(provider, answer.reasoning)));
  }
  for (const content of splitWords(answer.text)) deltas.push({ content });
  for (const refusal of splitWords(answer.refusal ?? "")) deltas.push({ refusal });
  for (const [index, call] of answer.calls.entries()) {
    const comesWhole = provider === "groq" || provider === "mistral";
    deltas.push({ tool_calls: [{ index, ...toolCall(request, call, comesWhole ? call.json : "") }] });
    for (const piece of comesWhole ? [] : splitJson(call.json)) {
      deltas.push({ tool_calls: [{ index, function: { arguments: piece } }] });
    }
  }

  const usage = usageOf(request, answer);
  const onlyWhenAsked = provider === "openai" || provider === "compatible";
  const unasked = provider === "groq" ? { x_groq: { id: newId("req_"), usage } } : { usage };
  const ending = [chunk({}, FINISH_REASONS[answer.finishReason], onlyWhenAsked ? undefined : unasked)];
  if (isObject(body.stream_options) && body.stream_options.include_usage) {
    ending.push(frame({ ...shared, choices: [], usage }));
  }
  return {
    content: deltas.map((delta) => chunk(delta)),
    ending: [...ending, "data: [DONE]\n\n"],
    failure: (error) => [frame({ error: error.error ?? error }, provider === "groq" ? "error" : undefined)],
  };
}

function envelope({ model }: MockRequest, object: string): WireObject {
  return { id: newId("chatcmpl-"), object, created: Math.floor(Date.now() / 1000), model };
}

function toolCall({ provider }: MockRequest, call: Answer["calls"][number], json: string): WireObject {
  const id = call.id ?? (provider === "mistral" ? newId("").slice(0, 9) : newId("call_"));
  return { id, type: "function", function: { name: call.name, arguments: json } };
}

function reasoningFields({ provider }: MockRequest, text: string, signature?: string): WireObject {
  // OpenAI itself never shows reasoning in this API.
  if (provider === "openai") return {};
  if (provider === "deepseek") return { reasoning_content: text };
  if (provider !== "openrouter") return { reasoning: text };
  return { reasoning: text, reasoning_details: [{ type: "reasoning.text", index: 0, text, signature }] };
}

function usageOf({ provider }: MockRequest, { usage }: Answer): WireObject {
  return {
    prompt_tokens: usage.inputTokens,
    completion_tokens: usage.outputTokens,
    total_tokens: usage.totalTokens,
    prompt_tokens_details: {
      cached_tokens: usage.cacheReadTokens,
      cache_write_tokens: usage.cacheWriteTokens,
    },
    completion_tokens_details: { reasoning_tokens: usage.reasoningTokens },
    ...(provider === "deepseek" && { prompt_cache_hit_tokens: usage.cacheReadTokens }),
  };
}
