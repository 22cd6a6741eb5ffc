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
import { mutexOf } from "../locks/keyed-mutex.js";
import { sessionKey, sessionOfKey, sessionPrefix } from "./session-keys.js";
import { type WindowOptions, windowStart } from "./window.js";

const SESSIONS = "sessions";
const FORMAT = 1;
const PAGE = 64;

/** A place between two messages: the entry to start reading at, and how many messages come before the place. */
export interface Place {
  position: number;
  offset: number;
}

export const BEGINNING: Place = { position: 1, offset: 0 };

export interface Summary {
  text: string;
  /** Where the messages that it does not cover begin. */
  rest: Place;
}

/** One write. A summary is an entry too, so that it expires, moves and is deleted with what it sums up. */
interface StoredEntry {
  v: number;
  /** The turn's id, or a random one. */
  id: string;
  /** Never less than that of the entry before, nor than the turn's start, whatever the writers' clocks say. */
  at: number;
  /** How many messages the entries before it hold. */
  offset: number;
  messages: readonly Message[];
  agent?: string;
  summary?: Summary;
  /** The position of the newest summary so far. */
  summaryAt?: number;
}

export type SessionEntry = StoredEntry & { position: number };

/** One session's append-only log. No operation but `from` reads more as the session grows. */
export class SessionLog {
  readonly #storage: Storage;
  readonly #key: string;
  readonly #ttlMs: number | undefined;

  constructor(storage: Storage, session: SessionRef, ttlMs?: number) {
    this.#storage = storage;
    this.#key = sessionKey(SESSIONS, session);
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

  /** Every message from `place` on, each with its own place. */
  async *from(
    place: Place,
    pageSize = PAGE,
  ): AsyncGenerator<{ message: Message; place: Place; agent?: string }> {
    for (let after = place.position - 1; ; ) {
      const page = await this.#storage.read(this.#key, { after, limit: pageSize });
      for (const { position, offset, messages, agent } of page.map(decode)) {
        for (const [index, message] of messages.entries()) {
          if (offset + index >= place.offset)
            yield { message, agent, place: { position, offset: offset + index } };
        }
        after = position;
      }
      if (page.length < pageSize) return;
    }
  }

  async append(messages: readonly Message[], { turn, agentName }: MemoryWriteOptions): Promise<void> {
    const id = turn?.id ?? randomUUID();
    await this.#extend(async (newest) => {
      if (turn && newest && (await this.#holds(turn, newest))) return undefined;
      return { id, at: Math.max(Date.now(), turn?.startedAt ?? 0), messages, agent: agentName };
    });
  }

  /** Adds a summary of the log as it stood at `basis`, unless it has since been cleared or summarised. */
  async appendSummary(summary: Summary, basis: SessionEntry): Promise<void> {
    await this.#extend(async (newest) => {
      if (!newest || newest.summaryAt !== basis.summaryAt) return undefined;
      if ((await this.at(basis.position))?.id !== basis.id) return undefined;
      return { id: randomUUID(), at: Date.now(), messages: [], summary, summaryAt: newest.position + 1 };
    });
  }

  drop(): Promise<void> {
    return this.#storage.drop(this.#key);
  }

  #extend(
    next: (newest: SessionEntry | undefined) => Promise<Omit<StoredEntry, "v" | "offset"> | undefined>,
  ): Promise<void> {
    return mutexOf(this.#storage).run(this.#key, async () => {
      // A conflict means that another process got its write in, so the session as a whole always advances.
      for (let conflicts = 0; ; conflicts++) {
        const newest = await this.newest();
        const fields = await next(newest);
        if (!fields) return;
        const entry: StoredEntry = {
          v: FORMAT,
          summaryAt: newest?.summaryAt,
          ...fields,
          at: Math.max(fields.at, newest?.at ?? 0),
          offset: messageCount(newest),
        };
        try {
          await this.#storage.append(this.#key, [entry], {
            ifLast: newest?.position ?? 0,
            ttlMs: this.#ttlMs,
          });
          return;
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
  const prefix = sessionPrefix(SESSIONS, sessionId, owner);
  for await (const { key } of paginate((page) => storage.listLogs(prefix, page))) yield sessionOfKey(key);
}

export function messageCount(newest: SessionEntry | undefined): number {
  return newest ? newest.offset + newest.messages.length : 0;
}

function decode({ position, value }: LogEntry): SessionEntry {
  return { ...checkFormat<StoredEntry>(value, FORMAT, "A stored session"), position };
}
