import { type IncomingMessage, request } from "node:http";
import { json } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import type { RunEvent } from "./evidence.js";
import { chance, pick } from "./random.js";

export interface ApiOptions {
  seed: number;
  user: string;
  /** Also those that are down or paused, as behind a load balancer that has not noticed yet. */
  replicas: readonly { url: string }[];
  /** Ends all retrying. */
  signal: AbortSignal;
}

const PATIENCE_MS = 5000;
const RETRY_MS = 100;

/** One user's client, which sends each attempt to any replica. */
export class Api {
  readonly #options: ApiOptions;
  #attempts = 0;

  constructor(options: ApiOptions) {
    this.#options = options;
  }

  /** Tries until a replica answers with something other than "try again". A body makes it a POST. */
  async call<Body>(path: string, body?: object, headers = {}): Promise<{ status: number; body: Body }> {
    for (; ; await sleep(RETRY_MS)) {
      this.#options.signal.throwIfAborted();
      try {
        const response = await this.#send(path, headers, body);
        const reply = { status: response.statusCode ?? 0, body: (await json(response)) as Body };
        if (reply.status !== 503 && reply.status !== 429) return reply;
      } catch {
        // The replica is dead or paused.
      }
    }
  }

  /** The events that one connection brings. It returns true if the server ended the stream in good order. */
  async *events(runId: string, after: number): AsyncGenerator<RunEvent, boolean> {
    this.#options.signal.throwIfAborted();
    try {
      const response = await this.#send(`/runs/${runId}/events`, { "last-event-id": String(after) });
      if (response.statusCode !== 200) throw new Error(JSON.stringify(await json(response)));
      let pending = "";
      for await (const text of response.setEncoding("utf8")) {
        const frames = (pending + text).split("\n\n");
        pending = frames.pop() ?? "";
        for (const [, id, data = ""] of frames.flatMap((frame) => [
          ...frame.matchAll(/^id: (\d+)\ndata: (.*)/g),
        ])) {
          const event = { ...JSON.parse(data), id: Number(id) } as RunEvent;
          if (event.type === "stream.failed") throw new Error(event.error?.message);
          yield event;
        }
      }
      return true;
    } catch {
      await sleep(RETRY_MS);
      return false;
    }
  }

  /** All that follows `after` in a run that has ended, from one unbroken connection. */
  async replay(runId: string, after: number): Promise<RunEvent[]> {
    for (;;) {
      const [stream, events] = [this.events(runId, after), [] as RunEvent[]];
      let next = await stream.next();
      for (; !next.done; next = await stream.next()) events.push(next.value);
      if (next.value) return events;
    }
  }

  /** On node:http, so that every wait is tied to a socket, and ends when that closes or falls silent. */
  #send(path: string, more: object, body?: object): Promise<IncomingMessage> {
    const { seed, user, replicas } = this.#options;
    const { url } = pick(replicas, chance(seed, path, user, this.#attempts++));
    const headers = { authorization: `Bearer token-of-${user}`, "content-type": "application/json", ...more };
    return new Promise((resolve, reject) => {
      const options = { method: body ? "POST" : "GET", headers, timeout: PATIENCE_MS };
      const sent = request(`${url}/api${path}`, options, resolve).on("error", reject);
      sent.on("timeout", () => sent.destroy()).end(JSON.stringify(body));
    });
  }
}
