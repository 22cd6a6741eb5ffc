import { errorMessage, KeelsonError, type Runnable } from "@keelson/contracts";
import { ignoring } from "../../ignoring.js";
import { executeHere } from "../accept/dispatch.js";
import type { Engine } from "../engine.js";
import { fruitlessResumes, restartsOf } from "../log/journal.js";
import { type Entry, type NewestEntry, type RunLog, UNCLAIMED } from "../log/run-log.js";
import { type Past, readPast } from "../log/run-state.js";
import type { QueueEntry } from "../queue/queue-entry.js";

// A run that crashes each process that takes it up must not go round for ever.
const MAX_FRUITLESS_RESUMES = 10;
// Another replica may have what this one lacks, as during a deployment, and this one may still be filling its registry.
const MISSING_GRACE_MS = 60_000;

/** A durable run that no process answers for. */
interface Orphan {
  log: RunLog;
  entry: QueueEntry;
  newest: NewestEntry;
}

/**
 * Goes on with the run here, or ends it, or has it wait for its caller's keys, or for now leaves it.
 * Resolves to true if that has settled the run, so that it needs no process.
 */
export async function takeOver(
  engine: Engine,
  { log, entry, newest }: Orphan,
  startedAt: number,
): Promise<boolean> {
  const past = await readPast(log).catch(ignoring("not_found"));
  if (past?.state.lastEventId !== newest.id) return false;
  const { events, first, state } = past;

  // Here and below, a conflict means that another process was first.
  async function settle(...closing: Entry["event"][]): Promise<boolean> {
    const entries = closing.map((event) => ({ event, at: Date.now() }));
    const last = (await log.append(entries, newest.id).catch(ignoring("conflict")))?.at(-1);
    if (last?.type === "run.failed")
      engine.worker.report(new KeelsonError(last.error.code, last.error.message), state);
    if (last) await entry.dequeue(true);
    return last !== undefined;
  }
  const giveUp = (message: string): Promise<boolean> =>
    settle({ type: "run.failed", error: { code: "interrupted", message } });

  if (newest.event.type === "run.ending") {
    const { error } = newest.event;
    return settle(error ? { type: "run.failed", error } : { type: "run.canceled" });
  }
  const restarts = restartsOf(events);
  if (first.keyed?.length)
    return settle(...restarts, { type: "run.suspended", requests: [], missingKeys: first.keyed });
  if (fruitlessResumes(events) >= MAX_FRUITLESS_RESUMES)
    return giveUp(
      `The run was interrupted ${MAX_FRUITLESS_RESUMES + 1} times at the same place, and is given up.`,
    );

  const runnable = findRunnable(engine, log, past);
  if (typeof runnable === "string")
    return Date.now() - Math.max(newest.at, startedAt) > MISSING_GRACE_MS && giveUp(runnable);

  const resumed = newest.worker === UNCLAIMED ? [] : [{ type: "run.resumed" } as const, ...restarts];
  const opening = resumed.map((event) => ({ event }));
  await executeHere(engine.worker, { log, runnable, keys: undefined, past, isAccepted: true, opening }, entry)
    .catch(ignoring("conflict"))
    // This process is closing.
    .catch(ignoring("interrupted"));
  return false;
}

/** The run's own Runnable, or why there is none. */
function findRunnable({ finder, registry }: Engine, log: RunLog, { first, state }: Past): Runnable | string {
  const { kind, name } = state;
  try {
    const runnable = finder.find(log, first.runnable, registry.get(kind, name));
    return runnable ?? `The run cannot go on, as its ${kind}, "${name}", no longer exists.`;
  } catch (error) {
    return errorMessage(error);
  }
}
