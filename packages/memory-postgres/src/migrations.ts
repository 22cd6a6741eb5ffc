import { checkFormat, errorMessage, KeelsonError } from "@keelson/contracts";
import pg from "pg";
import type { Query } from "./sessions.js";

/** A set of tables with a format version of its own. */
export interface Format {
  /** The row of `keelson_meta` that holds the version. */
  name: string;
  /** Entry n takes the tables from format n to n + 1. It gets the quoted schema. A released entry never changes. */
  migrations: readonly ((query: Query, schema: string) => Promise<unknown>)[];
}

// "keelson" in ASCII. One lock serves the whole database, since all of its schemas share an extension.
const LOCK = 0x6b65656c736f6en;

export const STORAGE_FORMAT: Format = {
  name: "storage_format",
  migrations: [
    // A log that is being removed has no key, and has expired.
    (query, schema) =>
      query(`
        CREATE TABLE ${schema}.keelson_records (
          key text COLLATE "C" PRIMARY KEY,
          version text NOT NULL,
          expires_at timestamptz,
          value text NOT NULL
        );
        CREATE INDEX ON ${schema}.keelson_records (expires_at) WHERE expires_at IS NOT NULL;
        CREATE TABLE ${schema}.keelson_logs (
          id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
          key text COLLATE "C" UNIQUE,
          first bigint NOT NULL DEFAULT 1,
          last bigint NOT NULL,
          expires_at timestamptz
        );
        CREATE INDEX ON ${schema}.keelson_logs (expires_at) WHERE expires_at IS NOT NULL;
        CREATE TABLE ${schema}.keelson_entries (
          log_id bigint REFERENCES ${schema}.keelson_logs ON DELETE CASCADE,
          position bigint,
          value text NOT NULL,
          PRIMARY KEY (log_id, position)
        )`),
  ],
};

export const VECTOR_FORMAT: Format = {
  name: "vector_format",
  migrations: [
    // The longest owner and the longest id would not fit in one index entry, so the id is there as a hash.
    async (query, schema) =>
      query(`
        CREATE TABLE ${schema}.keelson_vectors (
          owner text COLLATE "C",
          id_hash text COLLATE "C",
          id text NOT NULL,
          labels jsonb NOT NULL,
          embedding ${await pgvectorSchema(query)}.vector NOT NULL,
          value text NOT NULL,
          PRIMARY KEY (owner, id_hash)
        )`),
  ],
};

/** Brings the tables up to date. If they already are, it only reads. */
export async function migrate(query: Query, format: Format, schemaName: string): Promise<void> {
  const schema = pg.escapeIdentifier(schemaName);
  const newest = format.migrations.length;
  if ((await inspect(query, format, schemaName)).version === newest) return;

  // At a stricter level, the look under the lock would not see what its last holder did.
  await query(`
    BEGIN ISOLATION LEVEL READ COMMITTED;
    SET LOCAL idle_in_transaction_session_timeout = '30s';
    SELECT pg_advisory_xact_lock(${LOCK})`);
  const { hasSchema, hasMeta, version } = await inspect(query, format, schemaName);
  // IF NOT EXISTS would ask for the right to create even what is there.
  if (!hasSchema) await query(`CREATE SCHEMA ${schema}`);
  if (!hasMeta)
    await query(`CREATE TABLE ${schema}.keelson_meta (name text PRIMARY KEY, value integer NOT NULL)`);
  for (const migration of format.migrations.slice(version)) await migration(query, schema);
  if (version < newest) {
    const sql = `INSERT INTO ${schema}.keelson_meta VALUES ($1, $2) ON CONFLICT (name) DO UPDATE SET value = $2`;
    await query(sql, format.name, newest);
  }
  await query("COMMIT");
}

export async function readMeta(query: Query, schema: string, name: string): Promise<number | undefined> {
  const sql = `SELECT value::text FROM ${schema}.keelson_meta WHERE name = $1`;
  const [row] = await query<{ value: string }>(sql, name);
  return row && Number(row.value);
}

/** The quoted schema that pgvector is in, which need not be on the search path. Installs it if it is in none. */
export async function pgvectorSchema(query: Query): Promise<string> {
  const [found] = await query<{ name: string }>(
    "SELECT nspname::text AS name FROM pg_extension JOIN pg_namespace n ON n.oid = extnamespace WHERE extname = 'vector'",
  );
  if (found) return pg.escapeIdentifier(found.name);
  await query("CREATE EXTENSION vector").catch((error: unknown) => {
    // No such extension, in the words of newer and older servers, or no right to create it.
    if (!["0A000", "58P01", "42501"].includes((error as { code: string }).code)) throw error;
    throw new KeelsonError(
      "missing_dependency",
      `PostgresVectorStore needs pgvector, and could not add it: ${errorMessage(error)}. ` +
        "Install it on the server, and run `CREATE EXTENSION vector` in this database as a superuser.",
    );
  });
  return pgvectorSchema(query);
}

async function inspect(
  query: Query,
  format: Format,
  schemaName: string,
): Promise<{ hasSchema: boolean; hasMeta: boolean; version: number }> {
  const [found] = await query<{ meta: string | null }>(
    `SELECT relname::text AS meta FROM pg_namespace n
     LEFT JOIN pg_class ON relnamespace = n.oid AND relname = 'keelson_meta' WHERE nspname = $1`,
    schemaName,
  );
  const schema = pg.escapeIdentifier(schemaName);
  const version = found?.meta ? ((await readMeta(query, schema, format.name)) ?? 0) : 0;
  checkFormat({ v: version }, format.migrations.length, `The PostgreSQL schema ${schema}`);
  return { hasSchema: Boolean(found), hasMeta: Boolean(found?.meta), version };
}
