import {
  checkCounts,
  checkFormat,
  type Expiry,
  isObject,
  type KeyFamily,
  keyFamilies,
  SESSION_TITLES,
  type Storage,
  type StoredRecord,
} from "@keelson/contracts";
import { eraseDerived, findKeys } from "@keelson/memory";
import { ignoring } from "./ignoring.js";
import { RETENTION } from "./key-families.js";

export interface Retention {
  /** How long a session is kept after its last turn. Absent means for ever. */
  sessionsMs?: number;
  /** How long a run is kept after its last event. Absent means for ever. */
  runsMs?: number;
}

/** Stored when the expiries follow no one setting. No setting is 0. */
const MIXED = 0;
// Time to notice a write that slipped in, before the log that it extended is gone.
const SHORTEST_TTL_MS = 2000;

/**
 * Gives the stored sessions and runs, and the key families that follow them, the expiry that `retention` implies, which may
 * delete old ones, or save them. New writes set their own.
 * Unless forced, it does nothing if the setting has not changed since it was last applied.
 */
export async function applyRetention(
  storage: Storage,
  retention: Retention,
  { force = false }: { force?: boolean } = {},
): Promise<void> {
  checkCounts("Retention", { ...retention });
  for (const [family, ms] of governed(retention)) {
    if ((await lastApplied(storage, family)) === ms && !force) continue;

    // So that work which is cut short is done again.
    await setApplied(storage, family, MIXED);
    for await (const item of findKeys(family, { storage }))
      await ("value" in item ? retimeRecord(storage, item, ms) : retimeLog(storage, item.key, ms));
    // The index of runs and sessions has their expiries.
    await eraseDerived(storage);
    await setApplied(storage, family, ms);
  }
}

/**
 * Has the next `applyRetention` visit what is stored, whatever its setting. Call it before writing sessions or runs
 * with expiries of their own. Given the `retention` that they follow, it does nothing if that was the last applied.
 */
export async function markRetentionDue(storage: Storage, retention?: Retention): Promise<void> {
  for (const [family, ms] of governed(retention)) {
    const applied = await lastApplied(storage, family);
    if (!retention || applied !== ms) await setApplied(storage, family, MIXED);
  }
}

async function lastApplied(storage: Storage, { name }: KeyFamily): Promise<number | undefined> {
  const record = await storage.get(RETENTION.key(name));
  return record && checkFormat<{ v: number; ms?: number }>(record.value, 1, "The stored retention").ms;
}

async function setApplied(storage: Storage, { name }: KeyFamily, ms: number | undefined): Promise<void> {
  await storage.put(RETENTION.key(name), { v: 1, ms });
}

async function retimeLog(storage: Storage, key: string, retentionMs: number | undefined): Promise<void> {
  if (retentionMs === undefined) return storage.expire(key, {});
  for (let timed = 0; ; ) {
    const [newest] = await storage.tail(key, 1);
    if (!newest || newest.position === timed) return;
    await storage.expire(key, expiryOf(newest.value, retentionMs));
    timed = newest.position;
  }
}

/** A record that is written meanwhile has set its own expiry. */
async function retimeRecord(
  storage: Storage,
  record: StoredRecord,
  retentionMs: number | undefined,
): Promise<void> {
  const { key, value, version: ifVersion, expiresAt } = record;
  if (retentionMs === undefined && expiresAt === undefined) return;
  const expiry = retentionMs === undefined ? {} : expiryOf(value, retentionMs);
  await storage.put(key, value, { ...expiry, ifVersion }).catch(ignoring("conflict"));
}

/** What does not say when it was written counts as new, so that it never goes early. */
function expiryOf(value: unknown, retentionMs: number): Expiry {
  const age = isObject(value) && typeof value.at === "number" ? Date.now() - value.at : 0;
  return { ttlMs: Math.max(Math.ceil(retentionMs - age), SHORTEST_TTL_MS) };
}

/** The families that a retention governs, each with its setting. */
function governed(retention: Retention = {}): [KeyFamily, number | undefined][] {
  const { sessionsMs, runsMs } = retention;
  return keyFamilies().flatMap((family): ReturnType<typeof governed> => {
    // A session lasts while either its history or its runs do.
    if (family.name === SESSION_TITLES.name)
      return [[family, sessionsMs && runsMs && Math.max(sessionsMs, runsMs)]];
    return family.retention ? [[family, retention[`${family.retention}Ms`]]] : [];
  });
}
