import { checkFormat, createRedactor, errorMessage, KeelsonError } from "@keelson/contracts";
import { Documents } from "./documents.js";
import { type Collections, FORMAT } from "./layout.js";
import type { Settings } from "./options.js";
import { Sweeper } from "./sweeper.js";

/** Connects and checks the format on first use, and keeps the driver's errors and delays from callers. */
export class Connection {
  readonly #settings: Settings;
  readonly #collections: Collections;
  readonly #sweeper: Sweeper;
  readonly #calls = new Set<Promise<unknown>>();
  #opened: Promise<void> | undefined;
  #closed: Promise<void> | undefined;

  constructor(settings: Settings) {
    this.#settings = settings;
    this.#collections = {
      records: this.#documents("records"),
      logs: this.#documents("logs"),
      entries: this.#documents("entries"),
    };
    this.#sweeper = new Sweeper(this.#collections, settings.sweepIntervalMs);
  }

  async run<Result>(work: (collections: Collections) => Promise<Result>): Promise<Result> {
    if (this.#closed) throw new KeelsonError("storage_unavailable", "The MongoDB storage was closed.");
    this.#opened ??= this.#open().catch((error: unknown) => {
      this.#opened = undefined;
      throw error;
    });
    const call = this.#opened.then(() => work(this.#collections));
    this.#calls.add(call);
    try {
      return await call;
    } finally {
      this.#calls.delete(call);
    }
  }

  /** Lets the calls that were already made finish first. */
  close(): Promise<void> {
    const { client, ownsClient } = this.#settings;
    this.#closed ??= Promise.allSettled([...this.#calls, this.#sweeper.stop()]).then(async () => {
      // The driver says goodbye to the server, which may be gone.
      if (ownsClient) await this.#send(() => client.close()).catch(() => {});
    });
    return this.#closed;
  }

  async #open(): Promise<void> {
    const { client, database } = this.#settings;
    // A client whose first connection failed does not try again by itself.
    await this.#send(() => client.connect());
    const meta = this.#documents<{ _id: string; v: number }>("meta");
    let format = await meta.findOne({ _id: "format" });
    if (!format) {
      // The marker comes last, so the next process finishes a set-up that was cut short.
      await this.#collections.records.createIndex("expiresAt");
      await this.#collections.logs.createIndex("expiresAt");
      await meta.insertMissing([{ _id: "format", v: FORMAT }]);
      format = await meta.findOne({ _id: "format" });
    }
    checkFormat(format, FORMAT, `The MongoDB database ${database}`);
    this.#sweeper.start();
  }

  #documents<Stored extends { _id: string }>(name: string): Documents<Stored> {
    const { client, database, collectionPrefix } = this.#settings;
    const chosen = client.options.writeConcern;
    // Whatever the client prefers, reads must see finished writes, and writes must report what they matched.
    const collection = client.db(database).collection(collectionPrefix + name, {
      readPreference: "primary",
      readConcern: { level: "local" },
      writeConcern: { ...chosen, w: chosen?.w || "majority" },
      raw: false,
      promoteValues: true,
      promoteLongs: true,
      useBigInt64: false,
    });
    return new Documents(collection, (command) => this.#send(command));
  }

  async #send<Result>(command: () => Promise<Result>): Promise<Result> {
    const { timeoutMs } = this.#settings;
    let timer: NodeJS.Timeout | undefined;
    const late = new Promise<never>((_, reject) => {
      timer = setTimeout(() => reject(new Error(`no answer in ${timeoutMs} ms`)), timeoutMs);
    });
    try {
      return await Promise.race([command(), late]);
    } catch (error) {
      throw this.#unavailable(error);
    } finally {
      clearTimeout(timer);
    }
  }

  /** The cause is a copy, as the driver's errors lead to its whole topology and to the documents that were sent. */
  #unavailable(error: unknown): KeelsonError {
    const password = this.#settings.client.options.credentials?.password;
    const message = createRedactor([password], { mask: "***", insideWords: true })(errorMessage(error));
    const { name, code } = error as { name?: string; code?: unknown };
    const cause = Object.assign(new Error(message), { name, code });
    return new KeelsonError("storage_unavailable", `MongoDB failed: ${message.replace(/\.$/, "")}.`, {
      cause,
    });
  }
}
