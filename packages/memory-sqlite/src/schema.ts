import { checkFormat } from "@keelson/contracts";
import type { Queries } from "./queries.js";

/** A set of tables with a format version of its own. */
export interface Schema {
  /** The row of `keelson_meta` that holds the version. `user_version` is left to the file's owner. */
  name: string;
  /** Entry n takes the tables from format n to n + 1. A released entry never changes. */
  migrations: readonly string[];
}

// Values come last in their rows, so that reading the other columns never walks through a large one.
export const STORAGE_SCHEMA: Schema = {
  name: "storage_format",
  migrations: [
    `CREATE TABLE keelson_records (
       key TEXT NOT NULL PRIMARY KEY,
       version TEXT NOT NULL,
       expires_at INTEGER,
       value TEXT NOT NULL
     );
     CREATE INDEX keelson_records_expiry ON keelson_records (expires_at) WHERE expires_at IS NOT NULL;
     CREATE TABLE keelson_logs (
       id INTEGER PRIMARY KEY AUTOINCREMENT,
       key TEXT UNIQUE,
       last INTEGER NOT NULL,
       expires_at INTEGER
     );
     CREATE INDEX keelson_logs_expiry ON keelson_logs (expires_at) WHERE expires_at IS NOT NULL;
     CREATE TABLE keelson_entries (
       log_id INTEGER NOT NULL,
       position INTEGER NOT NULL,
       value TEXT NOT NULL,
       PRIMARY KEY (log_id, position)
     );`,
  ],
};

export const VECTOR_SCHEMA: Schema = {
  name: "vector_format",
  migrations: [
    `CREATE TABLE keelson_vectors (
       owner TEXT NOT NULL,
       id TEXT NOT NULL,
       labels TEXT NOT NULL,
       vector BLOB NOT NULL,
       value TEXT NOT NULL,
       PRIMARY KEY (owner, id)
     );`,
  ],
};

export function readMeta(queries: Queries, name: string): number | undefined {
  return queries.get<{ value: number }>("SELECT value FROM keelson_meta WHERE name = ?", name)?.value;
}

export function writeMeta(queries: Queries, name: string, value: number): void {
  queries.run("INSERT OR REPLACE INTO keelson_meta (name, value) VALUES (?, ?)", name, value);
}

/** The migrations that the file lacks. Throws `unsupported_format` if a newer release wrote it. */
export function pendingMigrations(queries: Queries, { name, migrations }: Schema, path: string): string[] {
  const hasMeta = queries.get("SELECT 1 FROM sqlite_master WHERE name = 'keelson_meta'");
  const version = hasMeta ? (readMeta(queries, name) ?? 0) : 0;
  checkFormat({ v: version }, migrations.length, `The database ${path}`);
  return migrations.slice(version);
}

export function migrate(queries: Queries, schema: Schema, path: string): void {
  queries.transaction("IMMEDIATE", () => {
    queries.database.exec(
      "CREATE TABLE IF NOT EXISTS keelson_meta (name TEXT NOT NULL PRIMARY KEY, value INTEGER NOT NULL)",
    );
    // Asked again under the lock, as another process may have just done the work.
    for (const migration of pendingMigrations(queries, schema, path)) queries.database.exec(migration);
    writeMeta(queries, schema.name, schema.migrations.length);
  });
}
