import {
  type Erasure,
  type KeyFamily,
  keyFamilies,
  type OwnerScope,
  RUNS,
  type Storage,
  type UserRef,
} from "@keelson/contracts";
import { MEMORIES, SESSION_LOCKS, SESSIONS } from "../key-families.js";
import { revokeLease } from "../locks/lease.js";
import { userOf } from "../long-term/user.js";
import { ChangeFeed } from "../long-term/user-index/change-feed.js";
import { findKeys, hasOwner } from "./find-keys.js";

/**
 * Removes all that `storage` holds of a user, and leaves no marker. A write in flight is either found here, or its
 * writer finds afterwards that its run, its feed or its lease has gone, and undoes it. It is safe to repeat.
 * @internal
 */
export async function eraseUser(storage: Storage, owner: UserRef): Promise<void> {
  const erasure = { storage, owner };
  const stopWriters = async (): Promise<void> => {
    await new ChangeFeed(storage, owner).drop();
    for await (const { key } of findKeys(SESSION_LOCKS, erasure)) await revokeLease(storage, key);
  };
  // Runs first, so that none goes on to begin a turn that would pass for a new one.
  await erase(RUNS, erasure);
  await stopWriters();
  // Before what is made from them, whose writers look whether they are still there.
  await erase(SESSIONS, erasure);
  for (const family of keyFamilies())
    if (family.kind !== "lease" && hasOwner(family)) await erase(family, erasure);
  // What began meanwhile may have read what has just gone.
  await stopWriters();
}

/**
 * Removes the sessions that `MemoryProvider.clear` would, with the keys of every family that belong to them.
 * @internal
 */
export async function eraseSessions(storage: Storage, sessionId?: string, given?: OwnerScope): Promise<void> {
  const owner = given ?? (sessionId === undefined ? undefined : {});
  for (const family of keyFamilies()) {
    const { kind, pattern, ownerOf, outlivesSession } = family;
    if (kind !== "lease" && !outlivesSession && (pattern.includes("<session>") || ownerOf))
      await erase(family, { storage, owner, sessionId }, true);
  }
}

/**
 * Removes what is built again when it is missing, of one owner or of all. For after the data has changed behind its back.
 * @internal
 */
export async function eraseDerived(storage: Storage, owner?: OwnerScope): Promise<void> {
  for (const family of keyFamilies())
    if (family.derived && (!owner || hasOwner(family))) await erase(family, { storage, owner });
}

async function erase(family: KeyFamily, erasure: Erasure, sessionsOnly = false): Promise<void> {
  const { storage } = erasure;
  const keys: string[] = [];
  for await (const item of findKeys(family, erasure)) {
    const whose = sessionsOnly && "value" in item ? family.ownerOf?.(item.value) : undefined;
    if (!whose || whose.sessionId !== undefined) keys.push(item.key);
  }
  await family.onErase?.(keys, erasure);
  for (const key of keys) await (family.kind === "log" ? storage.drop(key) : storage.delete(key));
}

/**
 * For a run that finds itself deleted. It may have started a feed since its user was forgotten, which would be the
 * only trace of them. A feed is left if there is anything else, as work in flight may depend on it.
 * @internal
 */
export async function dropUnusedFeed(storage: Storage, given: OwnerScope): Promise<void> {
  const owner = userOf(given);
  if (!owner) return;
  const feed = new ChangeFeed(storage, owner);
  if (!(await feed.newest())) return;
  for (const family of [RUNS, SESSIONS, MEMORIES, SESSION_LOCKS]) {
    if (!(await findKeys(family, { storage, owner }).next()).done) return;
  }
  await feed.drop();
}
