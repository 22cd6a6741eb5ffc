import {
  checkTtl,
  checkWholeNumber,
  conflictError,
  encodeValue,
  encodeValues,
  storedKey,
} from "@keelson/contracts";

/** A correct Storage, with each decision in a method of its own so that a subclass can get one wrong. */
export class ReferenceStorage {
  constructor(data) {
    data.records ??= new Map();
    data.logs ??= new Map();
    data.writes ??= 0;
    this.data = data;
  }

  slot = (key) => storedKey(key);
  whole = (number) => checkWholeNumber("A number", number);
  encode = (value) => encodeValue(value);
  decode = (json) => JSON.parse(json);
  hasPrefix = (key, prefix) => key.startsWith(prefix);
  compare = (a, b) => (a < b ? -1 : Number(a > b));
  follows = (key, after) => this.compare(key, after) > 0;
  nextVersion = () => String(++this.data.writes);
  deadline = (ttlMs) => (ttlMs === undefined ? undefined : Date.now() + checkTtl(ttlMs));
  isLive = (row) => !(row.expiresAt <= Date.now());

  find(table, key) {
    const row = table.get(this.slot(key));
    return row && this.isLive(row) ? row : undefined;
  }

  page(table, prefix, { after, limit }) {
    return [...table.values()]
      .filter((row) => this.isLive(row) && this.hasPrefix(row.key, prefix))
      .filter(({ key }) => after === undefined || this.follows(key, after))
      .sort((a, b) => this.compare(a.key, b.key))
      .slice(0, this.whole(limit));
  }

  decoded({ json, ...row }) {
    return { ...row, value: this.decode(json) };
  }

  async get(key) {
    const row = this.find(this.data.records, key);
    return row && this.decoded(row);
  }

  async put(key, value, { ifVersion, ttlMs } = {}) {
    const old = this.find(this.data.records, key);
    if (ifVersion !== undefined && ifVersion !== (old?.version ?? null)) throw conflictError(key);
    const row = {
      key,
      json: this.encode(value),
      version: this.nextVersion(old),
      expiresAt: this.deadline(ttlMs, old),
    };
    this.data.records.set(this.slot(key), row);
    return row.version;
  }

  async delete(key, { ifVersion } = {}) {
    const row = this.find(this.data.records, key);
    return !!row && (ifVersion ?? row.version) === row.version && this.data.records.delete(this.slot(key));
  }

  async list(prefix, page) {
    return this.page(this.data.records, prefix, page).map((row) => this.decoded(row));
  }

  async append(key, values, { ifLast, ttlMs } = {}) {
    encodeValues(values);
    const log = this.find(this.data.logs, key) ?? { key, last: 0, entries: [] };
    if (ifLast !== undefined && this.whole(ifLast) !== log.last) throw conflictError(key);
    log.expiresAt = this.deadline(ttlMs, log);
    this.data.logs.set(this.slot(key), log);
    for (const value of values) log.entries.push({ position: ++log.last, json: this.encode(value) });
    return log.last;
  }

  async read(key, { after = 0, limit }) {
    const entries = this.find(this.data.logs, key)?.entries ?? [];
    return entries
      .filter(({ position }) => position > this.whole(after))
      .slice(0, this.whole(limit))
      .map((entry) => this.decoded(entry));
  }

  async tail(key, count) {
    const entries = this.find(this.data.logs, key)?.entries ?? [];
    return entries.slice(Math.max(entries.length - this.whole(count), 0)).map((entry) => this.decoded(entry));
  }

  async listLogs(prefix, page) {
    return this.page(this.data.logs, prefix, page).map(({ entries: _, ...log }) => log);
  }

  async trim(key, before) {
    this.whole(Math.max(before, 0));
    const log = this.find(this.data.logs, key);
    if (log) log.entries = log.entries.filter(({ position }) => position >= Math.min(before, log.last));
  }

  async expire(key, { ttlMs }) {
    const log = this.find(this.data.logs, key);
    if (log) log.expiresAt = this.deadline(ttlMs, log);
  }

  async drop(key) {
    this.data.logs.delete(this.slot(key));
  }
}
