import {
  type AppendOptions,
  checkCounts,
  checkTtl,
  checkWholeNumber,
  conflictError,
  type Expiry,
  encodeValue,
  encodeValues,
  KeelsonError,
  type LogEntry,
  type LogInfo,
  type PageOptions,
  type PutOptions,
  type Storage,
  type StoredRecord,
} from "@keelson/contracts";
import { OrderedTable, type Row } from "./ordered-table.js";

export interface InMemoryStorageOptions {
  /** About how much it may hold. A write past this is refused, and nothing is evicted. 256 MB by default. */
  maxBytes?: number;
}

interface RecordRow extends Row {
  json: string;
  version: string;
}

interface LogRow extends Row {
  trimmed: number;
  entries: string[];
}

const SWEEP_EVERY_MS = 30_000;
// Roughly what the engine spends on a string and its slot, so that tiny values count too.
const OVERHEAD = 64;

/** A Storage that lives and dies with its process. */
export class InMemoryStorage implements Storage {
  readonly #records = new OrderedTable<RecordRow>();
  readonly #logs = new OrderedTable<LogRow>();
  readonly #maxBytes: number;
  #writes = 0;
  #sweptAt = Date.now();

  constructor({ maxBytes = 256 * 1024 * 1024 }: InMemoryStorageOptions = {}) {
    checkCounts("InMemoryStorage", { maxBytes });
    this.#maxBytes = maxBytes;
  }

  async get(key: string): Promise<StoredRecord | undefined> {
    const row = this.#records.get(key);
    return row && toRecord(key, row);
  }

  async put(key: string, value: unknown, { ifVersion, ttlMs }: PutOptions = {}): Promise<string> {
    const json = encodeValue(value);
    const old = this.#records.get(key);
    if (ifVersion !== undefined && ifVersion !== (old?.version ?? null)) throw conflictError(key);
    const size = sizeOf([key, json]);
    this.#makeRoom(size - (old?.size ?? 0));
    const version = String(++this.#writes);
    this.#records.set(key, { json, version, size, expiresAt: deadline(ttlMs) });
    return version;
  }

  async delete(key: string, { ifVersion }: { ifVersion?: string } = {}): Promise<boolean> {
    const row = this.#records.get(key);
    if (!row || (ifVersion !== undefined && ifVersion !== row.version)) return false;
    this.#records.delete(key);
    return true;
  }

  async list(prefix: string, page: PageOptions<string>): Promise<StoredRecord[]> {
    return this.#records.page(prefix, page).map(([key, row]) => toRecord(key, row));
  }

  async append(
    key: string,
    values: readonly unknown[],
    { ifLast, ttlMs }: AppendOptions = {},
  ): Promise<number> {
    const added = encodeValues(values);
    const expiresAt = deadline(ttlMs);
    const log = this.#logs.get(key) ?? { trimmed: 0, entries: [], size: sizeOf([key]), expiresAt: undefined };
    if (ifLast !== undefined && checkWholeNumber("ifLast", ifLast) !== lastOf(log)) throw conflictError(key);
    const size = sizeOf(added);
    this.#makeRoom(size);
    for (const json of added) log.entries.push(json);
    this.#logs.set(key, { ...log, size: log.size + size, expiresAt });
    return lastOf(log);
  }

  async read(key: string, { after = 0, limit }: PageOptions<number>): Promise<LogEntry[]> {
    checkWholeNumber("after", after);
    checkWholeNumber("limit", limit);
    const log = this.#logs.get(key);
    return log ? toEntries(log, Math.max(after - log.trimmed, 0), limit) : [];
  }

  async tail(key: string, count: number): Promise<LogEntry[]> {
    checkWholeNumber("count", count);
    const log = this.#logs.get(key);
    return log ? toEntries(log, Math.max(log.entries.length - count, 0), count) : [];
  }

  async listLogs(prefix: string, page: PageOptions<string>): Promise<LogInfo[]> {
    return this.#logs.page(prefix, page).map(([key, log]) => ({ key, last: lastOf(log), ...expiryOf(log) }));
  }

  async trim(key: string, before: number): Promise<void> {
    checkWholeNumber("before", Math.max(before, 0));
    const log = this.#logs.get(key);
    if (!log) return;
    const removed = log.entries.splice(0, Math.min(before, lastOf(log)) - 1 - log.trimmed);
    this.#logs.set(key, { ...log, trimmed: log.trimmed + removed.length, size: log.size - sizeOf(removed) });
  }

  async expire(key: string, { ttlMs }: Expiry): Promise<void> {
    const log = this.#logs.get(key);
    if (log) this.#logs.set(key, { ...log, expiresAt: deadline(ttlMs) });
  }

  async drop(key: string): Promise<void> {
    if (this.#logs.get(key)) this.#logs.delete(key);
  }

  #makeRoom(growth: number): void {
    const fits = (): boolean => this.#records.size + this.#logs.size + growth <= this.#maxBytes;
    if (fits() && Date.now() - this.#sweptAt < SWEEP_EVERY_MS) return;
    this.#records.sweep();
    this.#logs.sweep();
    this.#sweptAt = Date.now();
    if (fits()) return;
    throw new KeelsonError(
      "limit_exceeded",
      `InMemoryStorage is full at ${this.#maxBytes} bytes. Raise maxBytes, set a retention, or use a database.`,
    );
  }
}

function sizeOf(texts: readonly string[]): number {
  return texts.reduce((size, text) => size + Buffer.byteLength(text) + OVERHEAD, 0);
}

function deadline(ttlMs: number | undefined): number | undefined {
  const ttl = checkTtl(ttlMs);
  return ttl === undefined ? undefined : Date.now() + ttl;
}

function expiryOf({ expiresAt }: Row): { expiresAt?: number } {
  return expiresAt === undefined ? {} : { expiresAt };
}

function lastOf(log: LogRow): number {
  return log.trimmed + log.entries.length;
}

function toRecord(key: string, row: RecordRow): StoredRecord {
  return { key, value: JSON.parse(row.json), version: row.version, ...expiryOf(row) };
}

function toEntries(log: LogRow, start: number, count: number): LogEntry[] {
  return log.entries
    .slice(start, start + count)
    .map((json, index) => ({ position: log.trimmed + start + index + 1, value: JSON.parse(json) }));
}
