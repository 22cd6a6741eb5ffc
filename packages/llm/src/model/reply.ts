import { randomBytes } from "node:crypto";
import {
  type FinishReason,
  isObject,
  type ModelEvent,
  type ModelResponse,
  type ProviderData,
  parseJson,
  type TextPart,
  type ToolCall,
  textOf,
  type Usage,
} from "@keelson/contracts";
import type { AssistantPart } from "./history.js";
import type { OutputPlan } from "./output.js";

export interface RawCall {
  type: "raw-call";
  id?: string | null;
  name?: string | null;
  /** JSON text, or the value if the provider parsed it. */
  args: unknown;
  /** The reply ended while these arguments were being written, however whole they look. */
  cutOff?: boolean;
  opaque?: ProviderData;
}

export type RawPart = Exclude<AssistantPart, { type: "tool-call" }> | RawCall;

export type TokenCounts = { [Count in keyof Usage]?: number | null };

/** A reply as a wire format's reader leaves it. */
export interface RawReply {
  parts: RawPart[];
  tokens: TokenCounts;
  finishReason: FinishReason;
  rawFinishReason?: string;
  refusal?: string;
  warning?: string;
}

export type Delta = Extract<ModelEvent, { text: string }>;

export function toResponse(
  reply: RawReply,
  output: OutputPlan | undefined,
  warnings: string[],
): ModelResponse {
  const { rawFinishReason, refusal, warning } = reply;
  const toolCalls: ToolCall[] = [];
  const parts: AssistantPart[] = [];
  for (const part of reply.parts) {
    const previous = parts.at(-1);
    if (part.type === "raw-call") {
      const call = toToolCall(
        part,
        toolCalls,
        reply.finishReason === "length" && part === reply.parts.at(-1),
      );
      toolCalls.push(call);
      parts.push({ type: "tool-call", ...call, ...(part.opaque && { opaque: part.opaque }) });
    } else if (part.type === "opaque" || part.opaque) parts.push(part);
    else if (previous?.type === part.type && !previous.opaque) previous.text += part.text;
    else if (part.text) parts.push({ type: part.type, text: part.text });
  }

  const finishReason = settleFinishReason(reply, toolCalls.length > 0);
  if (output && finishReason === "stop") restoreAnswer(parts, output);
  const text = textOf(parts);
  const reasoning = parts.flatMap((part) => (part.type === "reasoning" && part.text) || []).join("");
  // The next turn should see that the model declined.
  if (refusal && !text) parts.push({ type: "text", text: refusal });
  const isPlain = parts.every((part) => part.type === "text" && !part.opaque);

  const response: ModelResponse = {
    text,
    toolCalls,
    usage: toUsage(reply.tokens),
    finishReason,
    message: { role: "assistant", content: isPlain ? textOf(parts) : parts },
  };
  if (rawFinishReason) response.rawFinishReason = rawFinishReason;
  if (reasoning) response.reasoning = reasoning;
  if (refusal) response.refusal = refusal;
  if (warning || warnings.length > 0) response.warnings = warning ? [...warnings, warning] : warnings;
  return response;
}

/** Providers say "stop" after tool calls and after refusals. */
function settleFinishReason({ finishReason, refusal }: RawReply, hasCalls: boolean): FinishReason {
  if (finishReason !== "stop" && finishReason !== "tool-calls") return finishReason;
  if (hasCalls) return "tool-calls";
  return refusal ? "refusal" : "stop";
}

function toToolCall(raw: RawCall, earlier: readonly ToolCall[], endedHere: boolean): ToolCall {
  const isUsable = raw.id && !earlier.some(({ id }) => id === raw.id);
  const id = isUsable ? String(raw.id) : `call_${randomBytes(12).toString("hex")}`;
  const name = raw.name ?? "";
  const isText = typeof raw.args === "string";
  const text = isText ? (raw.args as string) : undefined;
  const value = text === undefined ? (raw.args ?? null) : text.trim() ? parseJson(text) : null;
  // No arguments at all mean {}, unless the reply ran out of tokens before they began.
  const args = value === null && !endedHere ? {} : value;
  if (isObject(args) && !raw.cutOff) return { id, name, args };
  return { id, name, args: {}, invalidArgs: text ?? JSON.stringify(value) };
}

/** Puts the answer, in the shape of the caller's schema, in place of the text that the model wrote. */
function restoreAnswer(parts: AssistantPart[], output: OutputPlan): void {
  const texts = parts.filter((part): part is TextPart => part.type === "text" && part.text !== "");
  const last = texts.at(-1);
  if (!last) return;
  const written = textOf(texts);
  // The last text alone is the answer when commentary came before it.
  const answer = output.restore(written) ?? output.restore(last.text);
  if (answer === undefined || answer === written) return;
  for (const part of texts) part.text = part === last ? answer : "";
}

export function toUsage(tokens: TokenCounts): Usage {
  const inputTokens = tokens.inputTokens ?? 0;
  // Some servers count reasoning only in their total.
  const outputTokens = Math.max(tokens.outputTokens ?? 0, (tokens.totalTokens ?? 0) - inputTokens);
  const usage: Usage = { inputTokens, outputTokens, totalTokens: inputTokens + outputTokens };
  if (tokens.cacheReadTokens) usage.cacheReadTokens = tokens.cacheReadTokens;
  if (tokens.cacheWriteTokens) usage.cacheWriteTokens = tokens.cacheWriteTokens;
  if (tokens.reasoningTokens) usage.reasoningTokens = tokens.reasoningTokens;
  return usage;
}
