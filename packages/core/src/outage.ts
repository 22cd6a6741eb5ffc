import { setTimeout as sleep } from "node:timers/promises";
import { isKeelsonError } from "@keelson/contracts";

export const DEFAULT_OUTAGE_MS = 30_000;
const RETRY_MS = 250;

/** Tries `write`, which must be safe to repeat, until the database is back, `outageMs` has passed or `signal` fires. */
export async function throughOutage<Result>(
  write: () => Promise<Result>,
  outageMs: number,
  signal?: AbortSignal,
): Promise<Result> {
  const deadline = Date.now() + outageMs;
  for (;;) {
    try {
      return await write();
    } catch (error) {
      if (!isKeelsonError(error, "storage_unavailable") || Date.now() >= deadline || signal?.aborted)
        throw error;
      await sleep(RETRY_MS);
    }
  }
}
