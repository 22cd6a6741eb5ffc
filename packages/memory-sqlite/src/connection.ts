import { resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import {
  checkCounts,
  errorMessage,
  isKeelsonError,
  KeelsonError,
  LONGEST_TIMER_MS,
} from "@keelson/contracts";
import { isBusy } from "./driver.js";
import { IN_MEMORY, openDatabase } from "./open-database.js";
import type { Queries } from "./queries.js";
import type { Schema } from "./schema.js";

export interface SqliteOptions {
  /** How long a call waits for another process's lock before it throws `storage_unavailable`. Default 15000. */
  busyTimeoutMs?: number;
  /** How often expired data is reclaimed, and deleted data cleared from the write-ahead log. Default 30000. */
  sweepIntervalMs?: number;
}

type Work<Result> = (queries: Queries) => Result;

const LONGEST_PAUSE_MS = 16;

/** Opens the file on first use, and waits for other processes' locks without blocking the event loop. */
export class Connection {
  readonly #path: string;
  readonly #schema: Schema;
  readonly #reclaim: Work<boolean> | undefined;
  readonly #busyTimeoutMs: number;
  readonly #sweepIntervalMs: number;
  #queries: Queries | undefined;
  #sweepTimer: NodeJS.Timeout | undefined;
  #writes: Promise<unknown> = Promise.resolve();
  #hasWritten = false;
  #closed: Promise<void> | undefined;

  /** `reclaim` removes one batch of expired data, and returns whether it found any. */
  constructor(path: string, options: SqliteOptions, schema: Schema, reclaim?: Work<boolean>) {
    if (typeof path !== "string" || path.trim() === "") {
      throw new KeelsonError(
        "invalid_config",
        'SQLite needs the path of a file, such as "agents.db", or ":memory:".',
      );
    }
    const { busyTimeoutMs = 15_000, sweepIntervalMs = 30_000 } = options;
    checkCounts("SQLite", { busyTimeoutMs, sweepIntervalMs });
    this.#path = path === IN_MEMORY ? path : resolve(path);
    this.#schema = schema;
    this.#reclaim = reclaim;
    this.#busyTimeoutMs = busyTimeoutMs;
    this.#sweepIntervalMs = sweepIntervalMs;
  }

  /** With a write-ahead log, a read does not wait for writers. */
  read<Result>(work: Work<Result>): Promise<Result> {
    return this.#retry(performance.now(), () => {
      this.#checkOpen();
      return work(this.#open());
    });
  }

  /** Runs `work` as one transaction. Writes take turns, so they keep their order and only one polls the lock. */
  async write<Result>(work: Work<Result>): Promise<Result> {
    this.#checkOpen();
    const calledAt = performance.now();
    const result = this.#writes.then(() =>
      this.#retry(calledAt, () => {
        this.#hasWritten = true;
        return this.#open().transaction("IMMEDIATE", work);
      }),
    );
    this.#writes = result.catch(() => {});
    return result;
  }

  /** Lets the writes that were already called finish first. */
  close(): Promise<void> {
    this.#closed ??= this.#writes.then(() => {
      clearTimeout(this.#sweepTimer);
      if (!this.#queries) return;
      this.#attempt((queries) => this.#clearWriteAheadLog(queries));
      this.#queries.database.close();
    });
    return this.#closed;
  }

  #checkOpen(): void {
    if (this.#closed) throw new KeelsonError("storage_unavailable", "The SQLite database was closed.");
  }

  #open(): Queries {
    if (!this.#queries) {
      this.#queries = openDatabase(this.#path, this.#schema);
      // At once, as a short-lived process never sees the timer fire.
      this.#sweep();
    }
    return this.#queries;
  }

  async #retry<Result>(calledAt: number, attempt: () => Result): Promise<Result> {
    for (let pause = 1; ; pause = Math.min(pause * 2, LONGEST_PAUSE_MS)) {
      try {
        return attempt();
      } catch (cause) {
        if (isKeelsonError(cause)) throw cause;
        if (!isBusy(cause)) {
          throw new KeelsonError("storage_unavailable", `SQLite failed: ${errorMessage(cause)}.`, { cause });
        }
        if (performance.now() - calledAt >= this.#busyTimeoutMs) {
          const message = `Another connection kept the SQLite database locked for ${this.#busyTimeoutMs} ms.`;
          throw new KeelsonError("storage_unavailable", message, { cause });
        }
      }
      await sleep(Math.random() * pause);
    }
  }

  #sweep(): void {
    const foundAny = this.#attempt((queries) => {
      if (this.#reclaim?.(queries)) {
        this.#hasWritten = true;
        return true;
      }
      this.#clearWriteAheadLog(queries);
      return false;
    });
    // The pause between batches gives other processes a turn at the lock.
    const delay = foundAny ? LONGEST_PAUSE_MS : Math.min(this.#sweepIntervalMs, LONGEST_TIMER_MS);
    this.#sweepTimer = setTimeout(() => this.#sweep(), delay).unref();
  }

  /** `secure_delete` zeroes deleted data in the file, but older copies of its pages stay in this log. */
  #clearWriteAheadLog(queries: Queries): void {
    if (!this.#hasWritten) return;
    this.#hasWritten = queries.get<{ busy: number }>("PRAGMA wal_checkpoint(TRUNCATE)")?.busy === 1;
  }

  /** Housekeeping never waits or throws. It runs again later, and a lasting fault shows in the callers' own calls. */
  #attempt<Result>(work: Work<Result>): Result | undefined {
    try {
      return this.#queries && work(this.#queries);
    } catch {
      return undefined;
    }
  }
}
