import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Storage } from "@keelson/contracts";
import { PostgresStorage } from "@keelson/memory-postgres";
import { RedisStorage } from "@keelson/memory-redis";
import { SqliteStorage } from "@keelson/memory-sqlite";
import { startPostgres, startRedis } from "@keelson/test-servers";

/** A database of its own, which `stop` removes. */
export interface Backend {
  storage: Storage;
  stop(): Promise<void>;
}

export async function sqlite(): Promise<Backend> {
  const folder = await mkdtemp(join(tmpdir(), "keelson-bench-"));
  return {
    storage: new SqliteStorage(join(folder, "bench.db")),
    stop: () => rm(folder, { recursive: true }),
  };
}

export async function postgres(): Promise<Backend> {
  const server = await startPostgres({ settings: { fsync: "on" } });
  return { storage: new PostgresStorage(server.url), stop: () => server.stop() };
}

export async function redis(): Promise<Backend> {
  const server = await startRedis();
  return { storage: new RedisStorage(server.url), stop: () => server.stop() };
}
