import {
  errorMessage,
  KeelsonError,
  type Tool,
  type ToolCall,
  type ToolResultPart,
  throwIfAborted,
} from "@keelson/contracts";
import { once, recorded } from "../turn/once.js";
import type { Scope } from "../turn/scope.js";
import { sideBySide, type Work } from "../turn/side-by-side.js";
import { Suspension } from "../turn/suspension.js";
import type { Turn } from "../turn/turn.js";
import { maskKeys } from "../turn/without-keys.js";
import { authorizeRepeat, callTool, isSafeToRepeat, unknownOutcome } from "./call-tool.js";
import type { AgentSetup } from "./options.js";
import { toResultContent } from "./tool-output.js";

export interface Step {
  number: number;
  tools: readonly Tool[];
  calls: readonly ToolCall[];
}

/** Runs one step's calls side by side, and gives their results in the order of the calls. */
export async function* runToolCalls(
  agent: AgentSetup,
  scope: Scope,
  step: Step,
  turn: Turn,
): Work<ToolResultPart[]> {
  const branches = step.calls.map(
    (call, index) =>
      (branch: Scope): Work<ToolResultPart> =>
        once(
          scope,
          "tool.completed",
          pathOf(step.number, call),
          () => answerCall(agent, branch, step, turn, index),
          ({ result }) => turn.addResult(index, result),
        ),
  );
  const results = yield* sideBySide(scope, branches);
  turn.settleCalls();
  return results;
}

/** Tells `turn` what became of a step's calls in earlier attempts, and runs none. */
export function restoreCalls(scope: Scope, step: number, calls: readonly ToolCall[], turn: Turn): void {
  for (const [index, call] of calls.entries()) {
    if (recorded(scope, "tool.started", pathOf(step, call)).length > 0) turn.markStarted(index);
    for (const { result } of recorded(scope, "tool.completed", pathOf(step, call)))
      turn.addResult(index, result);
  }
  turn.settleCalls();
}

/** Whatever goes wrong with a call is the model's to hear about, and to correct. */
async function* answerCall(
  agent: AgentSetup,
  scope: Scope,
  step: Step,
  turn: Turn,
  index: number,
): Work<ToolResultPart> {
  const call = step.calls[index] as ToolCall;
  const path = pathOf(step.number, call);
  const starts = recorded(scope, "tool.started", path).length;
  const tool = step.tools.find(({ name }) => name === call.name);
  const isRepeat = starts > 0 && !(tool && isSafeToRepeat(tool));
  let announced = 0;
  async function* announce(): Work<void> {
    if (announced++ === 0 && (starts === 0 || isRepeat)) yield { type: "tool.started", call };
    turn.markStarted(index);
  }

  const answer = (value: unknown): ToolResultPart => ({
    type: "tool-result",
    callId: call.id,
    name: call.name,
    content: toResultContent(value, agent.maxToolOutputBytes),
  });
  let result: ToolResultPart;
  try {
    // A tool that has gone since, as when its server is down, may still have done its work.
    if (!tool) throw starts > 0 ? unknownOutcome() : noSuchTool(step.tools, call.name);
    if (isRepeat) await authorizeRepeat(scope, { call, path }, starts, agent.onUnknownOutcome);
    result = answer(yield* callTool(scope, { tool, call, path, timeoutMs: agent.toolTimeoutMs }, announce));
  } catch (error) {
    if (error instanceof Suspension) throw error;
    throwIfAborted(scope.signal);
    result = {
      ...answer(maskKeys(errorMessage(error), scope.keys) || `Tool "${call.name}" failed.`),
      isError: true,
    };
  }
  // A call that was refused, or that middleware answered, has not been announced.
  if (starts + announced === 0) yield { type: "tool.started", call };
  // Recorded before it is yielded, so that a consumer who leaves loses no finished work.
  turn.addResult(index, result);
  yield { type: "tool.completed", result };
  return result;
}

function pathOf(step: number, { id }: ToolCall): string {
  return `${step}:${id}`;
}

function noSuchTool(tools: readonly Tool[], name: string): KeelsonError {
  const known = tools.map((tool) => tool.name).join(", ") || "none";
  return new KeelsonError("not_found", `There is no tool named "${name}". Available tools: ${known}.`);
}
