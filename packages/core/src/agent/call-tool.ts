import {
  describeIssues,
  type InputAnswer,
  isKeelsonError,
  KeelsonError,
  type Tool,
  type ToolCall,
  type ToolContext,
  throwIfAborted,
} from "@keelson/contracts";
import { digest } from "../ids.js";
import { hasHook } from "../middleware/compose.js";
import { passToolCall } from "../middleware/tool.js";
import { deadline, withDeadline } from "../turn/abortable.js";
import { answerTo, ask } from "../turn/ask.js";
import { runChild } from "../turn/child.js";
import { contextOf, infoOf, type Scope } from "../turn/scope.js";
import type { Work } from "../turn/side-by-side.js";
import { Suspension } from "../turn/suspension.js";
import type { RunnableTool } from "./runnable-tools.js";

/** What happens to a call that a crash cut short, and that is not idempotent: that is reported, or a person is asked. */
export type UnknownOutcomePolicy = "report" | "ask";

export interface Invocation {
  tool: Tool;
  call: ToolCall;
  /** Names this call within the run. */
  path: string;
  /** Names it across a workflow's retries, each of which has a path of its own. */
  identity?: string;
  /** For a tool that has no timeout of its own. */
  timeoutMs: number;
}

/**
 * Passes a call through middleware, authorizes it and runs it, and gives what the tool returned.
 * `announce` yields what must be stored before the tool has any effect.
 */
export function callTool(
  scope: Scope,
  invocation: Invocation,
  announce?: (call: ToolCall) => Work<void>,
): Work<unknown> {
  // Middleware may pass a call on more than once.
  let executions = 0;
  async function* run(inner: Scope, args: ToolCall["args"]): Work<unknown> {
    const passed = args === call.args ? invocation : { ...invocation, call: { ...call, args } };
    const checked = await authorize(inner, passed);
    const earlier = executions++;
    if (earlier && !isSafeToRepeat(tool) && answerTo(scope, path, [tool.name, args])) {
      throw new KeelsonError(
        "forbidden",
        `"${tool.name}" has run once, as it was approved to, and may have taken effect. It did not run again.`,
      );
    }
    if (announce) yield* announce(passed.call);
    // A Runnable's events are journalled by path, and those of two executions must not mix.
    return yield* execute(
      inner,
      earlier ? { ...passed, path: `${path} ${earlier + 1}`, identity } : passed,
      checked,
    );
  }
  const { tool, call, path, identity = path } = invocation;
  if (!hasHook(scope, "tool") || call.invalidArgs !== undefined) return run(scope, call.args);
  return passToolCall(scope, { call, path, context: contextOf(scope, idsOf(scope, invocation)) }, run);
}

/** Resolves to the validated arguments once the call may go ahead, and throws if it may not. */
export async function authorize(scope: Scope, invocation: Invocation): Promise<unknown> {
  const { tool, call, path, timeoutMs } = invocation;
  const { name, needsApproval } = tool;
  if (call.invalidArgs !== undefined) {
    throw new KeelsonError(
      "invalid_input",
      `The arguments for "${name}" were cut off or are not a JSON object, so it did not run.`,
    );
  }
  const inTime = <Result>(work: (signal: AbortSignal) => Result | Promise<Result>): Promise<Result> =>
    withDeadline(`Tool "${name}"`, timeoutMs, scope.signal, work);
  throwIfAborted(scope.signal);
  // A copy, because the original is part of the history, and a tool may change what it is given.
  const checking = tool.parameters["~standard"].validate(structuredClone(call.args));
  // Most schemas answer at once, and a deadline costs more than they do.
  const checked = "then" in checking ? await inTime(() => checking) : checking;
  if (checked.issues)
    throw new KeelsonError(
      "invalid_input",
      `Invalid arguments for "${name}": ${describeIssues(checked.issues)}`,
    );
  const args = checked.value;
  // An answer stands, even if the rule would now let the call through.
  const isGuarded =
    answerTo(scope, path, [name, call.args]) !== undefined ||
    (typeof needsApproval === "function"
      ? await inTime((signal) => needsApproval(args, toolContext(scope, invocation, signal)))
      : needsApproval);
  if (!isGuarded) return args;
  const { approved, reason } = await ask(scope, path, {
    kind: "approval",
    callId: call.id,
    tool: name,
    args: call.args,
  });
  if (approved === true) return args;
  throw new KeelsonError(
    "forbidden",
    `The user denied this call of "${name}", so it did not run.${reason ? ` Their reason: ${reason}` : ""}`,
  );
}

export async function* execute(scope: Scope, invocation: Invocation, args: unknown): Work<unknown> {
  const { tool, path, timeoutMs } = invocation;
  const subject = `Tool "${tool.name}"`;
  if (!isRunnableTool(tool)) {
    return await withDeadline(subject, tool.timeoutMs ?? timeoutMs, scope.signal, (signal) =>
      tool.execute(args, toolContext(scope, invocation, signal)),
    );
  }
  // A Runnable has limits of its own, so only a timeout that was set for it applies.
  const { signal, release } = deadline(subject, tool.timeoutMs, scope.signal);
  try {
    const { input } = args as { input: string };
    const { text, output } = yield* runChild({ ...scope, signal }, tool.runnable, { key: path, input });
    return text || output;
  } catch (cause) {
    if (cause instanceof Suspension || isKeelsonError(cause)) throw cause;
    // Unlike a tool's own errors, these were not written for a model or a user to read.
    throw new KeelsonError("internal", `"${tool.runnable.name}" failed with an unexpected error.`, { cause });
  } finally {
    release();
  }
}

function isRunnableTool(tool: Tool): tool is RunnableTool {
  return "runnable" in tool;
}

/** A Runnable goes on from where it stopped. */
export function isSafeToRepeat(tool: Tool): boolean {
  return tool.idempotent === true || isRunnableTool(tool);
}

/** For a call that was started `starts` times and never ended: resolves if a person wants it made again, and else throws. */
export async function authorizeRepeat(
  scope: Scope,
  { call, path }: Pick<Invocation, "call" | "path">,
  starts: number,
  policy: UnknownOutcomePolicy,
): Promise<void> {
  const question = {
    kind: "approval",
    callId: call.id,
    tool: call.name,
    args: call.args,
    isRepeat: true,
  } as const;
  const answer = policy === "ask" ? await ask(scope, `${path}!${starts}`, question) : undefined;
  if (answer?.approved !== true) throw unknownOutcome(answer);
}

export function unknownOutcome(refusal?: InputAnswer): KeelsonError {
  const choice = refusal
    ? ` The user chose not to repeat it.${refusal.reason ? ` Their reason: ${refusal.reason}` : ""}`
    : "";
  return new KeelsonError(
    "interrupted",
    `The call was interrupted. Its outcome is unknown: it may or may not have taken effect, so check before making it again.${choice}`,
  );
}

function toolContext(scope: Scope, invocation: Invocation, signal: AbortSignal): ToolContext {
  return infoOf(scope, { signal, ...idsOf(scope, invocation) });
}

function idsOf(
  { runId }: Scope,
  { call, path, identity = path }: Invocation,
): Pick<ToolContext, "callId" | "idempotencyKey"> {
  return { callId: call.id, idempotencyKey: idempotencyKey(runId, identity) };
}

export function idempotencyKey(runId: string, path: string): string {
  return digest(runId, path).slice(0, 32);
}
