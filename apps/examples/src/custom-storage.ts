// A whole Storage, on two Maps. To use your database, replace each Map operation with a query.
import {
  type AppendOptions,
  checkTtl,
  checkWholeNumber,
  conflictError,
  decodeKey,
  type Expiry,
  encodedKeyRange,
  encodeValue,
  encodeValues,
  type LogEntry,
  type LogInfo,
  type PageOptions,
  type PutOptions,
  type Storage,
  type StoredRecord,
  storedKey,
} from "@keelson/contracts";

interface Row {
  expiresAt?: number;
}

interface RecordRow extends Row {
  json: string;
  version: string;
}

interface LogRow extends Row {
  last: number;
  entries: { position: number; json: string }[];
}

export default class MapStorage implements Storage {
  readonly #records = new Map<string, RecordRow>();
  readonly #logs = new Map<string, LogRow>();

  async get(key: string): Promise<StoredRecord | undefined> {
    const row = find(this.#records, key);
    return row && toRecord(key, row);
  }

  async put(key: string, value: unknown, { ifVersion, ttlMs }: PutOptions = {}): Promise<string> {
    const current = find(this.#records, key)?.version ?? null;
    if (ifVersion !== undefined && ifVersion !== current) throw conflictError(key);
    const version = crypto.randomUUID();
    this.#records.set(storedKey(key), { json: encodeValue(value), version, expiresAt: deadline(ttlMs) });
    return version;
  }

  async delete(key: string, { ifVersion }: { ifVersion?: string } = {}): Promise<boolean> {
    const row = find(this.#records, key);
    if (!row || (ifVersion !== undefined && ifVersion !== row.version)) return false;
    return this.#records.delete(storedKey(key));
  }

  async list(prefix: string, page: PageOptions<string>): Promise<StoredRecord[]> {
    return findPage(this.#records, prefix, page).map(([key, row]) => toRecord(key, row));
  }

  async append(
    key: string,
    values: readonly unknown[],
    { ifLast, ttlMs }: AppendOptions = {},
  ): Promise<number> {
    const added = encodeValues(values);
    const expiresAt = deadline(ttlMs);
    const log: LogRow = find(this.#logs, key) ?? { last: 0, entries: [] };
    if (checkWholeNumber("ifLast", ifLast ?? log.last) !== log.last) throw conflictError(key);
    for (const json of added) log.entries.push({ position: ++log.last, json });
    this.#logs.set(storedKey(key), { ...log, expiresAt });
    return log.last;
  }

  async read(key: string, { after = 0, limit }: PageOptions<number>): Promise<LogEntry[]> {
    checkWholeNumber("after", after);
    checkWholeNumber("limit", limit);
    const entries = find(this.#logs, key)?.entries.filter(({ position }) => position > after) ?? [];
    return entries.slice(0, limit).map(({ position, json }) => ({ position, value: JSON.parse(json) }));
  }

  async tail(key: string, count: number): Promise<LogEntry[]> {
    const last = find(this.#logs, key)?.last ?? 0;
    return this.read(key, { after: Math.max(last - count, 0), limit: count });
  }

  async listLogs(prefix: string, page: PageOptions<string>): Promise<LogInfo[]> {
    return findPage(this.#logs, prefix, page).map(([key, { last, expiresAt }]) => ({ key, last, expiresAt }));
  }

  async trim(key: string, before: number): Promise<void> {
    const first = checkWholeNumber("before", Math.max(before, 0));
    const log = find(this.#logs, key);
    if (log) log.entries = log.entries.filter(({ position }) => position >= Math.min(first, log.last));
  }

  async expire(key: string, { ttlMs }: Expiry): Promise<void> {
    const log = find(this.#logs, key);
    if (log) log.expiresAt = deadline(ttlMs);
  }

  async drop(key: string): Promise<void> {
    this.#logs.delete(storedKey(key));
  }
}

function find<Found extends Row>(table: Map<string, Found>, key: string): Found | undefined {
  const row = table.get(storedKey(key));
  return row && isLive(row) ? row : undefined;
}

function findPage<Found extends Row>(
  table: Map<string, Found>,
  prefix: string,
  { after, limit }: PageOptions<string>,
): [string, Found][] {
  const { from, to } = encodedKeyRange(prefix, after);
  return [...table]
    .filter(([key, row]) => key >= from && key < to && isLive(row))
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .slice(0, checkWholeNumber("limit", limit))
    .map(([key, row]) => [decodeKey(key), row]);
}

function isLive({ expiresAt = Infinity }: Row): boolean {
  return expiresAt > Date.now();
}

function deadline(ttlMs: number | undefined): number | undefined {
  const ttl = checkTtl(ttlMs);
  return ttl === undefined ? undefined : Date.now() + ttl;
}

function toRecord(key: string, { json, version, expiresAt }: RecordRow): StoredRecord {
  return { key, value: JSON.parse(json), version, expiresAt };
}
