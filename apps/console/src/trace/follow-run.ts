import type { LoggedEvent } from "@keelson/contracts";
import { createParser } from "eventsource-parser";
import { ApiError, open, path } from "../api/request";

const FINAL = new Set(["run.completed", "run.failed", "run.canceled"]);
const LONGEST_WAIT_MS = 5000;

interface Listener {
  onEvents(events: LoggedEvent[]): void;
  onConnection(isUp: boolean): void;
}

/**
 * Reads a run's log from its start to its final event, and picks it up again when the connection drops.
 * EventSource would do that too, but it cannot send a token.
 */
export async function followRun(runId: string, listener: Listener, signal: AbortSignal): Promise<void> {
  let lastId = 0;
  for (let failures = 0; !signal.aborted; failures++) {
    try {
      const headers = { "last-event-id": String(lastId) };
      const response = await open(path`/api/runs/${runId}/events`, { headers, signal });
      listener.onConnection(true);
      let hasEnded = false;
      for await (const events of batchesOf(response)) {
        listener.onEvents(events);
        lastId = events.at(-1)?.id ?? lastId;
        hasEnded ||= events.some(({ type }) => FINAL.has(type));
        failures = 0;
      }
      if (hasEnded) return;
    } catch (error) {
      if (signal.aborted) return;
      if (error instanceof ApiError && !error.mayPass) throw error;
    }
    listener.onConnection(false);
    await new Promise((resolve) => setTimeout(resolve, Math.min(250 * 2 ** failures, LONGEST_WAIT_MS)));
  }
}

async function* batchesOf({ body }: Response): AsyncGenerator<LoggedEvent[]> {
  const ready: LoggedEvent[] = [];
  const parser = createParser({
    onEvent({ data }): void {
      const event: LoggedEvent | { type: "stream.failed" } = JSON.parse(data);
      if (event.type !== "stream.failed") ready.push(event);
    },
  });
  const reader = body?.pipeThrough(new TextDecoderStream()).getReader();
  for (let chunk = await reader?.read(); chunk && !chunk.done; chunk = await reader?.read()) {
    parser.feed(chunk.value);
    if (ready.length > 0) yield ready.splice(0);
  }
}
