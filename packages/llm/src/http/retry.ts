import { setTimeout as sleep } from "node:timers/promises";
import { abortError, ModelError } from "@keelson/contracts";
import type { Connection } from "./endpoint.js";

const FIRST_WAIT_MS = 500;
const LONGEST_BACKOFF_MS = 8000;

/** Waits until the next attempt is due, or throws `error` if there is to be none. `retries` counts from 0. */
export async function waitToRetry(
  error: unknown,
  retries: number,
  { maxRetries, maxRetryWaitMs }: Connection,
  signal: AbortSignal | undefined,
): Promise<void> {
  if (!(error instanceof ModelError) || !error.retryable || retries >= maxRetries) throw error;
  const asked = error.retryAfterMs;
  if (asked !== undefined && asked > maxRetryWaitMs) throw error;

  // Jitter keeps callers that failed together from returning together. It never shortens an asked wait.
  const backoff = Math.min(FIRST_WAIT_MS * 2 ** retries, LONGEST_BACKOFF_MS);
  const wait = asked === undefined ? backoff * (1 - Math.random() / 2) : asked * (1 + Math.random() / 10);
  try {
    await sleep(Math.min(Math.ceil(wait), maxRetryWaitMs), undefined, { signal });
  } catch (interruption) {
    throw signal?.aborted ? abortError(signal) : interruption;
  }
}
