import { KeelsonError } from "@keelson/contracts";
import { ignoring } from "../ignoring.js";
import type { Engine } from "./engine.js";
import { RunAttachments } from "./log/run-attachments.js";
import type { RunLog } from "./log/run-log.js";
import { isFinalEvent, notFound } from "./log/run-state.js";

/** Leaves a run that has ended as it is. */
export async function cancelRun({ worker, scheduler, finder }: Engine, log: RunLog): Promise<void> {
  const live = worker.live(log);
  live?.stop(new KeelsonError("aborted", "The run was canceled."));
  await live?.done;
  // Another process finds its next write refused, and stops there.
  for (;;) {
    const newest = await log.newest();
    if (!newest) throw notFound();
    if (isFinalEvent(newest)) break;
    const canceled = [{ event: { type: "run.canceled" } as const, at: Date.now() }];
    if (await log.append(canceled, newest.id).catch(ignoring("conflict"))) break;
  }
  finder.forget(log);
  const first = (await log.first())?.event;
  if (first?.type === "run.queued")
    await scheduler?.remove({ ...log.owner, sessionId: first.sessionId }, log.runId);
}

/** Cancels and deletes `logs`, which are oldest first, and resolves to how many they were. */
export async function deleteRuns(engine: Engine, logs: readonly RunLog[]): Promise<number> {
  // Newest first, so that a waiting turn does not start when the one before it stops.
  for (const log of logs.toReversed()) {
    await cancelRun(engine, log).catch(ignoring("not_found"));
    await log.drop();
    await new RunAttachments(engine.store, log).clear();
  }
  return logs.length;
}
