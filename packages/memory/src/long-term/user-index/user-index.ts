import { setImmediate as nextTick } from "node:timers/promises";
import { paginate, type Storage, textOf, type UserRef } from "@keelson/contracts";
import { sessionOfKey } from "../../history/session-keys.js";
import { originOf, type SessionEntry, SessionLog } from "../../history/session-log.js";
import { SESSIONS } from "../../key-families.js";
import { ItemRecords } from "../items/item-records.js";
import type { Change, FeedMark } from "./change-feed.js";
import { Documents, type TurnDocument } from "./documents.js";

// Sessions also change with no word in the feed: by expiry, by an import, or through another MemoryProvider.
const RELIST_MS = 30_000;
const LISTING_PAGE = 1000;
const BREATHE_MS = 10;

interface IndexedSession {
  turns: TurnDocument[];
  newest?: Pick<SessionEntry, "position" | "id">;
}

/** A copy of one user's turns and memories that follows the Storage. Its caller makes one call at a time. */
export class UserIndex {
  readonly documents = new Documents();
  readonly user: UserRef;
  /** How far it has followed the feed. */
  mark: FeedMark;
  readonly #storage: Storage;
  readonly #records: ItemRecords;
  readonly #sessions = new Map<string, IndexedSession>();
  #relistAt = 0;
  #breathedAt = 0;

  constructor(storage: Storage, user: UserRef, mark: FeedMark) {
    this.#storage = storage;
    this.#records = new ItemRecords(storage, user);
    this.user = user;
    this.mark = mark;
  }

  async load(): Promise<void> {
    this.#breathedAt = performance.now();
    for await (const item of this.#records.all()) {
      this.documents.setItem(item.id, item);
      if (this.#isOutOfBreath()) await this.#breathe();
    }
    await this.#relist();
  }

  /** Reads again whatever `changes` name. Repeating one is harmless. */
  async follow(changes: readonly (Change & FeedMark)[]): Promise<void> {
    this.#breathedAt = performance.now();
    for (const id of new Set(changes.flatMap(({ items = [] }) => items))) {
      this.documents.setItem(id, await this.#records.get(id));
    }
    for (const sessionId of new Set(changes.flatMap(({ sessions = [] }) => sessions)))
      await this.#refresh(sessionId);
    for (const { epoch, position, expiresAt = Infinity } of changes) {
      this.mark = { epoch, position };
      this.#relistAt = Math.min(this.#relistAt, expiresAt);
    }
    if (Date.now() >= this.#relistAt) await this.#relist();
  }

  async #relist(): Promise<void> {
    const prefix = SESSIONS.key(this.user);
    const unseen = new Set(this.#sessions.keys());
    let firstExpiry = Infinity;
    for await (const log of paginate((page) => this.#storage.listLogs(prefix, page), LISTING_PAGE)) {
      const { sessionId } = sessionOfKey(log.key);
      unseen.delete(sessionId);
      firstExpiry = Math.min(firstExpiry, log.expiresAt ?? Infinity);
      if (this.#sessions.get(sessionId)?.newest?.position !== log.last) await this.#refresh(sessionId);
    }
    for (const sessionId of unseen) this.#remove(sessionId);
    this.#relistAt = Math.min(Date.now() + RELIST_MS, firstExpiry);
  }

  async #refresh(sessionId: string): Promise<void> {
    const log = new SessionLog(this.#storage, { ...this.user, sessionId });
    const known = this.#sessions.get(sessionId)?.newest;
    const entries = log.entries(known?.position);
    // Reading from the last known entry shows whether this is still the same log.
    if (known && (await entries.next()).value?.id !== known.id) {
      this.#remove(sessionId);
      return this.#refresh(sessionId);
    }
    for await (const entry of entries) {
      this.#add(sessionId, entry);
      if (this.#isOutOfBreath()) await this.#breathe();
    }
  }

  #add(sessionId: string, entry: SessionEntry): void {
    const session = this.#sessions.get(sessionId) ?? { turns: [] };
    this.#sessions.set(sessionId, session);
    session.newest = { position: entry.position, id: entry.id };
    for (const [index, { role, content }] of entry.messages.entries()) {
      const text = textOf(content);
      if ((role !== "user" && role !== "assistant") || !text.trim()) continue;
      const { id: messageId, name: speaker, at } = originOf(entry, index);
      const offset = entry.offset + index;
      const turn = {
        key: `${sessionId}/${offset}`,
        text,
        at,
        thread: sessionId,
        role,
        speaker,
        messageId,
        offset,
      };
      session.turns.push(turn);
      this.documents.add(turn);
    }
  }

  #remove(sessionId: string): void {
    for (const turn of this.#sessions.get(sessionId)?.turns ?? []) this.documents.remove(turn);
    this.#sessions.delete(sessionId);
  }

  #isOutOfBreath(): boolean {
    return performance.now() - this.#breathedAt > BREATHE_MS;
  }

  /** An embedded database never yields, so a large load would hold up every other user. */
  async #breathe(): Promise<void> {
    await nextTick();
    this.#breathedAt = performance.now();
  }
}
