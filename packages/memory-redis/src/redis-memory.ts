import { StoredMemory, type StoredMemoryOptions } from "@keelson/memory";
import type { RedisOptions } from "./options.js";
import { RedisStorage } from "./redis-storage.js";

export interface RedisMemoryOptions extends RedisOptions, Omit<StoredMemoryOptions, "storage"> {}

/**
 * Conversation history in Redis.
 *
 * @example
 * new Agent({ name, model, memory: new RedisMemory({ url: process.env.REDIS_URL, maxMessages: 40 }) });
 */
export class RedisMemory extends StoredMemory {
  readonly #storage: RedisStorage;

  constructor(options: RedisMemoryOptions) {
    const storage = new RedisStorage(options);
    super({ ...options, storage });
    this.#storage = storage;
  }

  close(): Promise<void> {
    return this.#storage.close();
  }
}
