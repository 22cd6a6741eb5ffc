import { StoredMemory, type StoredMemoryOptions } from "@keelson/memory";
import type { PostgresOptions } from "./options.js";
import { PostgresStorage } from "./postgres-storage.js";

export interface PostgresMemoryOptions extends PostgresOptions, Omit<StoredMemoryOptions, "storage"> {}

/**
 * Conversation history in PostgreSQL.
 *
 * @example
 * new Agent({ name, model, memory: new PostgresMemory({ connectionString, maxMessages: 40 }) });
 */
export class PostgresMemory extends StoredMemory {
  readonly #storage: PostgresStorage;

  constructor(options: PostgresMemoryOptions) {
    const storage = new PostgresStorage(options);
    super({ ...options, storage });
    this.#storage = storage;
  }

  close(): Promise<void> {
    return this.#storage.close();
  }
}
