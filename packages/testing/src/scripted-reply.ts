import { type FinishReason, type Message, textOf, type Usage } from "@keelson/contracts";
import { splitWords } from "./words.js";

export interface ScriptedToolCall {
  /** Generated when absent. */
  id?: string;
  name: string;
  args?: Record<string, unknown>;
  /** The raw text of arguments that are not a JSON object, such as `{"city": "Par`. */
  invalidArgs?: string;
}

export interface ScriptedReply {
  text?: string;
  reasoning?: string;
  toolCalls?: readonly ScriptedToolCall[];
  /** A count that is left out is one token a word. */
  usage?: Partial<Usage>;
  /** Follows from the other fields when absent. */
  finishReason?: FinishReason;
  refusal?: string;
}

export function finishReasonOf({ finishReason, toolCalls, refusal }: ScriptedReply): FinishReason {
  return finishReason ?? (toolCalls?.length ? "tool-calls" : refusal === undefined ? "stop" : "refusal");
}

export function usageOf(reply: ScriptedReply, messages: readonly Message[]): Usage {
  const { text = "", reasoning = "", toolCalls = [], usage = {} } = reply;
  const { cacheReadTokens = 0, cacheWriteTokens = 0, reasoningTokens = splitWords(reasoning).length } = usage;
  const asked = messages.reduce((sum, { content }) => sum + splitWords(textOf(content)).length, 0);
  const inputTokens = usage.inputTokens ?? asked + cacheReadTokens + cacheWriteTokens;
  const outputTokens = usage.outputTokens ?? splitWords(text).length + toolCalls.length + reasoningTokens;
  return {
    ...usage,
    inputTokens,
    outputTokens,
    totalTokens: usage.totalTokens ?? inputTokens + outputTokens,
  };
}
