import { type Journal, type ModelResponse, partsOf, type ToolResultPart, textOf } from "@keelson/contracts";
import type { Turn } from "../turn/turn.js";

/** A step whose model call ended before the run was suspended or interrupted. Its calls go by their ids. */
export interface PastStep {
  response: ModelResponse;
  /** How often each was started. */
  started: Map<string, number>;
  results: Map<string, ToolResultPart>;
}

/** In order, so that step 1 is the first. */
export function pastSteps(journal: Journal | undefined): PastStep[] {
  const steps: PastStep[] = [];
  for (const event of journal?.events ?? []) {
    const started = steps.at(-1)?.started;
    if (event.type === "tool.started") started?.set(event.call.id, (started.get(event.call.id) ?? 0) + 1);
    if (event.type === "tool.completed") steps.at(-1)?.results.set(event.result.callId, event.result);
    if (event.type !== "step.completed") continue;
    const { message, usage, finishReason } = event;
    const toolCalls = partsOf(message.content).flatMap((part) =>
      part.type === "tool-call"
        ? { id: part.id, name: part.name, args: part.args, invalidArgs: part.invalidArgs }
        : [],
    );
    const response = { text: textOf(message.content), toolCalls, usage, finishReason, message };
    steps.push({ response, started: new Map(), results: new Map() });
  }
  return steps;
}

export function restoreStep(turn: Turn, { response, started, results }: PastStep): void {
  if (response.toolCalls.length === 0) return;
  turn.addReply(response);
  for (const [index, { id }] of response.toolCalls.entries()) {
    const result = results.get(id);
    if (started.has(id)) turn.markStarted(index);
    if (result) turn.addResult(index, result);
  }
  turn.settleCalls();
}
