import { accessSync, constants, mkdirSync, realpathSync, statSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { errorMessage, isKeelsonError, KeelsonError } from "@keelson/contracts";
import { type Database, isBusy, loadDriver } from "./driver.js";
import { Queries } from "./queries.js";
import { migrate, pendingMigrations, type Schema } from "./schema.js";

export const IN_MEMORY = ":memory:";

const NOT_WRITABLE = "the file and its folder must be writable by this user";
const INSIDE_A_FILE = "a part of that path is a file, not a folder";
const EXPLANATIONS: Record<string, string> = {
  EACCES: NOT_WRITABLE,
  EPERM: NOT_WRITABLE,
  EROFS: "the file system is read-only",
  EEXIST: INSIDE_A_FILE,
  ENOTDIR: INSIDE_A_FILE,
};

/** Throws the driver's own error if another connection is in the way, and a coded one for all else. */
export function openDatabase(path: string, schema: Schema): Queries {
  const Driver = loadDriver();
  let database: Database | undefined;
  try {
    if (path !== IN_MEMORY) prepareFile(path);
    database = new Driver(path);
    // SQLite's own waiting would block the event loop.
    database.exec("PRAGMA busy_timeout = 0");
    const queries = new Queries(database);
    // First, so that a file in a newer format is refused before anything in it changes.
    const isCurrent = pendingMigrations(queries, schema, path).length === 0;
    database.exec("PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL; PRAGMA secure_delete = ON");
    if (!isCurrent) migrate(queries, schema, path);
    return queries;
  } catch (cause) {
    database?.close();
    if (isKeelsonError(cause) || isBusy(cause)) throw cause;
    const reason = EXPLANATIONS[String((cause as NodeJS.ErrnoException).code)] ?? errorMessage(cause);
    throw new KeelsonError("storage_unavailable", `Cannot open the SQLite database ${path}: ${reason}.`, {
      cause,
    });
  }
}

function prepareFile(path: string): void {
  mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
  try {
    // An existing file is never opened here: closing it would cancel this process's SQLite locks on it.
    writeFileSync(path, "", { flag: "wx", mode: 0o600 });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "EEXIST") throw error;
  }
  const stats = statSync(path, { throwIfNoEntry: false });
  if (stats?.isDirectory()) throw new Error("it is a folder. Name a file inside it");
  if (!stats) return;
  // SQLite would open a read-only file without complaint, and fail at the first write.
  accessSync(path, constants.R_OK | constants.W_OK);
  // The write-ahead log goes beside the file itself, not beside a link to it.
  accessSync(dirname(realpathSync(path)), constants.W_OK);
}
