import {
  ownerSegment,
  type PutOptions,
  paginate,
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
  readonly #prefix: string;

  constructor(store: RunStore, { owner, runId }: RunLog) {
    this.#store = store;
    this.#prefix = storageKey("run-attachments", ownerSegment(owner), runId);
  }

  /** It must expire, since nothing tells it when its run has. It does so no later than the runs' retention says. */
  put(name: string, value: unknown, options: PutOptions & { ttlMs: number }): Promise<string> {
    const ttlMs = Math.min(options.ttlMs, this.#store.retentionMs ?? Infinity);
    return this.#store.storage.put(this.#prefix + storageKey(name), value, { ...options, ttlMs });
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
