import { isKeelsonError } from "@keelson/contracts";
import type { Engine } from "../engine.js";
import type { Assignment, Worker } from "../execute/worker.js";
import { type Entry, UNCLAIMED } from "../log/run-log.js";
import { advanceRun, type QueuedEvent, type RunState } from "../log/run-state.js";
import { QueueEntry } from "../queue/queue-entry.js";
import { emptyQueue } from "../queue/session-queues.js";

export const JOB_KIND = "runs";

/** Accepts a new run, or the answer that lets one go on, and gives it to this process or to the job queue. */
export async function dispatch(engine: Engine, given: Assignment): Promise<RunState> {
  const { worker, scheduler, jobs, registry } = engine;
  const { log, runnable, keys, past } = given;
  // A run can go on elsewhere only if its Runnable can be found there by name.
  const isListed = registry.hasListed(runnable);
  if (!scheduler || !(past ? past.first.durable : isListed)) return executeHere(worker, given);

  const opening = past ? given.opening : given.opening.map((entry) => ({ ...entry, durable: true }));
  const assignment = { ...given, opening };
  const first = past?.first ?? (opening[0] as Entry);
  const { sessionId } = first.event as QueuedEvent;
  const entry = new QueueEntry(scheduler, emptyQueue({ ...log.owner, sessionId }), {
    runId: log.runId,
    from: (past?.state.lastEventId ?? 0) + 1,
    ordered: Boolean(runnable.history),
    at: Date.now(),
  });
  // The caller's keys are never stored, so their run stays with the process that holds them.
  if (!jobs || keys || !isListed || first.runnable?.namesake) return executeHere(worker, assignment, entry);

  worker.checkOpen();
  if (!past) await jobs.checkRoom?.(JOB_KIND);
  const state = await storeAttempt(assignment, UNCLAIMED, entry);
  // If this fails, a sweep finds the run.
  const { queue, attempt } = entry;
  (entry.isDue ? scheduler.addJob(queue.session, attempt) : scheduler.advance(queue)).catch(() => {});
  return state;
}

/** Stores the attempt, and then leaves it going. With an `entry`, another process can take it over. */
export async function executeHere(
  worker: Worker,
  assignment: Assignment,
  entry?: QueueEntry,
): Promise<RunState> {
  worker.reserve(assignment);
  try {
    await worker.announce();
    const state = await storeAttempt(assignment, worker.id, entry);
    void worker.execute(assignment, state, entry);
    return state;
  } catch (error) {
    worker.release(assignment.log, entry, false);
    throw error;
  }
}

/** Enqueues it, stores its opening events in the name of `worker`, and resolves to the run's state after them. */
async function storeAttempt(
  { log, past, opening }: Assignment,
  worker: string,
  entry: QueueEntry | undefined,
): Promise<RunState> {
  const isNew = entry && !entry.isEnqueued;
  if (isNew) await Promise.all([entry.enqueue(), log.note(past?.state.lastEventId ?? 0)]);
  const entries = opening.map((fields) => ({ ...fields, at: Date.now(), worker }));
  const withdraw = async (error: unknown): Promise<never> => {
    if (isNew && past && isKeelsonError(error, "conflict") && (await log.isDeleted()))
      await entry.dequeue(true);
    throw error;
  };
  const events =
    entries.length > 0 ? await log.append(entries, past?.state.lastEventId ?? 0).catch(withdraw) : [];
  if (isNew && entry.isStale) await entry.enqueue();
  return events.reduce(advanceRun, past?.state) as RunState;
}
