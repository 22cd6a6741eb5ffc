export interface StoredRecord {
  key: string;
  value: unknown;
  /** Changes with every write, and is never used again for this key, even after a delete or expiry. */
  version: string;
  /** In milliseconds since 1970. */
  expiresAt?: number;
}

export interface LogEntry {
  /** Counts from 1 with no gaps. Trimming does not renumber. */
  position: number;
  value: unknown;
}

export interface LogInfo {
  key: string;
  /** The position of the newest entry. */
  last: number;
  /** In milliseconds since 1970. */
  expiresAt?: number;
}

export interface Expiry {
  /** A whole number of milliseconds from now, by the backend's clock. Absent means never. */
  ttlMs?: number;
}

export interface PutOptions extends Expiry {
  /** Write only if the record has this version. `null` means only if there is no record. */
  ifVersion?: string | null;
}

export interface AppendOptions extends Expiry {
  /** Append only if the newest entry is at this position. 0 means only if there is no log. */
  ifLast?: number;
}

/** At most `limit` items that come after `after`. A shorter page is the last one. */
export interface PageOptions<Cursor> {
  after?: Cursor;
  limit: number;
}

/**
 * Versioned records and append-only logs: all that a database must offer for every Keelson feature.
 *
 * - A key is any string of 1 to 512 UTF-16 code units, ordered as JavaScript's `<` orders it.
 *   Records and logs don't share keys. `encodeKey` gives a form that any database can hold and sort.
 * - A value is anything that survives `JSON.stringify`, and comes back as `JSON.parse` would give it.
 * - A longer key throws `limit_exceeded`, and a value that is not JSON throws `invalid_input`.
 * - Each call is atomic, touches one key or reads many, and sees every call that finished before it.
 * - What has expired is absent to every method at once, and its space is reclaimed in time.
 * - A failed condition throws `conflict` and changes nothing. Any other failure of the database
 *   throws `storage_unavailable`, and later calls work once the database is back.
 */
export interface Storage {
  get(key: string): Promise<StoredRecord | undefined>;
  /** Replaces the value and the expiry, and resolves to the new version. */
  put(key: string, value: unknown, options?: PutOptions): Promise<string>;
  /** Resolves to whether a record was deleted. A different version is `false`, not a conflict. */
  delete(key: string, options?: { ifVersion?: string }): Promise<boolean>;
  /** Records whose keys start with `prefix`, in key order. */
  list(prefix: string, page: PageOptions<string>): Promise<StoredRecord[]>;

  /** Adds all of `values` (at least one) or none, replaces the log's expiry, and resolves to the last position. */
  append(key: string, values: readonly unknown[], options?: AppendOptions): Promise<number>;
  /** Oldest first. */
  read(key: string, page: PageOptions<number>): Promise<LogEntry[]>;
  /** The newest `count` entries, oldest first. */
  tail(key: string, count: number): Promise<LogEntry[]>;
  /** Logs whose keys start with `prefix`, in key order. */
  listLogs(prefix: string, page: PageOptions<string>): Promise<LogInfo[]>;
  /** Removes the entries before position `before`. The newest always stays, so that a log keeps its place. */
  trim(key: string, before: number): Promise<void>;
  /** Replaces a log's expiry, if the log exists. */
  expire(key: string, expiry: Expiry): Promise<void>;
  /** Removes a log. A later append starts again at position 1. */
  drop(key: string): Promise<void>;

  /** Releases what the backend opened itself. A client that it was handed stays open. */
  close?(): Promise<void>;
}

/**
 * Every item of a listing, a page at a time.
 *
 * @example
 * for await (const record of paginate((page) => storage.list("notes/", page))) print(record);
 */
export async function* paginate<Item extends { key: string }>(
  list: (page: PageOptions<string>) => Promise<Item[]>,
  limit = 100,
): AsyncGenerator<Item> {
  for (let after: string | undefined; ; ) {
    const page = await list({ after, limit });
    yield* page;
    if (page.length < limit) return;
    after = page.at(-1)?.key;
  }
}
