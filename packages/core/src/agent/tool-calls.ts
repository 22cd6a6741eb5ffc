import {
  errorMessage,
  KeelsonError,
  type Tool,
  type ToolCall,
  type ToolResultPart,
  throwIfAborted,
} from "@keelson/contracts";
import type { Scope } from "../turn/scope.js";
import { sideBySide, type Work } from "../turn/side-by-side.js";
import { Suspension } from "../turn/suspension.js";
import type { Turn } from "../turn/turn.js";
import {
  clearCall,
  clearRepeat,
  type Invocation,
  isSafeToRepeat,
  runCall,
  unknownOutcome,
} from "./invoke-tool.js";
import type { AgentSetup } from "./options.js";
import type { PastStep } from "./past-steps.js";
import { toResultContent } from "./tool-output.js";

export interface Step {
  number: number;
  tools: readonly Tool[];
  calls: readonly ToolCall[];
  /** What became of the calls before the run was suspended or interrupted. */
  past: PastStep | undefined;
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
      async function* (branch: Scope): Work<ToolResultPart> {
        const known = step.past?.results.get(call.id);
        const result = known ?? (yield* answerCall(agent, branch, step, call, () => turn.markStarted(index)));
        // Recorded before it is yielded, so that a consumer who leaves loses no finished work.
        turn.addResult(index, result);
        if (!known) yield { type: "tool.completed", result };
        return result;
      },
  );
  const results = yield* sideBySide(scope, branches);
  turn.settleCalls();
  return results;
}

/** Whatever goes wrong with a call is the model's to hear about, and to correct. */
async function* answerCall(
  agent: AgentSetup,
  scope: Scope,
  step: Step,
  call: ToolCall,
  onStart: () => void,
): Work<ToolResultPart> {
  const answer = (value: unknown): ToolResultPart => ({
    type: "tool-result",
    callId: call.id,
    name: call.name,
    content: toResultContent(value, agent.maxToolOutputBytes),
  });
  const starts = step.past?.started.get(call.id) ?? 0;
  let isAnnounced = starts > 0;
  try {
    // A tool that has gone since, as when its server is down, may still have done its work.
    if (isAnnounced && !step.tools.some(({ name }) => name === call.name)) throw unknownOutcome();
    const tool = findTool(step.tools, call.name);
    const invocation: Invocation = {
      tool,
      call,
      place: `${step.number}:${call.id}`,
      timeoutMs: agent.toolTimeoutMs,
    };
    const isRepeat = isAnnounced && !isSafeToRepeat(tool);
    if (isRepeat) await clearRepeat(scope, invocation, starts, agent.onUnknownOutcome);
    const args = await clearCall(scope, invocation);
    if (!isAnnounced || isRepeat) yield { type: "tool.started", call };
    isAnnounced = true;
    onStart();
    return answer(yield* runCall(scope, invocation, args));
  } catch (error) {
    if (error instanceof Suspension) throw error;
    throwIfAborted(scope.signal);
    if (!isAnnounced) yield { type: "tool.started", call };
    return { ...answer(errorMessage(error) || `Tool "${call.name}" failed.`), isError: true };
  }
}

function findTool(tools: readonly Tool[], name: string): Tool {
  const tool = tools.find((candidate) => candidate.name === name);
  if (tool) return tool;
  const known = tools.map((candidate) => candidate.name).join(", ") || "none";
  throw new KeelsonError("not_found", `There is no tool named "${name}". Available tools: ${known}.`);
}
