import type { InputRequest, Usage } from "@keelson/contracts";
import type { RunState } from "@keelson/core";
import type * as z from "zod";
import type { chatCompletionChunkSchema, chatCompletionReplySchema } from "../schemas/openai.js";

type Completion = z.output<typeof chatCompletionReplySchema>;
export type Chunk = z.output<typeof chatCompletionChunkSchema>;
export type Delta = Chunk["choices"][number]["delta"];

export function completionOf(run: RunState, model: string): Completion {
  const content = [run.text, waitingNotice(run)].filter(Boolean).join("\n\n");
  const message = { role: "assistant", content, refusal: null } as const;
  return {
    ...headOf(run, model),
    object: "chat.completion",
    choices: [{ index: 0, message, logprobs: null, finish_reason: finishReasonOf(run) }],
    usage: usageOf(run.usage),
    keelson: summaryOf(run),
  };
}

export function deltaChunk(run: RunState, model: string, delta: Delta): Chunk {
  const choices = [{ index: 0, delta, logprobs: null, finish_reason: null }];
  return { ...headOf(run, model), object: "chat.completion.chunk", choices };
}

export function finishChunk(run: RunState, model: string): Chunk {
  const choices = [{ index: 0, delta: {}, logprobs: null, finish_reason: finishReasonOf(run) }];
  return { ...deltaChunk(run, model, {}), choices, keelson: summaryOf(run) };
}

export function usageChunk(run: RunState, model: string): Chunk {
  return { ...deltaChunk(run, model, {}), choices: [], usage: usageOf(run.usage) };
}

/** The protocol has no way to ask a person, so the reply says in words why it stops. */
export function waitingNotice({ runId, requests, missingKeys }: RunState): string {
  if (missingKeys)
    return `[Run ${runId} was interrupted, and is waiting for your API key. Resume it through the runs API.]`;
  if (!requests) return "";
  const describe = (request: InputRequest): string =>
    request.kind === "approval" ? `approval to use "${request.tool}"` : `an answer to "${request.prompt}"`;
  const needs = requests.map(describe).join(" and ");
  return `[Run ${runId} is waiting for ${needs}. A chat message cannot give that: answer through the runs API.]`;
}

function headOf({ runId, createdAt }: RunState, model: string): Pick<Completion, "id" | "created" | "model"> {
  return { id: `chatcmpl-${runId}`, created: Math.floor(createdAt / 1000), model };
}

function summaryOf({ runId, sessionId, status, requests }: RunState): Completion["keelson"] {
  return { runId, sessionId, status, requests };
}

function finishReasonOf({ finishReason }: RunState): Completion["choices"][number]["finish_reason"] {
  if (finishReason === "content-filter") return "content_filter";
  return finishReason === "length" ? "length" : "stop";
}

function usageOf(usage: Usage): Completion["usage"] {
  return {
    prompt_tokens: usage.inputTokens,
    completion_tokens: usage.outputTokens,
    total_tokens: usage.totalTokens,
    prompt_tokens_details: { cached_tokens: usage.cacheReadTokens ?? 0 },
    completion_tokens_details: { reasoning_tokens: usage.reasoningTokens ?? 0 },
  };
}
