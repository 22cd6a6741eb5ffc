import { checkCounts, checkFormat, paginate, type Storage, storageKey } from "@keelson/contracts";

export interface Retention {
  /** How long a session is kept after its last turn. Absent means for ever. */
  sessionsMs?: number;
  /** How long a run is kept after its last event. Absent means for ever. */
  runsMs?: number;
}

const FAMILIES = { sessions: "sessionsMs", runs: "runsMs" } as const;
/** Stored when the expiries follow no one setting. No setting is 0. */
const MIXED = 0;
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
    const ms = retention[setting];
    if ((await lastApplied(storage, family)) === ms && !force) continue;

    // So that work which is cut short is done again.
    await setApplied(storage, family, MIXED);
    for await (const log of paginate((page) => storage.listLogs(storageKey(family), page))) {
      await retime(storage, log.key, ms);
    }
    await setApplied(storage, family, ms);
  }
}

/**
 * Has the next `applyRetention` visit what is stored, whatever its setting. Call it before writing sessions or runs
 * with expiries of their own. Given the `retention` that they follow, it does nothing if that was the last applied.
 */
export async function markRetentionDue(storage: Storage, retention?: Retention): Promise<void> {
  for (const [family, setting] of Object.entries(FAMILIES)) {
    const applied = await lastApplied(storage, family);
    if (!retention || applied !== retention[setting]) await setApplied(storage, family, MIXED);
  }
}

async function lastApplied(storage: Storage, family: string): Promise<number | undefined> {
  const record = await storage.get(storageKey("retention", family));
  return record && checkFormat<{ v: number; ms?: number }>(record.value, 1, "The stored retention").ms;
}

async function setApplied(storage: Storage, family: string, ms: number | undefined): Promise<void> {
  await storage.put(storageKey("retention", family), { v: 1, ms });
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
