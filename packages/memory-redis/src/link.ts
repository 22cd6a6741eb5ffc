import { Redis } from "ioredis";
import type { RedisClient } from "./options.js";

/** The way to a server: a client that the user looks after, or a connection of our own. */
export interface Link {
  /** `command` may be sent twice. */
  send(command: (client: RedisClient) => Promise<unknown>): Promise<unknown>;
  /** Hears that a call got no answer in time, and returns the reason if it knows one. */
  timedOut(): Error | undefined;
  close(): void;
}

const troubles = new WeakMap<RedisClient, { error?: Error }>();

export function borrowedLink(client: RedisClient): Link {
  const trouble = troubles.get(client) ?? {};
  // One pair of listeners, however many stores share the client. With none, ioredis prints every error.
  if (!troubles.has(client)) {
    troubles.set(client, trouble);
    client.on("error", (error) => Object.assign(trouble, { error }));
    client.on("ready", () => Object.assign(trouble, { error: undefined }));
  }
  return {
    // A client that gives up says only that it did.
    send: (command) =>
      command(client).catch((error: Error) => {
        throw error.name === "ReplyError" ? error : (trouble.error ?? error);
      }),
    timedOut: () => trouble.error,
    close(): void {},
  };
}

/**
 * Connects when a call needs it. So an outage costs nothing between calls, a call fails at once with the
 * true reason, and the first call after the outage works.
 */
export class OwnLink implements Link {
  readonly #url: string;
  #current: { client: Redis; ready: Promise<void> } | undefined;
  #isClosed = false;

  constructor(url: string) {
    this.#url = url;
  }

  async send(command: (client: RedisClient) => Promise<unknown>, isRetry = false): Promise<unknown> {
    if (this.#isClosed) throw new Error("The connection was closed.");
    if (!this.#current || this.#current.client.status === "end") this.#current = connect(this.#url);
    const { client, ready } = this.#current;
    try {
      await ready;
    } catch (error) {
      this.#discard(client);
      throw error;
    }
    try {
      return await command(client);
    } catch (error) {
      const { name, message } = error as Error;
      // After a failover this server may be a replica, and its name may lead to the new primary.
      if (name === "ReplyError" && !message.includes("READONLY")) throw error;
      const wasGivenUp = abandoned.has(client);
      this.#discard(client);
      if (isRetry || wasGivenUp) throw error;
      return this.send(command, true);
    }
  }

  /** A connection whose other end vanished looks open for minutes. */
  timedOut(): undefined {
    this.#abandon();
  }

  close(): void {
    this.#isClosed = true;
    this.#abandon();
  }

  #abandon(): void {
    if (!this.#current) return;
    abandoned.add(this.#current.client);
    this.#discard(this.#current.client);
  }

  #discard(client: Redis): void {
    if (this.#current?.client === client) this.#current = undefined;
    if (client.status !== "end") client.disconnect();
  }
}

/** The calls that were waiting on one of these must not open another connection. */
const abandoned = new WeakSet<Redis>();

function connect(url: string): { client: Redis; ready: Promise<void> } {
  const client = new Redis(url, {
    lazyConnect: true,
    retryStrategy: null,
    protocol: 2,
    disconnectTimeout: 0,
    maxLoadingRetryTime: 100,
  });
  const ready = new Promise<void>((resolve, reject) => {
    // ioredis only emits a failed SELECT, and would carry on in database 0.
    client.on("error", reject);
    // A call's timer keeps the process alive for as long as it needs the socket.
    client.once("connect", () => client.stream.unref());
    client.connect().then(resolve, reject);
  });
  return { client, ready };
}
