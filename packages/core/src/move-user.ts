import {
  checkId,
  checkOrgId,
  type GraphStore,
  KeelsonError,
  RUNS,
  type Storage,
  splitStorageKey,
  type UserRef,
  type VectorStore,
} from "@keelson/contracts";
import { findKeys, moveUserData } from "@keelson/memory";
import { WORKERS } from "./key-families.js";
import { RunLog } from "./runs/log/run-log.js";
import { isFinalEvent } from "./runs/log/run-state.js";

export interface MoveUserOptions {
  userId: string;
  orgId: string;
  /** The user's vectors are deleted from these, and the next search makes them again. */
  vectorStores?: readonly VectorStore[];
  /** Graphs that are kept outside the storage. */
  graphStores?: readonly GraphStore[];
}

/**
 * Moves all that is stored of a user who has no organisation into one, and resolves to how many keys that was.
 * It throws `conflict` while the user has work in progress, or if the organisation has different data under a key.
 * If it is cut short, call it again.
 */
export async function moveUser(storage: Storage, options: MoveUserOptions): Promise<{ moved: number }> {
  const { vectorStores = [], graphStores = [] } = options;
  const from = { userId: checkId("userId", options.userId) };
  const to = { ...from, orgId: checkOrgId(options.orgId) };
  const checkIdle = (): Promise<void> => checkNoRunIsExecuting(storage, from);
  return { moved: await moveUserData({ storage, from, to, vectorStores, graphStores, checkIdle }) };
}

async function checkNoRunIsExecuting(storage: Storage, owner: UserRef): Promise<void> {
  const store = { storage, retentionMs: undefined, observers: new Set<never>() };
  for await (const { key } of findKeys(RUNS, { storage, owner })) {
    const log = new RunLog(store, owner, splitStorageKey(key).at(-1) ?? "");
    const newest = await log.newestEntry();
    if (newest?.worker === undefined || isFinalEvent(newest.event)) continue;
    // If its process has died, a durable run goes on in another, and any other run is over.
    if (!(await log.first())?.durable && !(await storage.get(WORKERS.key(newest.worker)))) continue;
    throw new KeelsonError(
      "conflict",
      `Run ${log.runId} of "${owner.userId}" is queued or executing. Let a server finish it, or cancel it, ` +
        "and then move the user.",
    );
  }
}
