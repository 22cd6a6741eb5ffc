import { createRequire } from "node:module";
import { errorMessage, KeelsonError } from "@keelson/contracts";

export type SqlValue = string | number | Uint8Array | null;

export interface Statement {
  run(...values: SqlValue[]): { changes: number | bigint };
  get(...values: SqlValue[]): unknown;
  all(...values: SqlValue[]): unknown[];
  iterate(...values: SqlValue[]): Iterable<unknown>;
}

/** What `node:sqlite` and `better-sqlite3` have in common. */
export interface Database {
  exec(sql: string): unknown;
  prepare(sql: string): Statement;
  close(): unknown;
}

type Driver = new (path: string) => Database;

let driver: Driver | undefined;

export function loadDriver(): Driver {
  driver ??= builtInDriver() ?? installedDriver();
  return driver;
}

function builtInDriver(): Driver | undefined {
  const { emitWarning } = process;
  // Node 22 warns once, as the module loads. Every other warning still gets through.
  process.emitWarning = (warning: string | Error, ...rest: unknown[]): void => {
    if (String(warning).startsWith("SQLite is an experimental feature")) return;
    Reflect.apply(emitWarning, process, [warning, ...rest]);
  };
  try {
    const { DatabaseSync } = (process.getBuiltinModule("node:sqlite") ?? {}) as { DatabaseSync?: Driver };
    // `location` came in Node 22.16, by when statements could iterate and the API had settled.
    return DatabaseSync && "location" in DatabaseSync.prototype ? DatabaseSync : undefined;
  } finally {
    process.emitWarning = emitWarning;
  }
}

function installedDriver(): Driver {
  try {
    const BetterSqlite = createRequire(import.meta.url)("better-sqlite3") as Driver;
    // Its native part loads with the first database.
    new BetterSqlite(":memory:").close();
    return BetterSqlite;
  } catch (cause) {
    throw new KeelsonError(
      "missing_dependency",
      `Node ${process.versions.node} has no usable SQLite of its own, and better-sqlite3 did not load ` +
        `(${errorMessage(cause).split("\n")[0]}). Use Node 22.16 or later, or run "npm install better-sqlite3@12" ` +
        '("npm rebuild better-sqlite3" if it is installed).',
      { cause },
    );
  }
}

const SQLITE_BUSY = 5;
const SQLITE_PROTOCOL = 15;

/** Whether another connection was in the way, so that trying again can succeed. */
export function isBusy(error: unknown): boolean {
  const { code, errcode = 0 } = error as { code?: unknown; errcode?: number };
  return (
    [SQLITE_BUSY, SQLITE_PROTOCOL].includes(errcode & 0xff) || /^SQLITE_(BUSY|PROTOCOL)/.test(String(code))
  );
}
