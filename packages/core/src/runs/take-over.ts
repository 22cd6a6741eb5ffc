import { KeelsonError, type LifecycleEvent, type RunEvent, toErrorInfo } from "@keelson/contracts";
import type { Registry } from "../registry.js";
import { fruitlessResumes, restartsOf } from "./journal.js";
import { type Entry, type RunLog, UNCLAIMED } from "./run-log.js";
import type { Past } from "./run-state.js";
import type { Assignment } from "./worker.js";

// A run that crashes each process that takes it up must not go round for ever.
const MAX_FRUITLESS_RESUMES = 10;
// Another replica may have what this one lacks, as during a deployment, and this one may still be filling its registry.
const MISSING_GRACE_MS = 60_000;

/** To go on with the run, to end it or make it wait with these events, or for now to leave it. */
export type Plan = { assignment: Assignment } | { events: (RunEvent | LifecycleEvent)[] } | undefined;

/** The process that would go on with a run. */
interface Taker {
  registry: Registry;
  startedAt: number;
}

/** What to do with a durable run that no process answers for. `newest` is its log's last entry. */
export function planTakeOver(log: RunLog, past: Past, newest: Entry, { registry, startedAt }: Taker): Plan {
  const { events, first, state } = past;
  if (newest.event.type === "run.ending") {
    const { error } = newest.event;
    return { events: [error ? { type: "run.failed", error } : { type: "run.canceled" }] };
  }
  const restarts = restartsOf(events);
  if (first.keyed?.length)
    return { events: [...restarts, { type: "run.suspended", requests: [], missingKeys: first.keyed }] };
  if (fruitlessResumes(events) >= MAX_FRUITLESS_RESUMES)
    return failure(
      `The run was interrupted ${MAX_FRUITLESS_RESUMES + 1} times at the same place, and is given up.`,
    );

  const runnable = registry.get(state.kind, state.name);
  if (!runnable) {
    const isOverdue = Date.now() - Math.max(newest.at, startedAt) > MISSING_GRACE_MS;
    return isOverdue
      ? failure(`The run cannot go on, as its ${state.kind}, "${state.name}", no longer exists.`)
      : undefined;
  }
  const opening = newest.worker === UNCLAIMED ? [] : [{ type: "run.resumed" } as const, ...restarts];
  return {
    assignment: {
      log,
      runnable,
      keys: undefined,
      past,
      isAccepted: true,
      opening: opening.map((event) => ({ event })),
    },
  };
}

function failure(message: string): Plan {
  return { events: [{ type: "run.failed", error: toErrorInfo(new KeelsonError("interrupted", message)) }] };
}
