import { setTimeout as sleep } from "node:timers/promises";
import { errorMessage, isKeelsonError, KeelsonError } from "@keelson/contracts";
import pg from "pg";
import { type Format, migrate } from "./migrations.js";
import type { Settings } from "./options.js";
import { type Query, Sessions } from "./sessions.js";

// A serialization failure and a deadlock. Either way the statement changed nothing.
const TRY_AGAIN = ["40001", "40P01"];
const UNDEFINED_TABLE = "42P01";
const FIRST_SWEEP_MS = 1000;

/** One format's tables, which are migrated on first use. */
export class Database {
  /** Quoted. */
  readonly schema: string;
  readonly #settings: Settings;
  readonly #sweep: (() => Promise<boolean>) | undefined;
  readonly #format: Format;
  readonly #sessions: Sessions;
  readonly #running = new Set<Promise<unknown>>();
  #opened: Promise<{ isUtf8: boolean }> | undefined;
  #closed: Promise<void> | undefined;
  #sweeper: NodeJS.Timeout | undefined;

  /** Once the tables are open, `sweep` runs now and then, each time until it resolves to false. */
  constructor(settings: Settings, format: Format, sweep?: () => Promise<boolean>) {
    this.schema = pg.escapeIdentifier(settings.schema);
    this.#settings = settings;
    this.#sweep = sweep;
    this.#format = format;
    this.#sessions = new Sessions(settings);
  }

  /** Each statement is a transaction of its own. JSON text must pass through `fit` on its way in. */
  async run<Result>(work: (query: Query, fit: (json: string) => string) => Promise<Result>): Promise<Result> {
    if (this.#closed) throw new KeelsonError("storage_unavailable", "The PostgreSQL store was closed.");
    const running = this.#open().then(({ isUtf8 }) =>
      this.#sessions.run((query) => work(retrying(query), isUtf8 ? String : toAscii)),
    );
    this.#running.add(running);
    try {
      return await running;
    } catch (error) {
      // The database may have been replaced by an empty one.
      if (codeOf(error) === UNDEFINED_TABLE) this.#opened = undefined;
      throw isKeelsonError(error) ? error : unavailable(error);
    } finally {
      this.#running.delete(running);
    }
  }

  query<Row>(text: string, ...values: unknown[]): Promise<Row[]> {
    return this.run((query) => query<Row>(text, ...values));
  }

  close(): Promise<void> {
    clearTimeout(this.#sweeper);
    this.#closed ??= Promise.allSettled(this.#running).then(() => this.#sessions.close());
    return this.#closed;
  }

  #open(): Promise<{ isUtf8: boolean }> {
    this.#opened ??= this.#sessions
      .run(async (query) => {
        await migrate(query, this.#format, this.#settings.schema);
        const [row] = await query<{ server_encoding: string }>("SHOW server_encoding");
        // Early the first time, for a process that does not live through a whole interval.
        if (!this.#sweeper) this.#sweepIn(Math.min(FIRST_SWEEP_MS, this.#settings.sweepIntervalMs));
        return { isUtf8: row?.server_encoding === "UTF8" };
      })
      .catch((error: unknown) => {
        this.#opened = undefined;
        throw error;
      });
    return this.#opened;
  }

  #sweepIn(delayMs: number): void {
    const sweep = this.#sweep;
    if (!sweep || this.#closed) return;
    this.#sweeper = setTimeout(async () => {
      // A failure waits for the next interval. Between batches, nothing holds the process.
      const hasMore = await sweep().catch(() => false);
      this.#sweepIn(hasMore ? 0 : this.#settings.sweepIntervalMs);
    }, delayMs).unref();
  }
}

/** The same JSON in characters that every encoding has. */
export function toAscii(json: string): string {
  return json.replace(/[^ -~\n]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

/** The session's time limit bounds the attempts. */
function retrying(query: Query): Query {
  return async <Row>(text: string, ...values: unknown[]): Promise<Row[]> => {
    for (let attempt = 0; ; attempt++) {
      try {
        return await query<Row>(text, ...values);
      } catch (error) {
        if (!TRY_AGAIN.includes(codeOf(error) ?? "")) throw error;
        await sleep(Math.random() * Math.min(2 ** attempt, 50));
      }
    }
  };
}

function codeOf(error: unknown): string | undefined {
  return (error as { code?: string } | undefined)?.code;
}

/** The cause is a copy: the driver's own errors can hold its client, the URL or a row. */
function unavailable(error: unknown): KeelsonError {
  const reason = errorMessage(error);
  const cause = Object.assign(new Error(reason), { code: codeOf(error) });
  const isForPassword = reason.includes("client password must be");
  const message = `PostgreSQL failed: ${isForPassword ? "it asks for a password, and none was given" : reason}`;
  return new KeelsonError("storage_unavailable", message, { cause });
}
