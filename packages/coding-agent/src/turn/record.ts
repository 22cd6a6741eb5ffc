import {
  type FinishReason,
  partsOf,
  type RunEvent,
  type ToolCall,
  type ToolResultPart,
  textOf,
} from "@keelson/contracts";
import type { Answer, runTurn } from "@keelson/core/authoring";

export type Turn = Parameters<Parameters<typeof runTurn>[2]>[1];

interface Step {
  text: string;
  calls: Map<string, ToolCall>;
  results: Map<string, ToolResultPart>;
  finishReason?: FinishReason;
}

/** Puts what the events tell into the turn that the session's history gets. */
export function recordTurn(turn: Turn, events: readonly RunEvent[]): void {
  for (const { text, calls, results, finishReason } of stepsOf(events)) {
    if (calls.size === 0 && !finishReason) turn.partialText = text;
    else if (text || calls.size > 0) turn.addReply({ text, toolCalls: [...calls.values()] });
    for (const [index, id] of [...calls.keys()].entries()) {
      const result = results.get(id);
      turn.markStarted(index);
      if (result) turn.addResult(index, result);
    }
    turn.settleCalls();
  }
}

export function answerOf(events: readonly RunEvent[]): Answer {
  const { text = "", finishReason = "other" } = stepsOf(events).at(-1) ?? {};
  return { text, output: undefined, finishReason };
}

function stepsOf(events: readonly RunEvent[]): Step[] {
  const steps: Step[] = [];
  let step: Step | undefined;
  for (const event of events) {
    // The journal of a member who speaks for its team has no `step.started`.
    if (!step || event.type === "step.started" || (event.type === "step.completed" && step.finishReason)) {
      step = { text: "", calls: new Map(), results: new Map() };
      steps.push(step);
    }
    if (event.type === "text.delta") step.text += event.text;
    if (event.type === "step.restarted") step.text = "";
    if (event.type === "tool.started") step.calls.set(event.call.id, event.call);
    if (event.type === "tool.completed") step.results.set(event.result.callId, event.result);
    if (event.type !== "step.completed") continue;
    step.text = textOf(event.message.content);
    step.finishReason = event.finishReason;
    for (const part of partsOf(event.message.content))
      if (part.type === "tool-call")
        step.calls.set(part.id, { id: part.id, name: part.name, args: part.args });
  }
  return steps;
}
