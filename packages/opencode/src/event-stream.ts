import { setTimeout as sleep } from "node:timers/promises";
import type { Event } from "@opencode-ai/sdk/v2/client";
import type { Client } from "./api.js";

const FIRST_RETRY_MS = 100;
const LAST_RETRY_MS = 5000;

/** Passes on a folder's events, and "disconnected" at each gap, until `signal` fires. It never rejects. */
export async function listen(
  client: Client,
  signal: AbortSignal,
  onEvent: (event: Event | "disconnected") => void,
): Promise<void> {
  for (let retryMs = FIRST_RETRY_MS; !signal.aborted; retryMs = Math.min(retryMs * 2, LAST_RETRY_MS)) {
    // The SDK cancels its reader on abort and ignores the promise, which rejects if the same signal broke the body.
    const connection = new AbortController();
    const closed = AbortSignal.any([signal, connection.signal]);
    const connect = (request: Request): Promise<Response> => fetch(request, { signal: closed });
    try {
      // The SDK's own retries would hide the gap.
      const { stream } = await client.event.subscribe(
        {},
        { sseMaxRetryAttempts: 1, fetch: connect as typeof fetch },
      );
      for await (const event of stream) {
        retryMs = FIRST_RETRY_MS;
        onEvent(event);
      }
    } catch {
      // Polling goes on meanwhile, and reports a server that is gone.
    }
    connection.abort();
    onEvent("disconnected");
    await sleep(retryMs, undefined, { signal }).catch(() => {});
  }
}
