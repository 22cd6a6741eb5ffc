import { ownerSegment, type Storage, type UserRef } from "@keelson/contracts";
import { listSessions } from "../../history/session-log.js";
import { KeyedMutex } from "../../locks/keyed-mutex.js";
import { ItemRecords } from "../items/item-records.js";
import { ChangeFeed } from "./change-feed.js";
import { UserIndex } from "./user-index.js";

const DEFAULT_MAX_BYTES = 256 * 1024 * 1024;
// What an index costs before it holds anything, beyond what it reports.
const BASE_BYTES = 4096;
const IDLE_MS = 30 * 60_000;

const caches = new WeakMap<Storage, IndexCache>();

/** The indexes of the users who were active lately. All managers on one Storage object share it. */
export class IndexCache {
  readonly #storage: Storage;
  /** By owner, least recently used first. */
  readonly #cached = new Map<string, { index: UserIndex; bytes: number; usedAt: number }>();
  readonly #users = new KeyedMutex();
  #maxBytes: number | undefined;
  #bytes = 0;

  private constructor(storage: Storage) {
    this.#storage = storage;
  }

  /** The smallest `maxBytes` that anyone asks for holds. */
  static of(storage: Storage, maxBytes?: number): IndexCache {
    const cache = caches.get(storage) ?? new IndexCache(storage);
    caches.set(storage, cache);
    if (maxBytes) cache.#maxBytes = Math.min(maxBytes, cache.#maxBytes ?? maxBytes);
    return cache;
  }

  /** The user's index, with every write that has finished anywhere. Nothing, if nothing is stored of them. */
  get(user: UserRef): Promise<UserIndex | undefined> {
    const owner = ownerSegment(user);
    return this.#users.run(owner, async () => {
      const feed = new ChangeFeed(this.#storage, user);
      const cached = this.#cached.get(owner)?.index;
      const changes = cached && (await feed.since(cached.mark));
      if (changes) await cached.follow(changes);
      else this.#evict(owner);
      const index = changes ? cached : await this.#load(user, feed);
      if (index) this.#keep(owner, index);
      return index;
    });
  }

  forget(user: UserRef): Promise<void> {
    const owner = ownerSegment(user);
    return this.#users.run(owner, async () => this.#evict(owner));
  }

  async #load(user: UserRef, feed: ChangeFeed): Promise<UserIndex | undefined> {
    // The mark comes first, so that what is written during the load is read again afterwards.
    const mark = (await feed.newest()) ?? ((await this.#hasData(user)) ? await feed.open() : undefined);
    const index = mark && new UserIndex(this.#storage, user, mark);
    await index?.load();
    return index;
  }

  /** Asked before a feed is started, so that a look-up leaves no trace of a user who was forgotten. */
  async #hasData(user: UserRef): Promise<boolean> {
    for await (const _session of listSessions(this.#storage, undefined, user)) return true;
    return new ItemRecords(this.#storage, user).hasAny();
  }

  #keep(owner: string, index: UserIndex): void {
    const bytes = BASE_BYTES + index.documents.bytes;
    const now = Date.now();
    this.#evict(owner);
    this.#cached.set(owner, { index, bytes, usedAt: now });
    this.#bytes += bytes;
    for (const [other, { usedAt }] of this.#cached) {
      const fits = this.#bytes <= (this.#maxBytes ?? DEFAULT_MAX_BYTES);
      // The newest stays even if it is too large alone, or each of its queries would load it again.
      if (other === owner || (fits && now - usedAt < IDLE_MS)) break;
      this.#evict(other);
    }
  }

  #evict(owner: string): void {
    this.#bytes -= this.#cached.get(owner)?.bytes ?? 0;
    this.#cached.delete(owner);
  }
}
