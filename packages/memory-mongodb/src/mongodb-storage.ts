import { randomUUID } from "node:crypto";
import {
  type AppendOptions,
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
import { Connection } from "./connection.js";
import { checkSize, literals, within } from "./documents.js";
import { expiryIn, expiryOf, LIVE } from "./expiry.js";
import type { Collections, RecordDocument } from "./layout.js";
import { type Append, appendToLog } from "./log-appending.js";
import { readLog, VISIBLE } from "./log-reading.js";
import { leaveToSweep, removeRetiredLog, retireLog, trimLog } from "./log-removal.js";
import { type MongoDBOptions, resolveOptions } from "./options.js";
import { liveRecord, writeRecord } from "./records.js";

/**
 * Storage in MongoDB. It uses no transactions, so a standalone server will do. It connects on first use.
 *
 * @example
 * const storage = new MongoDBStorage({ uri: "mongodb://localhost/keelson" });
 * const agent = new Agent({ name: "assistant", model, memory: { storage } });
 */
export class MongoDBStorage implements Storage {
  readonly #connection: Connection;
  readonly #timeoutMs: number;
  readonly #lastAppends = new Map<string, Promise<unknown>>();

  constructor(options: MongoDBOptions | string) {
    const settings = resolveOptions(options);
    this.#connection = new Connection(settings);
    this.#timeoutMs = settings.timeoutMs;
  }

  async get(key: string): Promise<StoredRecord | undefined> {
    const filter = liveRecord(storedKey(key));
    const record = await this.#connection.run(({ records }) => records.findOne(filter));
    return record && toRecord(record);
  }

  async put(key: string, value: unknown, { ifVersion, ttlMs }: PutOptions = {}): Promise<string> {
    const id = storedKey(key);
    // Random, so that nothing need be remembered of a deleted key.
    const version = randomUUID();
    const fields = { ...literals({ version, value: checkSize(encodeValue(value)) }), ...expiryIn(ttlMs) };
    if (await this.#connection.run(({ records }) => writeRecord(records, id, fields, ifVersion)))
      return version;
    throw conflictError(key);
  }

  async delete(key: string, { ifVersion }: { ifVersion?: string } = {}): Promise<boolean> {
    const filter = liveRecord(storedKey(key), ifVersion);
    return this.#connection.run(({ records }) => records.deleteOne(filter));
  }

  async list(prefix: string, { after, limit }: PageOptions<string>): Promise<StoredRecord[]> {
    const filter = { ...within(encodedKeyRange(prefix, after)), ...LIVE };
    const count = checkWholeNumber("limit", limit);
    return (await this.#connection.run(({ records }) => records.find(filter, count))).map(toRecord);
  }

  async append(
    key: string,
    values: readonly unknown[],
    { ifLast, ttlMs }: AppendOptions = {},
  ): Promise<number> {
    const append = {
      id: storedKey(key),
      values: encodeValues(values).map(checkSize),
      expiry: expiryIn(ttlMs),
      ifLast: ifLast === undefined ? undefined : checkWholeNumber("ifLast", ifLast),
    };
    const last = await this.#connection.run((collections) => this.#appendInTurn(collections, append));
    if (last === undefined) throw conflictError(key);
    return last;
  }

  async read(key: string, { after = 0, limit }: PageOptions<number>): Promise<LogEntry[]> {
    const id = storedKey(key);
    const start = checkWholeNumber("after", after) + 1;
    const count = checkWholeNumber("limit", limit);
    return this.#connection.run((collections) => readLog(collections, id, () => start, count));
  }

  async tail(key: string, count: number): Promise<LogEntry[]> {
    const id = storedKey(key);
    const limit = checkWholeNumber("count", count);
    return this.#connection.run((collections) =>
      readLog(collections, id, ({ last }) => last + 1 - limit, limit),
    );
  }

  async listLogs(prefix: string, { after, limit }: PageOptions<string>): Promise<LogInfo[]> {
    const filter = { ...within(encodedKeyRange(prefix, after)), ...VISIBLE };
    const count = checkWholeNumber("limit", limit);
    const heads = await this.#connection.run(({ logs }) =>
      logs.find(filter, count, { last: 1, expiresAt: 1 }),
    );
    return heads.map((head) => ({ key: decodeKey(head._id), last: head.last, ...expiryOf(head) }));
  }

  async trim(key: string, before: number): Promise<void> {
    const id = storedKey(key);
    const position = checkWholeNumber("before", Math.max(before, 0));
    await this.#connection.run((collections) => trimLog(collections, id, position));
  }

  async expire(key: string, { ttlMs }: Expiry): Promise<void> {
    const filter = { _id: storedKey(key), ...VISIBLE };
    const expiry = expiryIn(ttlMs);
    await this.#connection.run(({ logs }) => logs.update(filter, expiry));
  }

  async drop(key: string): Promise<void> {
    const _id = storedKey(key);
    await this.#connection.run(async (collections) => {
      const head = await retireLog(collections, { _id });
      if (head) await leaveToSweep(removeRetiredLog(collections, head));
    });
  }

  close(): Promise<void> {
    return this.#connection.close();
  }

  /**
   * This object's appends to one log take turns, so they keep their order and don't race each other. When one
   * fails, those behind it fail too, or in an outage each would add its own wait to theirs.
   */
  async #appendInTurn(collections: Collections, append: Append): Promise<number | undefined> {
    const before = this.#lastAppends.get(append.id) ?? Promise.resolve();
    const turn = before.then(() => appendToLog(collections, append, this.#timeoutMs));
    this.#lastAppends.set(append.id, turn);
    try {
      return await turn;
    } finally {
      if (this.#lastAppends.get(append.id) === turn) this.#lastAppends.delete(append.id);
    }
  }
}

function toRecord(record: RecordDocument): StoredRecord {
  const { _id, value, version } = record;
  return { key: decodeKey(_id), value: JSON.parse(value), version, ...expiryOf(record) };
}
