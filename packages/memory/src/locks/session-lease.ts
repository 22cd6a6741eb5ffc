import { type MemoryCallOptions, ownerOf, type Storage } from "@keelson/contracts";
import { sessionKey } from "../history/session-keys.js";
import { SESSION_LOCKS } from "../key-families.js";
import { eraseSessions } from "../user-data/erase.js";
import { Lease } from "./lease.js";
import { lockInOrder } from "./lock-session.js";

const DEFAULT_LOCK_TTL_MS = 5000;

/**
 * Waits until no process has a turn open on the session, and resolves to the function that ends this one.
 * If the user is forgotten in between, that calls `undo` and erases the session again, before any other turn starts.
 * @internal
 */
export function leaseSession(
  storage: Storage,
  session: MemoryCallOptions,
  { ttlMs = DEFAULT_LOCK_TTL_MS, undo }: { ttlMs?: number; undo?(): Promise<unknown> },
): Promise<() => Promise<void>> {
  const key = sessionKey(SESSION_LOCKS.name, session);
  return lockInOrder(storage, key, session.signal, async () => {
    const lease = new Lease(storage, key, ttlMs);
    await lease.acquire(session.signal);
    return (): Promise<void> =>
      lease.release(async () => {
        await undo?.();
        await eraseSessions(storage, session.sessionId, ownerOf(session));
      });
  });
}
