import {
  checkFormat,
  isKeelsonError,
  paginate,
  type Storage,
  storageKey,
  type UserRef,
} from "@keelson/contracts";
import { MEMORIES } from "../../key-families.js";
import type { MemoryItem } from "./memory-item.js";

const FORMAT = 1;
const PAGE = 1000;

/** One user's memories in a Storage, a record each, so that deleting one really removes it. */
export class ItemRecords {
  readonly #storage: Storage;
  readonly #prefix: string;

  constructor(storage: Storage, user: UserRef) {
    this.#storage = storage;
    this.#prefix = MEMORIES.key(user);
  }

  async get(id: string): Promise<MemoryItem | undefined> {
    const record = isId(id) ? await this.#storage.get(this.#key(id)) : undefined;
    return record && decode(record.value);
  }

  async *all(): AsyncGenerator<MemoryItem> {
    for await (const { value } of paginate((page) => this.#storage.list(this.#prefix, page), PAGE))
      yield decode(value);
  }

  async hasAny(): Promise<boolean> {
    return (await this.#storage.list(this.#prefix, { limit: 1 })).length > 0;
  }

  /** Stores what `change` makes of the current memory, unless that is nothing. It may be called several times. */
  async update(
    id: string,
    change: (current: MemoryItem | undefined) => MemoryItem | undefined,
  ): Promise<MemoryItem | undefined> {
    while (isId(id)) {
      const record = await this.#storage.get(this.#key(id));
      const item = change(record && decode(record.value));
      try {
        if (item)
          await this.#storage.put(this.#key(id), { v: FORMAT, item }, { ifVersion: record?.version ?? null });
        return item;
      } catch (error) {
        if (!isKeelsonError(error, "conflict")) throw error;
      }
    }
    return undefined;
  }

  async delete(id: string): Promise<void> {
    if (isId(id)) await this.#storage.delete(this.#key(id));
  }

  #key(id: string): string {
    return this.#prefix + storageKey(id);
  }
}

function isId(id: string): boolean {
  return /^[\w-]{1,64}$/.test(id);
}

function decode(value: unknown): MemoryItem {
  return checkFormat<{ v: number; item: MemoryItem }>(value, FORMAT, "A stored memory").item;
}
