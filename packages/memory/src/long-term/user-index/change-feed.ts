import { randomUUID } from "node:crypto";
import { checkFormat, isKeelsonError, type LogEntry, type Storage, type UserRef } from "@keelson/contracts";
import { MEMORY_CHANGES } from "../../key-families.js";
import { mutexOf } from "../../locks/keyed-mutex.js";

const FORMAT = 1;
// A reader who is further behind than this starts afresh.
const KEPT_ENTRIES = 256;

/** What to look at again. It holds ids and never content, so it need not be edited when that is deleted. */
export interface Change {
  sessions?: string[];
  items?: string[];
  /** When those sessions will expire. */
  expiresAt?: number;
}

/** @internal */
export interface FeedMark {
  /** Names this life of the feed. Forgetting the user ends it, which tells work in flight to undo itself. */
  epoch: string;
  position: number;
}

/** Tells every process what has changed in one user's memory, for the price of one read. */
export class ChangeFeed {
  readonly #storage: Storage;
  readonly #key: string;

  constructor(storage: Storage, user: UserRef) {
    this.#storage = storage;
    this.#key = MEMORY_CHANGES.key(user);
  }

  async newest(): Promise<FeedMark | undefined> {
    return (await this.#storage.tail(this.#key, 1)).map(decode)[0];
  }

  /** The newest mark, of a feed that it starts if need be. */
  async open(): Promise<FeedMark> {
    for (;;) {
      const newest = await this.newest();
      if (newest) return newest;
      await this.#append(randomUUID(), 0, {});
    }
  }

  /** The changes after `mark`, or nothing if they can no longer be told. */
  async since({ epoch, position }: FeedMark): Promise<(Change & FeedMark)[] | undefined> {
    const entries = await this.#storage.read(this.#key, { after: position - 1, limit: 4 * KEPT_ENTRIES });
    const [known, ...changes] = entries.map(decode);
    return known?.epoch === epoch && known.position === position ? changes : undefined;
  }

  /** Call after making the change. It resolves to false if the user has no feed, or not that of `epoch`. */
  announce(change: Change, epoch?: string): Promise<boolean> {
    return mutexOf(this.#storage).run(this.#key, async () => {
      for (;;) {
        const newest = await this.newest();
        if (!newest || newest.epoch !== (epoch ?? newest.epoch)) return false;
        if (!(await this.#append(newest.epoch, newest.position, change))) continue;
        if (newest.position % KEPT_ENTRIES === 0)
          await this.#storage.trim(this.#key, newest.position - KEPT_ENTRIES);
        return true;
      }
    });
  }

  /** Has every process read all of the user's data again. Unlike `drop`, it leaves the work in flight alone. */
  async invalidate(): Promise<void> {
    const newest = (await this.announce({})) ? await this.newest() : undefined;
    if (newest) await this.#storage.trim(this.#key, newest.position);
  }

  drop(): Promise<void> {
    return this.#storage.drop(this.#key);
  }

  async #append(epoch: string, ifLast: number, change: Change): Promise<boolean> {
    try {
      await this.#storage.append(this.#key, [{ v: FORMAT, epoch, ...change }], { ifLast });
      return true;
    } catch (error) {
      if (isKeelsonError(error, "conflict")) return false;
      throw error;
    }
  }
}

function decode({ position, value }: LogEntry): Change & FeedMark {
  return {
    ...checkFormat<Change & { v: number; epoch: string }>(value, FORMAT, "A user's change feed"),
    position,
  };
}
