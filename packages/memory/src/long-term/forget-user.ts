import { ownerSegment, paginate, storageKey, type UserRef } from "@keelson/contracts";
import { StoredGraphStore } from "../graph/stored-graph-store.js";
import { SESSIONS } from "../history/session-log.js";
import { MEMORIES } from "./items/item-records.js";
import type { Stores } from "./items/item-writer.js";
import { ChangeFeed } from "./user-index/change-feed.js";

// Runs first: one that finds its log gone stops.
const LOG_FAMILIES = ["runs", SESSIONS];
const RECORD_FAMILIES = [MEMORIES, "scratchpads", "run-keys", "run-attachments"];

/**
 * Removes all that is kept of a user, and leaves no marker. Every writer announces its write in the
 * user's feed afterwards. So a write was either announced before the feed goes, and is found here, or
 * its writer finds the feed gone and undoes it. It is safe to repeat after a failure.
 */
export async function forgetUser(
  { storage, indexes, graph, vectorSources }: Stores,
  user: UserRef,
): Promise<void> {
  const owner = ownerSegment(user);
  const feed = new ChangeFeed(storage, user);
  await feed.drop();

  for (const family of LOG_FAMILIES) {
    for await (const { key } of paginate((page) => storage.listLogs(storageKey(family, owner), page)))
      await storage.drop(key);
  }
  for (const family of RECORD_FAMILIES) {
    for await (const { key } of paginate((page) => storage.list(storageKey(family, owner), page)))
      await storage.delete(key);
  }
  await new StoredGraphStore({ storage }).delete(owner);

  // A process that read the user meanwhile started a new feed, and must not keep what it saw.
  await feed.drop();
  await indexes.forget(user);
  await graph?.delete(owner);
  for (const source of vectorSources) await source.remove(user);
}
