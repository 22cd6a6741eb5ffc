import { randomUUID } from "node:crypto";
import {
  type AppendOptions,
  checkTtl,
  checkWholeNumber,
  conflictError,
  decodeKey,
  type Expiry,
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
import { Connection } from "./connection.js";
import { Listing, type Row } from "./listing.js";
import { checkOptions, type RedisOptions } from "./options.js";
import { APPEND, CONFLICT, DELETE, DROP, EXPIRE, GET, PUT, READ, TAIL, TRIM } from "./scripts.js";

type StreamEntry = [id: string, fields: [name: string, json: string]];

/**
 * Storage in Redis or a Redis Cluster. It connects on first use.
 *
 * @example
 * const agent = new Agent({ name, model, memory: { storage: new RedisStorage("redis://localhost:6379") } });
 */
export class RedisStorage implements Storage {
  readonly #connection: Connection;
  readonly #listing: Listing;

  constructor(options: string | RedisOptions) {
    this.#connection = new Connection(checkOptions(typeof options === "string" ? { url: options } : options));
    this.#listing = new Listing(this.#connection);
  }

  async get(key: string): Promise<StoredRecord | undefined> {
    return (await this.#connection.query<Row[]>(GET, "record", storedKey(key))).map(toRecord)[0];
  }

  async put(key: string, value: unknown, { ifVersion, ttlMs }: PutOptions = {}): Promise<string> {
    const version = randomUUID();
    const args = [versionCondition(ifVersion), checkTtl(ttlMs) ?? "", version, encodeValue(value)];
    const outcome = await this.#connection.write(PUT, "record", storedKey(key), ...args);
    if (outcome === CONFLICT) throw conflictError(key);
    return version;
  }

  async delete(key: string, { ifVersion }: { ifVersion?: string } = {}): Promise<boolean> {
    return (
      (await this.#connection.write(DELETE, "record", storedKey(key), versionCondition(ifVersion))) === 1
    );
  }

  async list(prefix: string, page: PageOptions<string>): Promise<StoredRecord[]> {
    return (await this.#listing.page("record", prefix, page)).map(toRecord);
  }

  async append(
    key: string,
    values: readonly unknown[],
    { ifLast, ttlMs }: AppendOptions = {},
  ): Promise<number> {
    const condition = ifLast === undefined ? "" : checkWholeNumber("ifLast", ifLast);
    const args = [condition, checkTtl(ttlMs) ?? "", encodeValues(values).join("\n")];
    const last = await this.#connection.write(APPEND, "log", storedKey(key), ...args);
    if (last === CONFLICT) throw conflictError(key);
    return last;
  }

  async read(key: string, { after = 0, limit }: PageOptions<number>): Promise<LogEntry[]> {
    const args = [checkWholeNumber("after", after), checkWholeNumber("limit", limit)];
    return (await this.#connection.query<StreamEntry[]>(READ, "log", storedKey(key), ...args)).map(toEntry);
  }

  async tail(key: string, count: number): Promise<LogEntry[]> {
    const most = checkWholeNumber("count", count);
    return (await this.#connection.query<StreamEntry[]>(TAIL, "log", storedKey(key), most))
      .reverse()
      .map(toEntry);
  }

  async listLogs(prefix: string, page: PageOptions<string>): Promise<LogInfo[]> {
    const rows = await this.#listing.page("log", prefix, page);
    return rows.map((row) => ({ ...keyAndExpiry(row), last: Number(row[2]) }));
  }

  async trim(key: string, before: number): Promise<void> {
    await this.#connection.write(
      TRIM,
      "log",
      storedKey(key),
      checkWholeNumber("before", Math.max(before, 0)),
    );
  }

  async expire(key: string, { ttlMs }: Expiry): Promise<void> {
    await this.#connection.write(EXPIRE, "log", storedKey(key), checkTtl(ttlMs) ?? "");
  }

  async drop(key: string): Promise<void> {
    await this.#connection.write(DROP, "log", storedKey(key));
  }

  close(): Promise<void> {
    return this.#connection.close();
  }
}

function versionCondition(ifVersion: string | null | undefined): string {
  if (ifVersion === undefined) return "";
  return ifVersion === null ? "absent" : `=${ifVersion}`;
}

function keyAndExpiry([stored, expiresAt]: Row): { key: string; expiresAt?: number } {
  return { key: decodeKey(stored), ...(expiresAt !== "" && { expiresAt: Number(expiresAt) }) };
}

function toRecord(row: Row): StoredRecord {
  return { ...keyAndExpiry(row), version: row[2] as string, value: JSON.parse(row[3] as string) };
}

function toEntry([id, [, json]]: StreamEntry): LogEntry {
  return { position: Number(id.slice("0-".length)), value: JSON.parse(json) };
}
