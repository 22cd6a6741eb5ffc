import { isDeepStrictEqual } from "node:util";
import {
  type Caller,
  checkFormat,
  encodeValue,
  isKeelsonError,
  type LifecycleEvent,
  type LogEntry,
  type LoggedEvent,
  type OwnerScope,
  RUNS,
  type RunEvent,
  type SessionRef,
  type Storage,
  storageKey,
} from "@keelson/contracts";
import { runRow } from "../index/rows.js";
import type { RunIndex } from "../index/run-index.js";
import type { RunnableMark } from "../runnable-finder.js";
import { isSettled, type QueuedEvent } from "./run-state.js";

const FORMAT = 1;
const PAGE = 100;

/** The `worker` of a run that waits in the queue. */
export const UNCLAIMED = "unclaimed";

/** An event and when it happened. Its id is its position in the log. */
export interface Entry {
  event: RunEvent | LifecycleEvent;
  at: number;
  /** The process that answers for the run after this entry. A run that is waiting for a person has none. */
  worker?: string;
  /** On the first entry: the providers for which the caller sent keys, which are themselves never stored. */
  keyed?: string[];
  /** On the first entry: what the key does not say of the caller. It is in no event, so no reader sees it. */
  caller?: Pick<Caller, "roles" | "locals">;
  /** On the first entry: whether the turn goes into a history. An earlier release did not say. */
  hasHistory?: boolean;
  /** On the first entry. */
  runnable?: RunnableMark;
  /** On the first entry: what middleware answered in the Runnable's place. */
  answer?: string;
  /** On the first entry: if its process dies, another goes on with it. */
  durable?: boolean;
  /** Tells two equal entries apart, so that of two who give the same answer at once only one is told that it counted. */
  nonce?: string;
}

export type NewestEntry = Entry & { id: number };

type StoredEntry = Entry & { v: number };

/** Which run an event belongs to. */
export interface RunSubject extends Pick<QueuedEvent, "runId" | "sessionId" | "kind" | "name"> {
  userId: string | undefined;
  orgId?: string;
}

/** It is called in the middle of a run, so it must be quick. What it throws is ignored. */
export type RunObserver = (event: LoggedEvent, run: RunSubject) => void;

/** What the logs of all owners share. */
export interface RunStore {
  storage: Storage;
  retentionMs: number | undefined;
  observers: ReadonlySet<RunObserver>;
  index?: RunIndex;
  /** Called when a run has ended or begins to wait. */
  onSettled?(session: SessionRef): void;
}

export function runsPrefix(owner: OwnerScope): string {
  return RUNS.key(owner);
}

/** One run's stored events. Every append names the position that it follows, which fences off a stale writer. */
export class RunLog {
  readonly key: string;
  readonly runId: string;
  readonly owner: OwnerScope;
  readonly #storage: Storage;
  readonly #store: RunStore;
  #first: Entry | undefined;
  #notedAfter: number | undefined;

  constructor(store: RunStore, { userId, orgId }: OwnerScope, runId: string) {
    this.owner = { userId, orgId };
    this.key = runsPrefix(this.owner) + storageKey(runId);
    this.runId = runId;
    this.#storage = store.storage;
    this.#store = store;
  }

  /** Tells the index of the event that is to follow `last`. `append` does so by itself, but this can overlap another write. */
  async note(last: number): Promise<void> {
    if (this.#notedAfter !== last) await this.#store.index?.note(this.owner, this.runId, last + 1);
    this.#notedAfter = last;
  }

  /** Safe to repeat after a lost reply. Throws `conflict` if someone else wrote first. */
  async append(entries: readonly Entry[], last: number): Promise<LoggedEvent[]> {
    const values = entries.map((entry): StoredEntry => ({ v: FORMAT, ...entry }));
    const { observers, retentionMs, index, onSettled } = this.#store;
    const first = last === 0 ? entries[0] : observers.size > 0 ? await this.first() : this.#first;
    if (entries.some(needsNote)) await this.note(last);
    try {
      await this.#storage.append(this.key, values, { ifLast: last, ttlMs: retentionMs });
    } catch (error) {
      if (!isKeelsonError(error, "conflict")) throw error;
      if (!(await this.#holds(values, last))) {
        if (this.#notedAfter === last) await index?.withdrawNote(this.owner);
        throw error;
      }
    }
    const events = entries.map((entry, place) => this.#toEvent(entry, last + place + 1));
    this.#first = first;
    const newest = entries.at(-1);
    const row = first && newest && runRow(this.runId, first, newest, last + entries.length);
    if (row) {
      const { sessionId, kind, name } = row;
      const { userId, orgId } = this.owner;
      index?.remember(this.key, row);
      if (isSettled(row)) onSettled?.({ userId, orgId, sessionId });
      announce(observers, events, { userId, orgId, runId: this.runId, sessionId, kind, name });
    }
    return events;
  }

  async read(after: number, limit: number): Promise<LoggedEvent[]> {
    const entries = await this.#storage.read(this.key, { after, limit });
    if (entries[0]?.position === 1) this.#first = decode(entries[0]);
    return entries.map((entry) => this.#toEvent(decode(entry), entry.position));
  }

  async first(): Promise<Entry | undefined> {
    this.#first ??= (await this.#storage.read(this.key, { limit: 1 })).map(decode)[0];
    return this.#first;
  }

  async newest(): Promise<LoggedEvent | undefined> {
    const entry = await this.newestEntry();
    return entry && this.#toEvent(entry, entry.id);
  }

  async newestEntry(): Promise<NewestEntry | undefined> {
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

  /** False if the storage cannot say. */
  isDeleted(): Promise<boolean> {
    return this.#storage.tail(this.key, 1).then(
      (entries) => entries.length === 0,
      () => false,
    );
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

/** The index watches a run that has a process. Of any other, it must be told. */
function needsNote({ event: { type }, worker }: Entry): boolean {
  if (type === "run.canceled") return worker === undefined;
  return type === "run.queued" || type === "input.provided" || type === "run.resumed";
}

function announce(observers: Iterable<RunObserver>, events: readonly LoggedEvent[], run: RunSubject): void {
  for (const observer of observers) {
    // A faulty observer, which may be async, must neither stop the run nor crash the process.
    for (const event of events) new Promise((resolve) => resolve(observer(event, run))).catch(() => {});
  }
}

function decode({ value }: LogEntry): Entry {
  return checkFormat<StoredEntry>(value, FORMAT, "A stored run");
}
