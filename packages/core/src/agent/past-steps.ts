import { type Journal, type ModelResponse, partsOf, type ToolResultPart, textOf } from "@keelson/contracts";

/** A step whose model call ended before the run was suspended. Its calls go by their ids. */
export interface PastStep {
  response: ModelResponse;
  started: Set<string>;
  results: Map<string, ToolResultPart>;
}

/** In order, so that step 1 is the first. */
export function pastSteps(journal: Journal | undefined): PastStep[] {
  const steps: PastStep[] = [];
  for (const event of journal?.events ?? []) {
    if (event.type === "tool.started") steps.at(-1)?.started.add(event.call.id);
    if (event.type === "tool.completed") steps.at(-1)?.results.set(event.result.callId, event.result);
    if (event.type !== "step.completed") continue;
    const { message, usage, finishReason } = event;
    const toolCalls = partsOf(message.content).flatMap((part) =>
      part.type === "tool-call"
        ? { id: part.id, name: part.name, args: part.args, invalidArgs: part.invalidArgs }
        : [],
    );
    const response = { text: textOf(message.content), toolCalls, usage, finishReason, message };
    steps.push({ response, started: new Set(), results: new Map() });
  }
  return steps;
}
