import {
  KeelsonError,
  type OwnerScope,
  ownerOf,
  RUNS,
  SESSION_TITLES,
  type SessionRef,
  splitStorageKey,
} from "@keelson/contracts";
import { eraseDerived, findKeys } from "@keelson/memory";
import { ignoring } from "../ignoring.js";
import type { Engine } from "./engine.js";
import type { RunRow } from "./index/rows.js";
import { runsIn } from "./index/rows.js";
import { RunAttachments } from "./log/run-attachments.js";
import { RunLog } from "./log/run-log.js";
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

/** Cancels and deletes a session's runs and its title, and resolves to how many runs there were. */
export async function deleteSessionRuns(engine: Engine, session: SessionRef): Promise<number> {
  const { store, index } = engine;
  const owner = ownerOf(session);
  const rows = await index.read({ owner }, (tree) =>
    tree.take<RunRow>(runsIn(session.sessionId), "ascending"),
  );
  const runIds = rows.map(({ runId }) => runId);
  await deleteRuns(engine, owner, runIds);
  await store.storage.delete(SESSION_TITLES.key(owner, session.sessionId));
  if (runIds.length > 0) await index.correct({ owner }, runIds);
  return runIds.length;
}

/** The same for all of an owner's sessions. */
export async function deleteAllRuns(engine: Engine, owner: OwnerScope): Promise<number> {
  const { storage } = engine.store;
  const runIds: string[] = [];
  for await (const { key } of findKeys(RUNS, { storage, owner }))
    runIds.push(splitStorageKey(key).at(-1) ?? "");
  await deleteRuns(engine, owner, runIds);
  for await (const { key } of findKeys(SESSION_TITLES, { storage, owner })) await storage.delete(key);
  await eraseDerived(storage, owner);
  return runIds.length;
}

async function deleteRuns(engine: Engine, owner: OwnerScope, runIds: readonly string[]): Promise<void> {
  // Newest first, so that a waiting turn does not start when the one before it stops.
  for (const runId of runIds.toReversed()) {
    const log = new RunLog(engine.store, owner, runId);
    await cancelRun(engine, log).catch(ignoring("not_found"));
    await log.drop();
    await new RunAttachments(engine.store, log).clear();
  }
}
