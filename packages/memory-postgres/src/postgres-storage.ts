import { randomUUID } from "node:crypto";
import {
  type AppendOptions,
  checkTtl,
  checkWholeNumber,
  conflictError,
  decodeKey,
  type Expiry,
  encodedKeyRange,
  encodeKey,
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
import { Database } from "./database.js";
import { STORAGE_FORMAT } from "./migrations.js";
import { checkOptions, type PostgresOptions } from "./options.js";
import { type Statements, statementsFor } from "./statements.js";

interface KeyedRow {
  key: string;
  expires_at: string | null;
}

type RecordRow = KeyedRow & { version: string; value: string };
type LogRow = KeyedRow & { last: string };
type Removal = { unfinished: string | null };

/**
 * Storage in a PostgreSQL schema. It connects, and creates or migrates its tables, on first use.
 *
 * @example
 * const agent = new Agent({ name, model, memory: { storage: new PostgresStorage(process.env.DATABASE_URL) } });
 */
export class PostgresStorage implements Storage {
  readonly #database: Database;
  readonly #sql: Statements;

  constructor(options: string | PostgresOptions) {
    const settings = checkOptions(options);
    this.#database = new Database(settings, STORAGE_FORMAT, () => this.#sweep());
    this.#sql = statementsFor(this.#database.schema);
  }

  async get(key: string): Promise<StoredRecord | undefined> {
    return (await this.#database.query<RecordRow>(this.#sql.get, storedKey(key))).map(toRecord)[0];
  }

  async put(key: string, value: unknown, { ifVersion, ttlMs }: PutOptions = {}): Promise<string> {
    const [stored, json, ttl, version] = [storedKey(key), encodeValue(value), checkTtl(ttlMs), randomUUID()];
    const written = await this.#database.run((query, fit) => {
      const row = [stored, version, fit(json), ttl];
      if (ifVersion === undefined) return query(this.#sql.put, ...row);
      if (ifVersion === null) return query(this.#sql.create, ...row);
      return query(this.#sql.replace, ...row, versionText(ifVersion));
    });
    if (written.length === 0) throw conflictError(key);
    return version;
  }

  async delete(key: string, { ifVersion }: { ifVersion?: string } = {}): Promise<boolean> {
    const version = ifVersion === undefined ? null : versionText(ifVersion);
    return (await this.#database.query(this.#sql.delete, storedKey(key), version)).length > 0;
  }

  async list(prefix: string, page: PageOptions<string>): Promise<StoredRecord[]> {
    return (await this.#page<RecordRow>(this.#sql.list, prefix, page)).map(toRecord);
  }

  async append(
    key: string,
    values: readonly unknown[],
    { ifLast, ttlMs }: AppendOptions = {},
  ): Promise<number> {
    const [stored, lines, ttl] = [storedKey(key), encodeValues(values), checkTtl(ttlMs)];
    const position = ifLast === undefined ? undefined : checkWholeNumber("ifLast", ifLast);
    const sql = this.#sql;
    const log = await this.#database.run(async (query, fit) => {
      const args = [stored, lines.length, fit(lines.join("\n")), ttl];
      if (position) return (await query<LogRow>(sql.appendAt, ...args, position))[0];
      for (;;) {
        const [appended] = await query<LogRow>(position === 0 ? sql.createLog : sql.append, ...args);
        if (appended) return appended;
        if (position === 0 && (await query(sql.findLog, stored)).length > 0) return undefined;
        // An expired log holds the key.
        await query(sql.dropExpired, stored);
      }
    });
    if (!log) throw conflictError(key);
    return Number(log.last);
  }

  async read(key: string, { after = 0, limit }: PageOptions<number>): Promise<LogEntry[]> {
    return this.#entries(
      this.#sql.read,
      key,
      checkWholeNumber("limit", limit),
      checkWholeNumber("after", after),
    );
  }

  async tail(key: string, count: number): Promise<LogEntry[]> {
    return this.#entries(this.#sql.tail, key, checkWholeNumber("count", count));
  }

  async listLogs(prefix: string, page: PageOptions<string>): Promise<LogInfo[]> {
    const rows = await this.#page<LogRow>(this.#sql.listLogs, prefix, page);
    return rows.map((row) => ({ ...fromKeyedRow(row), last: Number(row.last) }));
  }

  async trim(key: string, before: number): Promise<void> {
    await this.#database.query(
      this.#sql.trim,
      storedKey(key),
      checkWholeNumber("before", Math.max(before, 0)),
    );
  }

  async expire(key: string, { ttlMs }: Expiry): Promise<void> {
    await this.#database.query(this.#sql.expire, storedKey(key), checkTtl(ttlMs));
  }

  async drop(key: string): Promise<void> {
    let [removal] = await this.#database.query<Removal>(this.#sql.drop, storedKey(key));
    // The log is gone to every reader already, so a sweep finishes what fails here.
    while (removal?.unfinished) {
      [removal] = await this.#database.query<Removal>(this.#sql.dropMore, removal.unfinished).catch(() => []);
    }
  }

  close(): Promise<void> {
    return this.#database.close();
  }

  #page<Row>(sql: string, prefix: string, page: PageOptions<string>): Promise<Row[]> {
    const { from, to } = encodedKeyRange(prefix, page.after);
    return this.#database.query<Row>(sql, from, to, checkWholeNumber("limit", page.limit));
  }

  async #entries(sql: string, key: string, ...range: number[]): Promise<LogEntry[]> {
    const rows = await this.#database.query<{ position: string; value: string }>(
      sql,
      storedKey(key),
      ...range,
    );
    return rows.map(({ position, value }) => ({ position: Number(position), value: JSON.parse(value) }));
  }

  /** Removes one batch of what has expired, and resolves to whether there was any. */
  async #sweep(): Promise<boolean> {
    const records = await this.#database.query(this.#sql.sweepRecords);
    const logs = await this.#database.query(this.#sql.sweepLogs);
    return records.length + logs.length > 0;
  }
}

/** Ours are UUIDs, which this leaves alone. Any other string must fail to match, and not fail to be sent. */
function versionText(version: string): string {
  return encodeKey(String(version).slice(0, 64));
}

function fromKeyedRow({ key, expires_at }: KeyedRow): { key: string; expiresAt?: number } {
  return { key: decodeKey(key), ...(expires_at !== null && { expiresAt: Number(expires_at) }) };
}

function toRecord(row: RecordRow): StoredRecord {
  return { ...fromKeyedRow(row), version: row.version, value: JSON.parse(row.value) };
}
