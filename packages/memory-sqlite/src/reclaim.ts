import type { Queries } from "./queries.js";

// A batch is bounded by time as well as by rows, since one row may hold megabytes.
const BATCH_MS = 5;
const ROWS_A_STEP = 16;

/** Frees a log's key at once, whatever its size. It then counts as expired, so any process may remove it. */
export function retireLog(queries: Queries, id: number): void {
  queries.run("UPDATE keelson_logs SET key = NULL, expires_at = 0 WHERE id = ?", id);
}

/** Removes one batch of a retired log, and returns whether more is left. */
export function removeRetiredLog(queries: Queries, id: number): boolean {
  return repeatBriefly(() => removeSomeEntries(queries, id));
}

/** Removes one batch of what has expired, and returns whether there was any. */
export function reclaimExpired(queries: Queries): boolean {
  const now = Date.now();
  const expiredLog = (): { id: number } | undefined =>
    queries.get("SELECT id FROM keelson_logs WHERE expires_at <= ? LIMIT 1", now);
  if (!expiredLog() && !queries.get("SELECT 1 FROM keelson_records WHERE expires_at <= ?", now)) return false;

  const removeSome = (): boolean => {
    const records = queries.run(
      "DELETE FROM keelson_records WHERE rowid IN (SELECT rowid FROM keelson_records WHERE expires_at <= ? LIMIT ?)",
      now,
      ROWS_A_STEP,
    );
    const log = expiredLog();
    if (!log) return records > 0;
    // Retired first, so that a clock set back cannot bring back a log that has lost entries.
    retireLog(queries, log.id);
    removeSomeEntries(queries, log.id);
    return true;
  };
  queries.transaction("IMMEDIATE", () => repeatBriefly(removeSome));
  return true;
}

function removeSomeEntries(queries: Queries, id: number): boolean {
  const removed = queries.run(
    "DELETE FROM keelson_entries WHERE rowid IN (SELECT rowid FROM keelson_entries WHERE log_id = ? LIMIT ?)",
    id,
    ROWS_A_STEP,
  );
  if (removed === ROWS_A_STEP) return true;
  queries.run("DELETE FROM keelson_logs WHERE id = ?", id);
  return false;
}

function repeatBriefly(step: () => boolean): boolean {
  const end = performance.now() + BATCH_MS;
  while (step()) if (performance.now() >= end) return true;
  return false;
}
