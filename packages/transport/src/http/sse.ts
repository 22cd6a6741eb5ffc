import type { Response } from "express";

// Proxies commonly close a connection that has been silent for 30 seconds or more.
const HEARTBEAT_MS = 15_000;

/** Fires when the client has gone, or the reply is complete. */
export function closeSignal(response: Response): AbortSignal {
  const controller = new AbortController();
  if (response.destroyed) controller.abort();
  else response.once("close", () => controller.abort());
  return controller.signal;
}

export function openEventStream(response: Response): void {
  response.writeHead(200, {
    "Content-Type": "text/event-stream",
    // These keep compression middleware and nginx from holding events back.
    "Cache-Control": "no-cache, no-transform",
    "X-Accel-Buffering": "no",
  });
  response.flushHeaders();
  sendHeartbeats(response);
}

/** Writes a comment now and then, from when the headers are sent until the stream closes. */
export function sendHeartbeats(response: Response): void {
  if (response.destroyed) return;
  const timer = setInterval(() => {
    if (response.headersSent && !response.writableEnded && !response.writableNeedDrain) {
      response.write(": heartbeat\n\n");
    }
  }, HEARTBEAT_MS).unref();
  response.once("close", () => clearInterval(timer));
}

/** Resolves when the socket can take more, so that a slow reader's events wait in the log and not in memory. */
export async function writeEvent(
  response: Response,
  data: unknown,
  fields: { id?: number; event?: string } = {},
): Promise<void> {
  if (response.destroyed) return;
  const head = Object.entries(fields).map(([name, value]) => `${name}: ${value}\n`);
  response.write(`${head.join("")}data: ${JSON.stringify(data)}\n\n`);
  await drained(response);
}

export async function drained(response: Response): Promise<void> {
  if (!response.writableNeedDrain || response.destroyed) return;
  await new Promise<void>((resolve) => {
    const done = (): void => {
      response.off("drain", done).off("close", done);
      resolve();
    };
    response.on("drain", done).on("close", done);
  });
}
