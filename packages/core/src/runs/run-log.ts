import { isDeepStrictEqual } from "node:util";
import {
  checkFormat,
  encodeValue,
  isKeelsonError,
  type LifecycleEvent,
  type LogEntry,
  type LoggedEvent,
  ownerSegment,
  type RunEvent,
  type Storage,
  storageKey,
} from "@keelson/contracts";

const FORMAT = 1;
const PAGE = 100;

/** An event and when it happened. Its id is its position in the log. */
export interface Entry {
  event: RunEvent | LifecycleEvent;
  at: number;
  /** The process that answers for the run after this entry. A run that is waiting for a person has none. */
  worker?: string;
  /** On the first entry: the providers for which the caller sent keys, which are themselves never stored. */
  keyed?: string[];
  /** Tells two equal entries apart, so that of two who give the same answer at once only one is told that it counted. */
  nonce?: string;
}

type StoredEntry = Entry & { v: number };

export function runsPrefix(userId: string | undefined): string {
  return storageKey("runs", ownerSegment(userId));
}

/** One run's stored events. Every append names the position that it follows, which fences off a stale writer. */
export class RunLog {
  readonly key: string;
  readonly runId: string;
  readonly #storage: Storage;
  readonly #ttlMs: number | undefined;

  constructor(storage: Storage, userId: string | undefined, runId: string, ttlMs: number | undefined) {
    this.key = runsPrefix(userId) + storageKey(runId);
    this.runId = runId;
    this.#storage = storage;
    this.#ttlMs = ttlMs;
  }

  /** Safe to repeat after a lost reply. Throws `conflict` if someone else wrote first. */
  async append(entries: readonly Entry[], last: number): Promise<LoggedEvent[]> {
    const values = entries.map((entry): StoredEntry => ({ v: FORMAT, ...entry }));
    try {
      await this.#storage.append(this.key, values, { ifLast: last, ttlMs: this.#ttlMs });
    } catch (error) {
      if (!isKeelsonError(error, "conflict") || !(await this.#holds(values, last))) throw error;
    }
    return entries.map((entry, index) => this.#toEvent(entry, last + index + 1));
  }

  async read(after: number, limit: number): Promise<LoggedEvent[]> {
    const entries = await this.#storage.read(this.key, { after, limit });
    return entries.map((entry) => this.#toEvent(decode(entry), entry.position));
  }

  async first(): Promise<Entry | undefined> {
    return (await this.#storage.read(this.key, { limit: 1 })).map(decode)[0];
  }

  async newest(): Promise<LoggedEvent | undefined> {
    const entry = await this.newestEntry();
    return entry && this.#toEvent(entry, entry.id);
  }

  async newestEntry(): Promise<(Entry & { id: number }) | undefined> {
    const [entry] = await this.#storage.tail(this.key, 1);
    return entry && { ...decode(entry), id: entry.position };
  }

  /** Every event, oldest first. */
  async *all(): AsyncGenerator<LoggedEvent> {
    for (let after = 0; ; after += PAGE) {
      const events = await this.read(after, PAGE);
      yield* events;
      if (events.length < PAGE) return;
    }
  }

  drop(): Promise<void> {
    return this.#storage.drop(this.key);
  }

  async #holds(values: readonly StoredEntry[], after: number): Promise<boolean> {
    const found = await this.#storage.read(this.key, { after, limit: values.length });
    return isDeepStrictEqual(
      found.map((entry) => entry.value),
      JSON.parse(encodeValue(values)),
    );
  }

  #toEvent({ event, at }: Entry, id: number): LoggedEvent {
    return { ...event, id, runId: this.runId, at };
  }
}

function decode({ value }: LogEntry): Entry {
  return checkFormat<StoredEntry>(value, FORMAT, "A stored run");
}
