import { accessSync, constants, existsSync, statSync } from "node:fs";
import { open } from "node:fs/promises";
import { dirname } from "node:path";
import { errorMessage, KeelsonError } from "@keelson/contracts";
import { InMemoryStorage } from "@keelson/memory";
import type { StorageConfig } from "./config/resolve.js";
import { importStorageModule, type OpenedStorage, prepareBackend } from "./open-storage.js";
import { schemeOf, sqlitePath } from "./storage-url.js";

const SQLITE_SIGNATURE = "SQLite format 3\0";

/** Checks the storage settings and gives a stand-in, since a backend creates or migrates its tables on first use. */
export async function inspectStorage({ url = "", module, directory }: StorageConfig): Promise<OpenedStorage> {
  const storage = new InMemoryStorage();
  if (module) {
    await importStorageModule(module, directory);
    return { storage, label: `${module} (loaded, and not run)` };
  }
  const { storage: unused, label } = await prepareBackend({ url, directory, mustExist: false });
  await unused.close?.();
  const scheme = schemeOf(url);
  if (scheme === "sqlite") await inspectSqlite(sqlitePath(url, directory));
  return { storage, label: scheme === "sqlite" || scheme === "memory" ? label : `${label} (not contacted)` };
}

async function inspectSqlite(path: string): Promise<void> {
  if (path === ":memory:") return;
  try {
    let folder = dirname(path);
    while (!existsSync(folder)) folder = dirname(folder);
    if (!statSync(folder).isDirectory()) throw new Error("a part of that path is a file, not a folder");
    accessSync(folder, constants.W_OK);
    if (!existsSync(path)) return;
    if (statSync(path).isDirectory()) throw new Error("it is a folder. Name a file inside it");
    accessSync(path, constants.R_OK | constants.W_OK);
    const file = await open(path);
    const { buffer, bytesRead } = await file
      .read(Buffer.alloc(SQLITE_SIGNATURE.length))
      .finally(() => file.close());
    if (bytesRead > 0 && buffer.toString() !== SQLITE_SIGNATURE)
      throw new Error("the file is not a database");
  } catch (cause) {
    throw new KeelsonError(
      "storage_unavailable",
      `Cannot open the SQLite database ${path}: ${errorMessage(cause)}.`,
    );
  }
}
