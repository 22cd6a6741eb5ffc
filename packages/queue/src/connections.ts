import { errorMessage, KeelsonError } from "@keelson/contracts";
import { Redis, type RedisOptions } from "ioredis";

const LONGEST_RECONNECT_MS = 1000;

/** The connections to one Redis server. They reconnect for ever, and an outage is reported once, not for each attempt. */
export class Connections {
  readonly #url: string;
  readonly #onError: (error: KeelsonError) => void;
  readonly #open = new Set<Redis>();
  #isReported = false;

  constructor(url: string, onError: (error: KeelsonError) => void) {
    this.#url = checkUrl(url);
    this.#onError = onError;
  }

  /** With `waits`, a command waits out an outage, as a blocking one must. Without, it fails at once. */
  open({ waits }: { waits: boolean }): Redis {
    const retryStrategy = (attempt: number): number => Math.min(attempt * 100, LONGEST_RECONNECT_MS);
    const options: RedisOptions = waits
      ? { maxRetriesPerRequest: null }
      : { maxRetriesPerRequest: 0, enableOfflineQueue: false };
    return this.#adopt(new Redis(this.#url, { ...options, retryStrategy, disconnectTimeout: 100 }));
  }

  /** The driver's message names the address, and never the password. */
  report(error: unknown): void {
    if (this.#isReported || this.#open.size === 0) return;
    this.#isReported = true;
    this.#onError(unavailable(errorMessage(error)));
  }

  /** A Redis that was only slow never reconnects, and its next outage must be reported too. */
  recovered(): void {
    this.#isReported = false;
  }

  close(): void {
    for (const client of this.#open) client.disconnect();
    this.#open.clear();
  }

  /** Libraries open further connections by duplicating one, and would leave those unheard and unclosed. */
  #adopt(client: Redis): Redis {
    const duplicate = client.duplicate.bind(client) as (options?: RedisOptions) => Redis;
    Object.assign(client, { duplicate: (options?: RedisOptions): Redis => this.#adopt(duplicate(options)) });
    this.#open.add(client);
    return client.on("error", (error) => this.report(error)).on("ready", () => this.recovered());
  }
}

export function unavailable(reason: string): KeelsonError {
  return new KeelsonError("storage_unavailable", `The queue's Redis is unavailable: ${reason}`);
}

/** The driver would guess at what is missing, and could take a part of the password for the host. */
function checkUrl(text: string): string {
  const url = typeof text === "string" ? URL.parse(text.trim()) : null;
  if (
    url?.hostname &&
    /^rediss?:$/.test(url.protocol) &&
    /^(\/\d*)?$/.test(url.pathname) &&
    !/#|\?[^=]*@/.test(url.href)
  )
    return url.href;
  throw new KeelsonError(
    "invalid_config",
    "The queue's url has the form redis://user:password@host:port/0, with any / ? # or % in the password percent-encoded.",
  );
}
