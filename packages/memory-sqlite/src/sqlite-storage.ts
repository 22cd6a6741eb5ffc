import { randomUUID } from "node:crypto";
import { resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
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
import { Connection, type SqliteOptions } from "./connection.js";
import type { Queries } from "./queries.js";
import { reclaimExpired, removeRetiredLog, retireLog } from "./reclaim.js";
import { STORAGE_SCHEMA } from "./schema.js";

interface RecordRow {
  key: string;
  version: string;
  expires_at: number | null;
  value: string;
}

interface LogRow {
  id: number;
  key: string;
  last: number;
  expires_at: number | null;
}

interface EntryRow {
  position: number;
  value: string;
}

const LIVE = "(expires_at IS NULL OR expires_at > ?)";
const LIVE_PAGE = `key >= ? AND key < ? AND ${LIVE} ORDER BY key LIMIT ?`;
const LIVE_ENTRIES = `SELECT position, value FROM keelson_entries
  WHERE log_id = (SELECT id FROM keelson_logs WHERE key = ? AND ${LIVE})`;

/**
 * Storage in a SQLite file, which several processes on one machine may share. The file opens on first use.
 *
 * @example
 * const agent = new Agent({ name: "assistant", model, memory: { storage: new SqliteStorage("agents.db") } });
 */
export class SqliteStorage implements Storage {
  /** The file's absolute path, or ":memory:". */
  readonly path: string;
  readonly #connection: Connection;

  /** `path` may be ":memory:", for a database that belongs to this object alone. */
  constructor(path: string, options: SqliteOptions = {}) {
    this.#connection = new Connection(path, options, STORAGE_SCHEMA, reclaimExpired);
    this.path = path === ":memory:" ? path : resolve(path);
  }

  async get(key: string): Promise<StoredRecord | undefined> {
    const row = await this.#connection.read((queries) =>
      queries.get<RecordRow>(
        `SELECT * FROM keelson_records WHERE key = ? AND ${LIVE}`,
        storedKey(key),
        Date.now(),
      ),
    );
    return row && toRecord(row);
  }

  async put(key: string, value: unknown, { ifVersion, ttlMs }: PutOptions = {}): Promise<string> {
    const stored = storedKey(key);
    const json = encodeValue(value);
    // Random, so that nothing need be remembered of a deleted key.
    const version = randomUUID();
    await this.#connection.write((queries) => {
      if (ifVersion !== undefined && liveVersion(queries, stored) !== ifVersion) throw conflictError(key);
      queries.run(
        `INSERT INTO keelson_records (key, version, expires_at, value) VALUES (?, ?, ?, ?) ON CONFLICT (key)
         DO UPDATE SET version = excluded.version, expires_at = excluded.expires_at, value = excluded.value`,
        stored,
        version,
        expiryTime(ttlMs),
        json,
      );
    });
    return version;
  }

  async delete(key: string, { ifVersion }: { ifVersion?: string } = {}): Promise<boolean> {
    const stored = storedKey(key);
    return this.#connection.write((queries) => {
      const version = liveVersion(queries, stored);
      if (ifVersion !== undefined && version !== ifVersion) return false;
      queries.run("DELETE FROM keelson_records WHERE key = ?", stored);
      return version !== null;
    });
  }

  async list(prefix: string, page: PageOptions<string>): Promise<StoredRecord[]> {
    return (await this.#page<RecordRow>("keelson_records", prefix, page)).map(toRecord);
  }

  async append(
    key: string,
    values: readonly unknown[],
    { ifLast, ttlMs }: AppendOptions = {},
  ): Promise<number> {
    const stored = storedKey(key);
    const entries = encodeValues(values);
    return this.#connection.write((queries) => {
      let log = findLog(queries, stored);
      if (log && log.expires_at !== null && log.expires_at <= Date.now()) {
        retireLog(queries, log.id);
        log = undefined;
      }
      let position = log?.last ?? 0;
      if (ifLast !== undefined && checkWholeNumber("ifLast", ifLast) !== position) throw conflictError(key);
      const state = [position + entries.length, expiryTime(ttlMs)];
      if (log) queries.run("UPDATE keelson_logs SET last = ?, expires_at = ? WHERE id = ?", ...state, log.id);
      else queries.run("INSERT INTO keelson_logs (last, expires_at, key) VALUES (?, ?, ?)", ...state, stored);
      const { id } = log ?? (findLog(queries, stored) as LogRow);
      for (const json of entries) {
        queries.run(
          "INSERT INTO keelson_entries (log_id, position, value) VALUES (?, ?, ?)",
          id,
          ++position,
          json,
        );
      }
      return position;
    });
  }

  async read(key: string, { after = 0, limit }: PageOptions<number>): Promise<LogEntry[]> {
    const sql = `${LIVE_ENTRIES} AND position > ? ORDER BY position LIMIT ?`;
    const rows = await this.#connection.read((queries) =>
      queries.all<EntryRow>(
        sql,
        storedKey(key),
        Date.now(),
        checkWholeNumber("after", after),
        checkWholeNumber("limit", limit),
      ),
    );
    return rows.map(toEntry);
  }

  async tail(key: string, count: number): Promise<LogEntry[]> {
    const sql = `${LIVE_ENTRIES} ORDER BY position DESC LIMIT ?`;
    const rows = await this.#connection.read((queries) =>
      queries.all<EntryRow>(sql, storedKey(key), Date.now(), checkWholeNumber("count", count)),
    );
    return rows.reverse().map(toEntry);
  }

  async listLogs(prefix: string, page: PageOptions<string>): Promise<LogInfo[]> {
    const rows = await this.#page<LogRow>("keelson_logs", prefix, page);
    return rows.map((row) => ({ key: decodeKey(row.key), last: row.last, ...expiryOf(row) }));
  }

  async trim(key: string, before: number): Promise<void> {
    const stored = storedKey(key);
    checkWholeNumber("before", Math.max(before, 0));
    await this.#connection.write((queries) => {
      const log = findLog(queries, stored);
      if (!log) return;
      queries.run(
        "DELETE FROM keelson_entries WHERE log_id = ? AND position < ?",
        log.id,
        Math.min(before, log.last),
      );
    });
  }

  async expire(key: string, { ttlMs }: Expiry): Promise<void> {
    const stored = storedKey(key);
    await this.#connection.write((queries) =>
      queries.run(
        `UPDATE keelson_logs SET expires_at = ? WHERE key = ? AND ${LIVE}`,
        expiryTime(ttlMs),
        stored,
        Date.now(),
      ),
    );
  }

  async drop(key: string): Promise<void> {
    const stored = storedKey(key);
    const unfinished = await this.#connection.write((queries) => {
      const log = findLog(queries, stored);
      if (!log) return undefined;
      retireLog(queries, log.id);
      return removeRetiredLog(queries, log.id) ? log.id : undefined;
    });
    if (unfinished === undefined) return;
    // A long log goes in batches. It is gone to every reader already, so a sweep finishes what fails here.
    do await sleep(1);
    while (
      await this.#connection.write((queries) => removeRetiredLog(queries, unfinished)).catch(() => false)
    );
  }

  close(): Promise<void> {
    return this.#connection.close();
  }

  #page<Row>(table: string, prefix: string, { after, limit }: PageOptions<string>): Promise<Row[]> {
    const { from, to } = encodedKeyRange(prefix, after);
    return this.#connection.read((queries) =>
      queries.all<Row>(
        `SELECT * FROM ${table} WHERE ${LIVE_PAGE}`,
        from,
        to,
        Date.now(),
        checkWholeNumber("limit", limit),
      ),
    );
  }
}

function liveVersion(queries: Queries, stored: string): string | null {
  const sql = `SELECT version FROM keelson_records WHERE key = ? AND ${LIVE}`;
  return queries.get<{ version: string }>(sql, stored, Date.now())?.version ?? null;
}

/** Finds an expired log too. */
function findLog(queries: Queries, stored: string): LogRow | undefined {
  return queries.get<LogRow>("SELECT * FROM keelson_logs WHERE key = ?", stored);
}

function expiryTime(ttlMs: number | undefined): number | null {
  const ttl = checkTtl(ttlMs);
  return ttl === undefined ? null : Date.now() + ttl;
}

function expiryOf({ expires_at }: RecordRow | LogRow): { expiresAt?: number } {
  return expires_at === null ? {} : { expiresAt: expires_at };
}

function toRecord(row: RecordRow): StoredRecord {
  return { key: decodeKey(row.key), value: JSON.parse(row.value), version: row.version, ...expiryOf(row) };
}

function toEntry({ position, value }: EntryRow): LogEntry {
  return { position, value: JSON.parse(value) };
}
