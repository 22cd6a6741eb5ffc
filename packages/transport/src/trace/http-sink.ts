import { setTimeout as sleep } from "node:timers/promises";
import { checkCounts, KeelsonError } from "@keelson/contracts";
import { deadline } from "@keelson/core/authoring";
import { checkHeaders, checkHttpUrl, describeNetworkError, isPassingStatus } from "../http/outgoing.js";
import type { TraceEvent } from "./trace-event.js";
import type { TraceSink } from "./trace-runs.js";

export interface HttpTraceSinkOptions {
  url: string;
  headers?: Readonly<Record<string, string>>;
  /** Events in one request. 100 by default. */
  maxBatch?: number;
  /** While this many are waiting, new ones are dropped. 5,000 by default. */
  maxQueued?: number;
  /** How long an event waits for others to join it. 1 s by default. */
  flushMs?: number;
  /** For each request, and for `close`. 5 s by default. */
  timeoutMs?: number;
  /** Hears of each batch that is given up. */
  onError?(error: KeelsonError): void;
}

const ATTEMPTS = 3;

/** Posts `{ events, dropped }` to a collector, one request at a time. `dropped` counts those lost since the last. */
export function httpTraceSink(options: HttpTraceSinkOptions): Required<TraceSink> {
  const { maxBatch = 100, maxQueued = 5000, flushMs = 1000, timeoutMs = 5000, onError } = options;
  checkCounts("httpTraceSink", { maxBatch, maxQueued, flushMs, timeoutMs });
  const url = checkHttpUrl(options.url, "httpTraceSink: url", "invalid_config");
  const headers = checkHeaders({ "content-type": "application/json", ...options.headers }, "httpTraceSink");
  const closed = new AbortController();
  const queue: TraceEvent[] = [];
  let dropped = 0;
  let timer: NodeJS.Timeout | undefined;
  let sending: Promise<void> | undefined;

  /** Resolves to what went wrong, if anything. */
  async function post(body: string, attempt = 1): Promise<string | undefined> {
    const { signal, release } = deadline("The collector", timeoutMs, closed.signal);
    let problem: string;
    try {
      // A redirect would carry the headers to another host.
      const reply = await fetch(url, { method: "POST", headers, body, signal, redirect: "manual" });
      await reply.body?.cancel();
      if (reply.ok) return undefined;
      problem = `it answered ${reply.status}`;
      if (!isPassingStatus(reply.status)) return problem;
    } catch (error) {
      problem = describeNetworkError(error);
    } finally {
      release();
    }
    if (attempt === ATTEMPTS || closed.signal.aborted) return problem;
    await sleep(flushMs * attempt, undefined, { signal: closed.signal }).catch(() => {});
    return post(body, attempt + 1);
  }

  async function sendAll(): Promise<void> {
    while (queue.length > 0 && !closed.signal.aborted) {
      const batch = { events: queue.splice(0, maxBatch), dropped };
      const problem = await post(JSON.stringify(batch));
      dropped += problem ? batch.events.length : -batch.dropped;
      if (!problem) continue;
      const message = `${batch.events.length} trace events did not reach ${url.origin}: ${problem}.`;
      onError?.(new KeelsonError("provider_unavailable", message));
    }
  }

  function flush(): Promise<void> {
    clearTimeout(timer);
    timer = undefined;
    sending ??= sendAll()
      .catch(() => {})
      .finally(() => (sending = undefined));
    return sending;
  }

  return {
    write(event): void {
      if (queue.length >= maxQueued) dropped++;
      else queue.push(event);
      if (queue.length >= maxBatch) void flush();
      else timer ??= setTimeout(flush, flushMs).unref();
    },
    async close(): Promise<void> {
      const limit = setTimeout(() => closed.abort(), timeoutMs);
      await flush();
      clearTimeout(limit);
    },
  };
}
