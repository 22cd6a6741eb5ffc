import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import {
  didYouMean,
  errorMessage,
  isKeelsonError,
  KeelsonError,
  type Storage,
  storageKey,
} from "@keelson/contracts";
import { InMemoryStorage } from "@keelson/memory";
import type { StorageConfig } from "./config/resolve.js";
import { schemeOf, sqlitePath } from "./storage-url.js";

export interface OpenedStorage {
  storage: Storage;
  /** Where the data is, with no credentials. */
  label: string;
  /** Where a secret key may be generated, for data that is on this machine. */
  keyFile?: string;
}

interface StorageLocation {
  url: string;
  directory: string;
  /** Refuse to create a file, where an empty one would pass for the real thing. */
  mustExist: boolean;
}

type Opener = (location: StorageLocation) => Promise<OpenedStorage>;

// Each driver loads only when its scheme is used.
const OPENERS: Readonly<Record<string, Opener>> = {
  sqlite: openSqlite,
  postgres: openPostgres,
  postgresql: openPostgres,
  redis: openRedis,
  rediss: openRedis,
  mongodb: openMongoDB,
  "mongodb+srv": openMongoDB,
  memory: openMemory,
};

const METHODS = [
  "get",
  "put",
  "delete",
  "list",
  "append",
  "read",
  "tail",
  "listLogs",
  "trim",
  "expire",
  "drop",
] as const;

/** Opens the configured backend and makes one call, so that a bad address fails now and not on the first run. */
export async function openStorage(
  { url = "", module, options, directory }: StorageConfig,
  { mustExist = false } = {},
): Promise<OpenedStorage> {
  const opened = module
    ? await openModule(module, options, directory)
    : await prepareBackend({ url, directory, mustExist });
  try {
    await opened.storage.get(storageKey("health"));
    return opened;
  } catch (cause) {
    await opened.storage.close?.().catch(() => {});
    if (isKeelsonError(cause)) throw cause;
    throw new KeelsonError(
      "storage_unavailable",
      `The storage (${opened.label}) failed: ${errorMessage(cause)}`,
      { cause },
    );
  }
}

/** Checks the URL and loads the driver. Nothing is connected or created until the first call. */
export async function prepareBackend(location: StorageLocation): Promise<OpenedStorage> {
  const scheme = schemeOf(location.url);
  const opener = Object.hasOwn(OPENERS, scheme) ? OPENERS[scheme] : undefined;
  if (opener) return opener(location);
  // The URL itself may hold a password.
  const schemes = Object.keys(OPENERS).map((known) => `${known}:`);
  const problem = scheme ? `starts with "${scheme}:"` : "has no scheme";
  throw new KeelsonError(
    "invalid_config",
    `The storage URL ${problem}.${didYouMean(scheme, Object.keys(OPENERS))} Use one of ${schemes.join(" ")}`,
  );
}

async function openSqlite({ url, directory, mustExist }: StorageLocation): Promise<OpenedStorage> {
  const { SqliteStorage } = await import("@keelson/memory-sqlite");
  const path = sqlitePath(url, directory);
  if (mustExist && !existsSync(path)) {
    throw new KeelsonError(
      "not_found",
      `There is no database at ${path}. Name one with --config or --storage.`,
    );
  }
  const keyFile = path === ":memory:" ? undefined : `${path}-key`;
  return { storage: new SqliteStorage(path), label: `SQLite at ${path}`, keyFile };
}

async function openPostgres({ url }: StorageLocation): Promise<OpenedStorage> {
  const { PostgresStorage } = await import("@keelson/memory-postgres");
  return { storage: new PostgresStorage(url), label: "PostgreSQL" };
}

async function openRedis({ url }: StorageLocation): Promise<OpenedStorage> {
  const { RedisStorage } = await import("@keelson/memory-redis");
  return { storage: new RedisStorage(url), label: "Redis" };
}

async function openMongoDB({ url }: StorageLocation): Promise<OpenedStorage> {
  const { MongoDBStorage } = await import("@keelson/memory-mongodb");
  return { storage: new MongoDBStorage(url), label: "MongoDB" };
}

async function openMemory(): Promise<OpenedStorage> {
  return { storage: new InMemoryStorage(), label: "this process's memory" };
}

/** The default export is a Storage, a class of one, or a function that returns one. The last two get `options`. */
async function openModule(name: string, options: unknown, directory: string): Promise<OpenedStorage> {
  const exported = await importStorageModule(name, directory);
  try {
    const storage = (await instantiate(exported, options ?? {})) as Storage | undefined;
    const missing = METHODS.filter((method) => typeof storage?.[method] !== "function");
    if (!storage || missing.length > 0) throw new Error(`its Storage lacks ${missing.join(", ")}.`);
    return { storage, label: name };
  } catch (cause) {
    throw unusable(name, cause);
  }
}

export async function importStorageModule(name: string, directory: string): Promise<unknown> {
  try {
    const { default: exported }: { default: unknown } = await import(
      pathToFileURL(locate(name, directory)).href
    );
    if (!exported) throw new Error("it has no default export.");
    return exported;
  } catch (cause) {
    throw unusable(name, cause);
  }
}

function unusable(name: string, cause: unknown): KeelsonError {
  return new KeelsonError("invalid_config", `Cannot use storage.module "${name}": ${errorMessage(cause)}`, {
    cause,
  });
}

function locate(name: string, directory: string): string {
  const path = resolve(directory, name);
  if (existsSync(path)) return path;
  try {
    return createRequire(join(directory, "config.json")).resolve(name);
  } catch {
    throw new Error(`there is no file ${path}, and no such package is installed there.`);
  }
}

function instantiate(exported: unknown, options: unknown): unknown {
  if (typeof exported !== "function") return exported;
  const isClass = /^class\b/.test(Function.prototype.toString.call(exported));
  return isClass ? Reflect.construct(exported, [options]) : exported(options);
}
