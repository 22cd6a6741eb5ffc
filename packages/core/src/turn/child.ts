import {
  KeelsonError,
  type RunContext,
  type RunEvent,
  type RunInput,
  type Runnable,
  type RunResult,
  throwIfAborted,
  toErrorInfo,
} from "@keelson/contracts";
import { digest } from "../ids.js";
import { onlyHooks } from "../middleware/compose.js";
import { streamOf } from "../middleware/stream-of.js";
import { recorded } from "./once.js";
import type { Scope } from "./scope.js";
import type { Work } from "./side-by-side.js";
import { Suspension } from "./suspension.js";
import { withoutKeys } from "./without-keys.js";

type ChildEvent = Extract<RunEvent, { type: "child.event" }>;

export interface ChildOptions extends Pick<RunContext, "conversation" | "handoffs"> {
  /** Names this use of the child within the run. It must be the same when the run is resumed. */
  key: string;
  input: RunInput;
  /** Its text is the parent's answer, and so streams as the parent's own. */
  speaks?: boolean;
}

const SPEECH: ReadonlySet<string> = new Set([
  "text.delta",
  "reasoning.delta",
  "step.started",
  "step.restarted",
]);

/** Runs `child` for the same caller, with the same keys, middleware and signal. One that has ended before is not run again. */
export async function* runChild(scope: Scope, child: Runnable, options: ChildOptions): Work<RunResult> {
  const { key, input, speaks, conversation = [], handoffs } = options;
  const { sessionId, caller, keys, signal, onInput } = scope;
  // As the child yielded them.
  const events = recorded(scope, "child.event", key).map((outer) =>
    outer.path.length > 1 ? { ...outer, path: outer.path.slice(1) } : outer.event,
  );
  const last = events.at(-1);
  if (last?.type === "run.completed") return last;
  if (last?.type === "run.failed") throw new KeelsonError(last.error.code, last.error.message);

  const wrap = (event: ChildEvent["event"]): ChildEvent => {
    const wrapped: ChildEvent =
      event.type === "child.event"
        ? { ...event, path: [key, ...event.path] }
        : { type: "child.event", path: [key], name: child.name, event };
    scope.meter.observe(wrapped);
    return wrapped;
  };
  const runId = `${scope.runId}.${digest(key).slice(0, 10)}`;
  const journal = { events: events as RunEvent[], answers: scope.journal?.answers ?? {} };
  // The run's input has been through those hooks, and what a child is given is made from it.
  const middleware = onlyHooks(scope.middleware, ["model", "tool", "output"]);
  const context = {
    ...caller,
    // With the schema's defaults, but not what it transformed, since the child may have the same schema.
    ...(scope.localsSchema && { locals: { ...scope.locals, ...caller.locals } }),
    runId,
    sessionId,
    keys,
    middleware,
    signal,
    onInput,
    journal,
    conversation,
    handoffs,
  };
  try {
    throwIfAborted(signal);
    for await (const event of streamOf(child, input, context)) {
      yield speaks && SPEECH.has(event.type) ? event : wrap(event);
      if (event.type === "run.completed") return event;
      if (event.type === "run.suspended") throw new Suspension(event.requests);
      throwIfAborted(signal);
    }
    throw new KeelsonError("internal", `"${child.name}" ended without a run.completed event.`);
  } catch (thrown) {
    if (thrown instanceof Suspension) throw thrown;
    throwIfAborted(signal);
    const error = withoutKeys(thrown, keys);
    yield wrap({ type: "run.failed", error: toErrorInfo(error) });
    throw error;
  }
}
