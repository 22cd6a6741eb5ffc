import type { FinishReason } from "@keelson/contracts";
import { splitWords } from "../words.js";
import { readAnthropicRequest } from "./anthropic-request.js";
import { type Answer, type Dialect, type Frames, frame, splitJson } from "./dialect.js";
import type { WireObject } from "./refusal.js";
import { newId, sign } from "./signatures.js";
import type { MockRequest } from "./types.js";

/** A content block: whole, and as the start and deltas of a stream. */
interface Block {
  whole: WireObject;
  start: WireObject;
  deltas: WireObject[];
}

const STOP_REASONS: Record<FinishReason, string> = {
  stop: "end_turn",
  "tool-calls": "tool_use",
  length: "max_tokens",
  "content-filter": "refusal",
  refusal: "refusal",
  other: "pause_turn",
};

/** Anthropic's Messages API. */
export const anthropic: Dialect = {
  read: readAnthropicRequest,
  respond: (request, answer) => ({
    ...envelope(request),
    content: blocksOf(answer).map(({ whole }) => whole),
    ...stopOf(answer),
    usage: { ...inputUsage(answer), ...outputUsage(answer) },
  }),
  stream,
};

function stream(request: MockRequest, answer: Answer): Frames {
  const event = (type: string, fields?: WireObject): string => frame({ type, ...fields }, type);
  const usage = { ...inputUsage(answer), output_tokens: 1 };
  const message = { ...envelope(request), content: [], stop_reason: null, stop_sequence: null, usage };
  const content = [event("message_start", { message }), event("ping")];
  const blocks = blocksOf(answer);
  for (const [index, { start, deltas }] of blocks.entries()) {
    content.push(event("content_block_start", { index, content_block: start }));
    for (const delta of deltas) content.push(event("content_block_delta", { index, delta }));
    content.push(event("content_block_stop", { index }));
  }
  // A fault leaves the last block open.
  const ending = blocks.length > 0 ? content.splice(-1) : [];
  ending.push(
    event("message_delta", { delta: stopOf(answer), usage: outputUsage(answer) }),
    event("message_stop"),
  );
  return { content, ending, failure: (error) => [event("error", error)] };
}

function envelope({ model }: MockRequest): WireObject {
  return { id: newId("msg_"), type: "message", role: "assistant", model };
}

function stopOf({ finishReason, refusal }: Answer): WireObject {
  const reason = STOP_REASONS[finishReason];
  const details =
    reason === "refusal" ? { type: "refusal", category: null, explanation: refusal ?? null } : null;
  return { stop_reason: reason, stop_sequence: null, stop_details: details };
}

function inputUsage({ usage }: Answer): WireObject {
  return {
    input_tokens: usage.inputTokens - usage.cacheReadTokens - usage.cacheWriteTokens,
    cache_read_input_tokens: usage.cacheReadTokens,
    cache_creation_input_tokens: usage.cacheWriteTokens,
  };
}

function outputUsage({ usage }: Answer): WireObject {
  return {
    output_tokens: usage.outputTokens,
    output_tokens_details: { thinking_tokens: usage.reasoningTokens },
  };
}

function blocksOf({ reasoning, redactedReasoning, text, calls }: Answer): Block[] {
  const blocks: Block[] = [];
  if (reasoning) {
    const signature = sign("anthropic", reasoning);
    blocks.push({
      whole: { type: "thinking", thinking: reasoning, signature },
      start: { type: "thinking", thinking: "", signature: "" },
      deltas: [
        ...splitWords(reasoning).map((thinking) => ({ type: "thinking_delta", thinking })),
        { type: "signature_delta", signature },
      ],
    });
  }
  if (redactedReasoning) {
    const whole = { type: "redacted_thinking", data: sign("anthropic redacted") };
    blocks.push({ whole, start: whole, deltas: [] });
  }
  if (text) {
    const deltas = splitWords(text).map((word) => ({ type: "text_delta", text: word }));
    blocks.push({ whole: { type: "text", text }, start: { type: "text", text: "" }, deltas });
  }
  for (const { id = newId("toolu_", reasoning !== "" || redactedReasoning), name, args, json } of calls) {
    const start = { type: "tool_use", id, name, input: {} };
    // A call with no arguments streams one empty piece, not "{}".
    const pieces = ["", ...splitJson(json === "{}" ? "" : json)];
    const deltas = pieces.map((partial_json) => ({ type: "input_json_delta", partial_json }));
    blocks.push({ whole: { ...start, input: args }, start, deltas });
  }
  return blocks;
}
