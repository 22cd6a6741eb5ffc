import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import {
  checkFormat,
  isKeelsonError,
  type LogEntry,
  type MemoryWriteOptions,
  type Message,
  type OwnerScope,
  paginate,
  type SessionRef,
  type Storage,
} from "@keelson/contracts";
import { SESSIONS } from "../key-families.js";
import { mutexOf } from "../locks/keyed-mutex.js";
import { sessionKey, sessionOfKey, sessionPrefix } from "./session-keys.js";
import { type WindowOptions, windowStart } from "./window.js";

const FORMAT = 1;
const PAGE = 64;

/** A point between two messages: the entry to start reading at, and how many messages come before it. */
export interface Cursor {
  position: number;
  offset: number;
}

export const BEGINNING: Cursor = { position: 1, offset: 0 };

export interface Summary {
  text: string;
  /** Where the messages that it does not cover begin. */
  rest: Cursor;
}

/** A message's own id, speaker and time. */
export interface Origin {
  id: string;
  name?: string;
  at: number;
}

/** One write. A summary is an entry too, so that it expires, moves and is deleted with what it sums up. */
export interface StoredEntry {
  v: number;
  /** The turn's id, or a random one. */
  id: string;
  /** Never less than that of the entry before, nor than the turn's start, whatever the writers' clocks say. */
  at: number;
  /** How many messages the entries before it hold. */
  offset: number;
  messages: readonly Message[];
  /** For imported messages, one for each. */
  origins?: readonly Origin[];
  agent?: string;
  summary?: Summary;
  /** The position of the newest summary so far. */
  summaryAt?: number;
}

type NewEntry = Omit<StoredEntry, "v" | "offset">;

export type SessionEntry = StoredEntry & { position: number };

/** One session's append-only log. No operation but `entries` and `from` reads more as the session grows. */
export class SessionLog {
  readonly #storage: Storage;
  readonly #key: string;
  readonly #ttlMs: number | undefined;

  constructor(storage: Storage, session: SessionRef, ttlMs?: number) {
    this.#storage = storage;
    this.#key = sessionKey(SESSIONS.name, session);
    this.#ttlMs = ttlMs;
  }

