import { ownerSegment, type Storage, type UserRef } from "@keelson/contracts";
import { ChangeFeed } from "./user-index/change-feed.js";

/** By owner and run, the epoch of the user's feed in which each run that is going on in this process began. */
const epochs = new WeakMap<Storage, Map<string, { epoch: string }>>();

/** Notes the epoch for a run and its children. Resolves to the function that ends the note. */
export async function noteEpoch(storage: Storage, user: UserRef, runId: string): Promise<() => void> {
  const key = keyOf(user, runId);
  const noted = await new ChangeFeed(storage, user).open();
  const all = epochs.get(storage) ?? new Map();
  epochs.set(storage, all.set(key, noted));
  // A later attempt at the run may have put its own in this one's place.
  return (): void => void (all.get(key) === noted && all.delete(key));
}

export function epochOfRun(storage: Storage, user: UserRef, runId: string | undefined): string | undefined {
  if (runId === undefined) return undefined;
  return epochs.get(storage)?.get(keyOf(user, runId))?.epoch ?? epochOfRun(storage, user, parentOf(runId));
}

/** A child's id is its parent's, a dot, and more. */
export function parentOf(runId: string): string | undefined {
  return /^(.+)\./s.exec(runId)?.[1];
}

function keyOf(user: UserRef, runId: string): string {
  return JSON.stringify([ownerSegment(user), runId]);
}
