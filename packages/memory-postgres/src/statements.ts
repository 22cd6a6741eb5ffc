/** The most entries of one log that one statement removes, unless it is a trim. */
const ENTRY_BATCH = 500;
const LOG_BATCH = 20;
const RECORD_BATCH = 500;

// The clock, and not the statement's start, since a statement may have waited for a row's lock.
const LIVE = "(t.expires_at IS NULL OR t.expires_at > clock_timestamp())";
const EXPIRES_AT = "floor(extract(epoch FROM expires_at) * 1000)::bigint::text AS expires_at";
const PAGE = `t.key >= $1 AND t.key < $2 AND ${LIVE} ORDER BY t.key LIMIT $3`;
const expiryIn = (ms: string): string => `clock_timestamp() + ${ms}::float8 * interval '1 millisecond'`;
const due = (limit: number): string =>
  `expires_at <= now() ORDER BY expires_at LIMIT ${limit} FOR UPDATE SKIP LOCKED`;

export type Statements = Record<
  | "get"
  | "list"
  | "put"
  | "create"
  | "replace"
  | "delete"
  | "listLogs"
  | "findLog"
  | "append"
  | "createLog"
  | "appendAt"
  | "read"
  | "tail"
  | "trim"
  | "expire"
  | "drop"
  | "dropExpired"
  | "dropMore"
  | "sweepLogs"
  | "sweepRecords",
  string
>;

/** The SQL of a Storage in the quoted `schema`. Each statement is atomic, and $1 is the key where there is one. */
export function statementsFor(schema: string): Statements {
  const records = `${schema}.keelson_records AS t`;
  const logs = `${schema}.keelson_logs AS t`;
  const entries = `${schema}.keelson_entries`;

  const selectRecords = `SELECT key, version, value, ${EXPIRES_AT} FROM ${records}`;
  const put = `INSERT INTO ${records} (key, version, value, expires_at) VALUES ($1, $2, $3, ${expiryIn("$4")})
    ON CONFLICT (key) DO UPDATE SET version = $2, value = excluded.value, expires_at = ${expiryIn("$4")}`;

  // $2 counts the values, which are the lines of $3. The log's row is the lock that orders its appends.
  const appendWith = (claim: string): string => `
    WITH log AS (${claim} RETURNING id, last),
    added AS (
      INSERT INTO ${entries} (log_id, position, value)
      SELECT id, last - $2 + number, line
      FROM log, unnest(string_to_array($3, chr(10))) WITH ORDINALITY AS lines (line, number)
    )
    SELECT last::text FROM log`;
  const insertLog = `INSERT INTO ${logs} (key, last, expires_at) VALUES ($1, $2, ${expiryIn("$4")}) ON CONFLICT (key)`;
  const advance = `SET last = t.last + $2, expires_at = ${expiryIn("$4")}`;

  // With both ends given, even a poor plan reads only the entries that it returns.
  const entriesAfter = (start: string): string => `
    WITH log AS (SELECT id, greatest(first - 1, ${start}) AS start FROM ${logs} WHERE key = $1 AND ${LIVE})
    SELECT position::text, value FROM ${entries} e
    WHERE log_id = (SELECT id FROM log)
      AND position > (SELECT start FROM log) AND position <= (SELECT start + $2 FROM log)
    ORDER BY e.position`;

  // A short log goes whole. A long one gives up its key and a batch of entries, and counts as expired from then on.
  const removeLogs = (selection: string): string => `
    WITH chosen AS (SELECT id, last - first < ${ENTRY_BATCH} AS is_short FROM ${logs} WHERE ${selection}),
    removed AS (DELETE FROM ${logs} WHERE id = ANY (ARRAY(SELECT id FROM chosen WHERE is_short))),
    shortened AS (
      UPDATE ${logs} SET key = NULL, expires_at = '-infinity', first = first + ${ENTRY_BATCH}
      WHERE id = ANY (ARRAY(SELECT id FROM chosen WHERE NOT is_short)) RETURNING id, first
    ),
    batch AS (
      DELETE FROM ${entries} WHERE ctid = ANY (ARRAY(
        SELECT e.ctid FROM shortened, LATERAL (
          SELECT ctid FROM ${entries}
          WHERE log_id = id AND position >= first - ${ENTRY_BATCH} AND position < first OFFSET 0
        ) e
      ))
    )
    SELECT CASE WHEN NOT is_short THEN id::text END AS unfinished FROM chosen`;

  return {
    get: `${selectRecords} WHERE key = $1 AND ${LIVE}`,
    list: `${selectRecords} WHERE ${PAGE}`,
    put: `${put} RETURNING version`,
    create: `${put} WHERE NOT ${LIVE} RETURNING version`,
    replace: `UPDATE ${records} SET version = $2, value = $3, expires_at = ${expiryIn("$4")}
      WHERE key = $1 AND version = $5 AND ${LIVE} RETURNING version`,
    delete: `DELETE FROM ${records} WHERE key = $1 AND ($2::text IS NULL OR version = $2) AND ${LIVE} RETURNING key`,

    listLogs: `SELECT key, last::text, ${EXPIRES_AT} FROM ${logs} WHERE ${PAGE}`,
    findLog: `SELECT key FROM ${logs} WHERE key = $1 AND ${LIVE}`,
    append: appendWith(`${insertLog} DO UPDATE ${advance} WHERE ${LIVE}`),
    createLog: appendWith(`${insertLog} DO NOTHING`),
    appendAt: appendWith(`UPDATE ${logs} ${advance} WHERE key = $1 AND last = $5 AND ${LIVE}`),
    read: entriesAfter("$3::bigint"),
    tail: entriesAfter("last - $2::bigint"),
    trim: `
      WITH log AS (
        UPDATE ${logs} SET first = least($2, last) WHERE key = $1 AND first < least($2, last) RETURNING id, first
      )
      DELETE FROM ${entries} WHERE log_id = (SELECT id FROM log) AND position > 0 AND position < (SELECT first FROM log)`,
    expire: `UPDATE ${logs} SET expires_at = ${expiryIn("$2")} WHERE key = $1 AND ${LIVE}`,

    drop: removeLogs("key = $1 FOR UPDATE"),
    dropExpired: removeLogs(`key = $1 AND NOT ${LIVE} FOR UPDATE`),
    dropMore: removeLogs("id = $1 FOR UPDATE"),
    sweepLogs: removeLogs(due(LOG_BATCH)),
    sweepRecords: `DELETE FROM ${records} WHERE key = ANY (ARRAY(SELECT key FROM ${records} WHERE ${due(RECORD_BATCH)}))
      RETURNING version`,
  };
}