  async newest(): Promise<SessionEntry | undefined> {
    return (await this.#storage.tail(this.#key, 1)).map(decode)[0];
  }

  async at(position: number): Promise<SessionEntry | undefined> {
    const [entry] = await this.#storage.read(this.#key, { after: position - 1, limit: 1 });
    return entry?.position === position ? decode(entry) : undefined;
  }

  /** The newest whole turns that fit `window`, leaving out the session's first `skip` messages. */
  async window(window: WindowOptions, skip = 0): Promise<Message[]> {
    let messages: Message[] = [];
    // A turn has two messages or more, so the first page nearly always covers the window.
    const firstPage = window.maxMessages ? Math.min(Math.ceil(window.maxMessages / 2) + 1, 4 * PAGE) : PAGE;
    for await (const page of this.#backwards(firstPage)) {
      messages = page
        .flatMap((entry) => entry.messages.slice(Math.max(skip - entry.offset, 0)))
        .concat(messages);
      const start = windowStart(messages, window);
      if (start > 0 || (page[0]?.offset ?? 0) <= skip) return messages.slice(start);
    }
    return messages;
  }

  /** Every entry from `position` on. */
  async *entries(position = 1, pageSize = PAGE): AsyncGenerator<SessionEntry> {
    for (let after = position - 1; ; ) {
      const page = await this.#storage.read(this.#key, { after, limit: pageSize });
      yield* page.map(decode);
      if (page.length < pageSize) return;
      after = page.at(-1)?.position ?? after;
    }
  }

  /** Every message from `cursor` on, each with its own cursor. */
  async *from(
    cursor: Cursor,
    pageSize = PAGE,
  ): AsyncGenerator<{ message: Message; origin: Origin; cursor: Cursor; agent?: string }> {
    for await (const entry of this.entries(cursor.position, pageSize)) {
      const { position, offset, messages, agent } = entry;
      for (const [index, message] of messages.entries()) {
        if (offset + index < cursor.offset) continue;
        const { id, at } = originOf(entry, index);
        // An imported message may claim a time after that of its import.
        const origin = { id, at: Math.min(at, entry.at) };
        yield { message, origin, agent, cursor: { position, offset: offset + index } };
      }
    }
  }

  /** Resolves to the new entry, or to nothing if the turn was committed before. */
  append(
    messages: readonly Message[],
    { turn, agentName }: MemoryWriteOptions,
  ): Promise<SessionEntry | undefined> {
    const id = turn?.id ?? randomUUID();
    return this.#extend(async (newest) => {
      if (turn && newest && (await this.#holds(turn, newest))) return [];
      return [{ id, at: Math.max(Date.now(), turn?.startedAt ?? 0), messages, agent: agentName }];
    });
  }

  /** Adds an entry for each turn, all in one write. */
  async appendImported(turns: readonly Pick<StoredEntry, "messages" | "origins">[]): Promise<void> {
    await this.#extend(async () => turns.map((turn) => ({ id: randomUUID(), at: Date.now(), ...turn })));
  }

  /** Adds a summary of the log as it stood at `basis`, unless it has since been cleared or summarised. */
  async appendSummary(summary: Summary, basis: SessionEntry): Promise<void> {
    await this.#extend(async (newest) => {
      if (!newest || newest.summaryAt !== basis.summaryAt) return [];
      if ((await this.at(basis.position))?.id !== basis.id) return [];
      return [{ id: randomUUID(), at: Date.now(), messages: [], summary, summaryAt: newest.position + 1 }];
    });
  }

  drop(): Promise<void> {
    return this.#storage.drop(this.#key);
  }

  #extend(
    next: (newest: SessionEntry | undefined) => Promise<NewEntry[]>,
  ): Promise<SessionEntry | undefined> {
    return mutexOf(this.#storage).run(this.#key, async () => {
      // A conflict means that another process got its write in, so the session as a whole always advances.
      for (let conflicts = 0; ; conflicts++) {
        const newest = await this.newest();
        const entries: StoredEntry[] = [];
        for (const fields of await next(newest)) entries.push(follow(entries.at(-1) ?? newest, fields));
        const last = entries.at(-1);
        if (!last) return undefined;
        try {
          const options = { ifLast: newest?.position ?? 0, ttlMs: this.#ttlMs };
          return { ...last, position: await this.#storage.append(this.#key, entries, options) };
        } catch (error) {
          if (!isKeelsonError(error, "conflict")) throw error;
          await sleep(Math.random() * Math.min(2 ** conflicts, 50));
        }
      }
    });
  }

  async #holds(turn: { id: string; startedAt: number }, newest: SessionEntry): Promise<boolean> {
    if (newest.at < turn.startedAt) return false;
    for await (const page of this.#backwards(4)) {
      if (page.some((entry) => entry.id === turn.id)) return true;
      if (page.some((entry) => entry.at < turn.startedAt)) break;
    }
    return false;
  }

  /** Pages from the newest to the oldest, each in the log's order. */
  async *#backwards(firstSize: number): AsyncGenerator<SessionEntry[]> {
    let page = await this.#storage.tail(this.#key, firstSize);
    for (let size = firstSize; page[0]; size = Math.min(size * 2, 8 * PAGE)) {
      const oldest = page[0].position;
      yield page.map(decode);
      if (oldest === 1) return;
      const after = Math.max(oldest - 1 - size, 0);
      const earlier = await this.#storage.read(this.#key, { after, limit: oldest - 1 - after });
      page = earlier.filter((entry) => entry.position < oldest);
    }
  }
}

/** The stored sessions that `clear` and `entries` address with these arguments. */
export async function* listSessions(
  storage: Storage,
  sessionId?: string,
  owner?: OwnerScope,
): AsyncGenerator<SessionRef> {
  const prefix = sessionPrefix(SESSIONS.name, sessionId, owner);
  for await (const { key } of paginate((page) => storage.listLogs(prefix, page))) yield sessionOfKey(key);
}

function follow(previous: StoredEntry | undefined, fields: NewEntry): StoredEntry {
  const at = Math.max(fields.at, previous?.at ?? 0);
  return { v: FORMAT, summaryAt: previous?.summaryAt, ...fields, at, offset: messageCount(previous) };
}

/** A message that was not imported is named after its turn, which for an agent is the run. */
export function originOf({ id, at, origins }: SessionEntry, index: number): Origin {
  return origins?.[index] ?? { id: `${id}:${index}`, at };
}

export function messageCount(newest: StoredEntry | undefined): number {
  return newest ? newest.offset + newest.messages.length : 0;
}

function decode({ position, value }: LogEntry): SessionEntry {
  return { ...checkFormat<StoredEntry>(value, FORMAT, "A stored session"), position };
}
