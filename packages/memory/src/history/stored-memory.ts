import {
  checkCounts,
  type HistoryPage,
  KeelsonError,
  type MemoryCallOptions,
  type MemoryEntry,
  type MemoryProvider,
  type MemoryReadOptions,
  type MemoryWriteOptions,
  type MemoryWriteResult,
  type Message,
  type OwnerScope,
  ownerOf,
  type SessionRef,
  type Storage,
} from "@keelson/contracts";
import { leaseSession } from "../locks/session-lease.js";
import { checkMessages } from "./check-messages.js";
import { BEGINNING, type Cursor, listSessions, SessionLog } from "./session-log.js";
import { checkWindow, narrowWindow, type WindowOptions } from "./window.js";

export interface StoredMemoryOptions extends WindowOptions {
  storage: Storage;
  /** A session is deleted this long after its last turn. By default it is kept. */
  retentionMs?: number;
  /** How long a session stays locked after the process that was answering on it dies. 5 s by default. */
  lockTtlMs?: number;
}

/**
 * Keeps every turn in a Storage, and shows the model the newest.
 *
 * @example
 * new Agent({ name, model, memory: new StoredMemory({ storage, maxTokens: 20_000 }) });
 */
export class StoredMemory implements MemoryProvider {
  readonly keysByOrg: boolean = true;
  /** Where its sessions are. The name keeps clear of a subclass's own fields. @internal */
  readonly "~storage": Storage;
  readonly #window: WindowOptions;
  readonly #retentionMs: number | undefined;
  readonly #lockTtlMs: number | undefined;

  constructor(options: StoredMemoryOptions) {
    const { storage, retentionMs, lockTtlMs } = options;
    if (typeof storage?.append !== "function") {
      throw new KeelsonError(
        "invalid_config",
        'Memory needs a `storage`, such as new SqliteStorage("agents.db").',
      );
    }
    checkCounts("Memory", { retentionMs, lockTtlMs });
    this["~storage"] = storage;
    this.#window = checkWindow("Memory", options);
    this.#retentionMs = retentionMs;
    this.#lockTtlMs = lockTtlMs;
  }

  async read(options: MemoryReadOptions): Promise<Message[]> {
    return this.#log(options).window(narrowWindow(this.#window, options));
  }

  async write(
    messages: readonly Message[],
    options: MemoryWriteOptions,
  ): Promise<MemoryWriteResult | undefined> {
    checkMessages(messages);
    if (messages.length > 0) await this.#log(options).append(messages, options);
    return undefined;
  }

  async clear(sessionId?: string, owner?: OwnerScope): Promise<void> {
    for await (const session of listSessions(this["~storage"], sessionId, owner))
      await this.#log(session).drop();
  }

  async entries(sessionId?: string, owner?: OwnerScope): Promise<MemoryEntry[]> {
    const entries: MemoryEntry[] = [];
    for await (const session of listSessions(this["~storage"], sessionId, owner)) {
      const entry: MemoryEntry = { ...session, messages: [], metadata: {} };
      for await (const { message, agent } of this.#log(entry).from(BEGINNING)) {
        entry.messages.push(message);
        if (agent !== undefined) entry.metadata.agentName = agent;
      }
      entries.push(entry);
    }
    return entries;
  }

  async page(
    options: SessionRef & { cursor?: string; limit: number; withOrigins?: boolean },
  ): Promise<HistoryPage> {
    const { limit, withOrigins } = options;
    const page: HistoryPage = withOrigins ? { messages: [], origins: [] } : { messages: [] };
    // Nearly every entry has two messages or more.
    const found = this.#log(options).from(
      parseCursor(options.cursor),
      Math.min(Math.ceil(limit / 2) + 1, 500),
    );
    for await (const { message, origin, cursor } of found) {
      if (page.messages.length >= limit)
        return { ...page, nextCursor: `${cursor.position}-${cursor.offset}` };
      page.messages.push(message);
      page.origins?.push(origin);
    }
    return page;
  }

  async revision(session: SessionRef): Promise<string> {
    const newest = await this.#log(session).newest();
    return newest ? `${newest.position}-${newest.id}` : "";
  }

  async lock(options: MemoryCallOptions): Promise<() => Promise<void>> {
    const undo = (): Promise<void> => this.clear(options.sessionId, ownerOf(options));
    return leaseSession(this["~storage"], options, { ttlMs: this.#lockTtlMs, undo });
  }

  #log(session: SessionRef): SessionLog {
    return new SessionLog(this["~storage"], session, this.#retentionMs);
  }
}

function parseCursor(cursor: string | undefined): Cursor {
  if (cursor === undefined) return BEGINNING;
  const match = /^([1-9]\d{0,14})-(\d{1,15})$/.exec(cursor);
  if (!match) throw new KeelsonError("invalid_input", "cursor must be the nextCursor of an earlier page.");
  return { position: Number(match[1]), offset: Number(match[2]) };
}
