import {
  type PutOptions,
  paginate,
  RUN_ATTACHMENTS,
  type StoredRecord,
  splitStorageKey,
  storageKey,
} from "@keelson/contracts";
import type { RunLog, RunStore } from "./run-log.js";

/**
 * Records that a transport keeps beside a run, such as its webhooks. A record's `key` is its name here.
 * @internal
 */
export class RunAttachments {
  readonly #store: RunStore;
  readonly #log: RunLog;
  readonly #prefix: string;

  constructor(store: RunStore, log: RunLog) {
    this.#store = store;
    this.#log = log;
    this.#prefix = RUN_ATTACHMENTS.key(log.owner, log.runId);
  }

  /** It must expire, since nothing tells it when its run has. It does so no later than the runs' retention says. */
  async put(name: string, value: unknown, options: PutOptions & { ttlMs: number }): Promise<string> {
    const ttlMs = Math.min(options.ttlMs, this.#store.retentionMs ?? Infinity);
    const version = await this.#store.storage.put(this.#prefix + storageKey(name), value, {
      ...options,
      ttlMs,
    });
    // A run goes before its attachments, so whoever deletes it either finds this one or is noticed here.
    if (await this.#log.isDeleted()) await this.delete(name);
    return version;
  }

  delete(name: string): Promise<boolean> {
    return this.#store.storage.delete(this.#prefix + storageKey(name));
  }

  async list(): Promise<StoredRecord[]> {
    const records: StoredRecord[] = [];
    for await (const record of paginate((page) => this.#store.storage.list(this.#prefix, page)))
      records.push({ ...record, key: splitStorageKey(record.key).at(-1) ?? "" });
    return records;
  }

  async clear(): Promise<void> {
    for (const { key } of await this.list()) await this.delete(key);
  }
}
