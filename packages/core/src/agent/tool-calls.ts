import {
  abortError,
  errorMessage,
  KeelsonError,
  type RunEvent,
  type Tool,
  type ToolCall,
  type ToolContext,
  type ToolResultPart,
  validate,
} from "@keelson/contracts";
import type { AgentSetup } from "./options.js";
import { formatToolOutput, limitToolOutput } from "./tool-output.js";
import type { Turn } from "./turn.js";

type Caller = Pick<ToolContext, "runId" | "sessionId" | "userId"> & { signal: AbortSignal | undefined };

// Node's timers fire at once when given more than this.
const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** Runs one step's calls side by side, and yields each result as it comes. */
export async function* runToolCalls(
  agent: AgentSetup,
  caller: Caller,
  calls: readonly ToolCall[],
  turn: Turn,
): AsyncGenerator<RunEvent> {
  const { signal } = caller;
  for (const call of calls) yield { type: "tool.started", call };
  if (signal?.aborted) throw abortError(signal);

  const working = new Set<AbortController>();
  const finished: ToolResultPart[] = [];
  let wake: (() => void) | undefined;
  const stop = (): void => {
    for (const controller of working) controller.abort(signal?.reason);
    working.clear();
    wake?.();
  };

  signal?.addEventListener("abort", stop);
  try {
    turn.markCallsStarted();
    for (const [index, call] of calls.entries()) {
      const controller = new AbortController();
      working.add(controller);
      void answerCall(agent, caller, call, controller).then((result) => {
        if (!working.delete(controller)) return;
        // Recorded here, not where it is yielded, so that a consumer who leaves loses no finished work.
        turn.addResult(index, result);
        finished.push(result);
        wake?.();
      });
    }
    while (working.size > 0 || finished.length > 0) {
      const result = finished.shift();
      if (result) yield { type: "tool.completed", result };
      else await new Promise<void>((resolve) => (wake = resolve));
    }
    if (signal?.aborted) throw abortError(signal);
    turn.settleCalls();
  } finally {
    signal?.removeEventListener("abort", stop);
    stop();
  }
}

/** Never rejects: whatever goes wrong is the model's to hear about, and to correct. */
async function answerCall(
  agent: AgentSetup,
  { runId, sessionId, userId }: Caller,
  call: ToolCall,
  controller: AbortController,
): Promise<ToolResultPart> {
  const answer = (content: string): ToolResultPart => ({
    type: "tool-result",
    callId: call.id,
    name: call.name,
    content: limitToolOutput(content, agent.maxToolOutputBytes),
  });
  try {
    const tool = findTool(agent.tools, call.name);
    const context = { callId: call.id, runId, sessionId, userId, signal: controller.signal };
    const timeoutMs = tool.timeoutMs ?? agent.toolTimeoutMs;
    return answer(
      formatToolOutput(await withDeadline(tool, timeoutMs, controller, invoke(tool, call, context))),
    );
  } catch (error) {
    return { ...answer(errorMessage(error) || `Tool "${call.name}" failed.`), isError: true };
  }
}

function findTool(tools: readonly Tool[], name: string): Tool {
  const tool = tools.find((candidate) => candidate.name === name);
  if (tool) return tool;
  const known = tools.map((candidate) => candidate.name).join(", ") || "none";
  throw new KeelsonError("not_found", `There is no tool named "${name}". Available tools: ${known}.`);
}

async function invoke(tool: Tool, call: ToolCall, context: ToolContext): Promise<unknown> {
  if (call.invalidArgs !== undefined) {
    const message = `The arguments for "${tool.name}" were cut off or are not a JSON object, so it did not run.`;
    throw new KeelsonError("invalid_input", message);
  }
  // A copy, because the original is part of the history, and a tool may change what it is given.
  const args = await validate(tool.parameters, structuredClone(call.args));
  if (!args.ok)
    throw new KeelsonError("invalid_input", `Invalid arguments for "${tool.name}": ${args.problem}`);
  if (context.signal.aborted) throw abortError(context.signal);
  return tool.execute(args.value, context);
}

function withDeadline(
  tool: Tool,
  ms: number,
  controller: AbortController,
  work: Promise<unknown>,
): Promise<unknown> {
  return new Promise((resolve, reject) => {
    const expire = (): void => {
      const error = new KeelsonError(
        "timeout",
        `Tool "${tool.name}" timed out after ${ms} ms. Its outcome is unknown.`,
      );
      reject(error);
      controller.abort(error);
    };
    const timer = setTimeout(expire, Math.min(ms, LONGEST_TIMER_MS));
    const cancelTimer = (): void => clearTimeout(timer);
    controller.signal.addEventListener("abort", cancelTimer);
    work.then(resolve, reject).finally(cancelTimer);
  });
}
