import {
  type Journal,
  KeelsonError,
  type RunContext,
  type RunEvent,
  type RunInput,
  type Runnable,
  type RunResult,
  throwIfAborted,
  toErrorInfo,
} from "@keelson/contracts";
import { withoutKeys } from "../runs/redact.js";
import { digest, type Scope } from "./scope.js";
import type { Work } from "./side-by-side.js";
import { Suspension } from "./suspension.js";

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

/** Runs `child` for the same owner, with the same keys and signal. One that has ended before is not run again. */
export async function* runChild(scope: Scope, child: Runnable, options: ChildOptions): Work<RunResult> {
  const { key, input, speaks, conversation = [], handoffs } = options;
  const { sessionId, userId, keys, signal, onInput } = scope;
  const events = eventsOf(scope.journal, key);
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
  try {
    throwIfAborted(signal);
    for await (const event of child.stream(input, {
      runId,
      sessionId,
      userId,
      keys,
      signal,
      onInput,
      journal,
      conversation,
      handoffs,
    })) {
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

const groupings = new WeakMap<Journal, Map<string, ChildEvent["event"][]>>();

/** The events of one child, as that child yielded them. */
function eventsOf(journal: Journal | undefined, key: string): ChildEvent["event"][] {
  if (!journal) return [];
  let byChild = groupings.get(journal);
  if (!byChild) {
    byChild = new Map();
    for (const outer of journal.events) {
      if (outer.type !== "child.event") continue;
      const [owner = "", ...path] = outer.path;
      const events = byChild.get(owner) ?? [];
      events.push(path.length > 0 ? { ...outer, path } : outer.event);
      byChild.set(owner, events);
    }
    groupings.set(journal, byChild);
  }
  return byChild.get(key) ?? [];
}
