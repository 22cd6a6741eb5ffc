import { setTimeout as sleep } from "node:timers/promises";
import { KeelsonError, type LifecycleEvent, type LoggedEvent, throwIfAborted } from "@keelson/contracts";
import { ignoring } from "../ignoring.js";
import type { Engine } from "./engine.js";
import type { RunLog } from "./log/run-log.js";
import { fold, isFinalEvent, isSettled, notFound, type RunState } from "./log/run-state.js";

const PAGE = 100;
const FIRST_POLL_MS = 10;
const POLL_MS = 100;
const POLLS_A_CHECK = 10;
const WAITING_POLL_MS = 500;
const INTERRUPTED: LifecycleEvent = {
  type: "run.failed",
  error: {
    code: "interrupted",
    message: "The process that was executing this run stopped before it finished.",
  },
};

export async function readRun(engine: Engine, log: RunLog): Promise<RunState> {
  const live = engine.worker.live(log);
  if (live) return live.state;
  const state = await fold(log.all());
  if (isSettled(state)) return state;
  return (await endIfUnattended(engine, log)) ? fold(log.all()) : state;
}

/** A slow reader costs no memory, because it reads from the log at its own pace. */
export async function* followRun(
  engine: Engine,
  open: () => RunLog,
  { after = 0, signal }: { after?: number; signal?: AbortSignal },
): AsyncGenerator<LoggedEvent> {
  const log = open();
  for (let cursor = after, idlePolls = 0; ; ) {
    throwIfAborted(signal);
    const live = engine.worker.live(log);
    const events = live?.recentEvents(cursor) ?? (await log.read(cursor, PAGE));
    for (const event of events) {
      yield event;
      if (isFinalEvent(event)) return;
      cursor = event.id;
    }
    if (events.length > 0) {
      idlePolls = 1;
      continue;
    }
    if (live) {
      // The log went missing under a live run, so waiting for it would spin.
      if (live.state.lastEventId > cursor && !(await log.newest())) throw notFound();
      await live.changeAfter(cursor, signal);
      continue;
    }
    const newest = await log.newestEntry();
    if (!newest) throw notFound();
    if (newest.id > cursor) continue;
    if (isFinalEvent(newest.event)) return;
    // Mostly a read shows all there is to know, and the dearer questions can wait.
    if (idlePolls++ % POLLS_A_CHECK === 0 && (await endIfUnattended(engine, log))) continue;
    if (engine.worker.isClosed) {
      const message = `This server has shut down. The run is not lost: ask again for run ${log.runId}.`;
      throw new KeelsonError("interrupted", message);
    }
    await sleep(newest.worker === undefined ? WAITING_POLL_MS : Math.min(FIRST_POLL_MS * idlePolls, POLL_MS));
  }
}

/** A durable run is not ended, since a sweep finds it another process. */
async function endIfUnattended({ worker, scheduler }: Engine, log: RunLog): Promise<boolean> {
  const newest = await log.newestEntry();
  if (!newest || isFinalEvent(newest.event)) return true;
  if (newest.worker === undefined || (await worker.attends(log, newest.worker))) return false;
  const first = await log.first();
  if (first?.durable && first.event.type === "run.queued") {
    await scheduler?.ensureEnqueued({ ...log.owner, sessionId: first.event.sessionId }, log.runId, newest);
    return false;
  }
  // Only at this position: had the run moved on, it may have been suspended, and so need no one.
  await log.append([{ event: INTERRUPTED, at: Date.now() }], newest.id).catch(ignoring("conflict"));
  return true;
}
