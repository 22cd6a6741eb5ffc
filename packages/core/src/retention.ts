import { checkCounts, checkFormat, paginate, type Storage, storageKey } from "@keelson/contracts";

export interface Retention {
  /** How long a session is kept after its last turn. Absent means for ever. */
  sessionsMs?: number;
  /** How long a run is kept after its last event. Absent means for ever. */
  runsMs?: number;
}

const FAMILIES = { sessions: "sessionsMs", runs: "runsMs" } as const;
// Time to notice a write that slipped in, before the log that it extended is gone.
const SHORTEST_TTL_MS = 2000;

/**
 * Gives the sessions and runs that are already stored the expiry that `retention` implies, which may
 * delete old ones, or save them. New writes set their own.
 * Unless forced, it does nothing if the setting has not changed since it was last applied.
 */
export async function applyRetention(
  storage: Storage,
  retention: Retention,
  { force = false }: { force?: boolean } = {},
): Promise<void> {
  checkCounts("Retention", { ...retention });
  for (const [family, setting] of Object.entries(FAMILIES)) {
    const key = storageKey("retention", family);
    const ms = retention[setting];
    const record = await storage.get(key);
    const applied =
      record && checkFormat<{ v: number; ms?: number }>(record.value, 1, "The stored retention").ms;
    if (applied === ms && !force) continue;

    // No setting is 0, so work that is cut short is done again whatever the setting then is.
    await storage.put(key, { v: 1, ms: 0 });
    for await (const log of paginate((page) => storage.listLogs(storageKey(family), page))) {
      await retime(storage, log.key, ms);
    }
    await storage.put(key, { v: 1, ms });
  }
}

async function retime(storage: Storage, key: string, retentionMs: number | undefined): Promise<void> {
  if (retentionMs === undefined) return storage.expire(key, {});
  for (let timed = 0; ; ) {
    const [newest] = await storage.tail(key, 1);
    if (!newest || newest.position === timed) return;
    const { at } = checkFormat<{ v: number; at: number }>(newest.value, 1, "A stored session or run");
    await storage.expire(key, { ttlMs: Math.max(at + retentionMs - Date.now(), SHORTEST_TTL_MS) });
    timed = newest.position;
  }
}
