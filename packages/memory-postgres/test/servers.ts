import { randomUUID } from "node:crypto";
import { canRun, runScript, startPostgres } from "@keelson/test-servers";
import pg from "pg";
import { afterAll, test as anyTest, beforeAll, onTestFinished } from "vitest";
import { PostgresStorage } from "../src/index.js";

export const ALL = { limit: Infinity };
export const hasPostgres = canRun("postgres");
export const test = anyTest.skipIf(!hasPostgres);
export const newName = () => `test_${randomUUID().slice(0, 8)}`;

/** A server for the whole file. `sql` runs as its superuser, each time on a new connection. */
export function usePostgres() {
  const server = {
    async sql(text, values) {
      const client = new pg.Client(server.url);
      await client.connect();
      return (await client.query(text, values).finally(() => client.end())).rows;
    },
    urlWith: (parts) => Object.assign(new URL(server.url), parts).href,
  };
  beforeAll(async () => hasPostgres && Object.assign(server, await startPostgres()));
  afterAll(() => server.stop?.());
  return server;
}

export function openStorage(options) {
  const storage = new PostgresStorage({ schema: newName(), ...options });
  onTestFinished(() => storage.close());
  return storage;
}

export function openPool(connectionString, options) {
  const pool = new pg.Pool({ connectionString, ...options });
  onTestFinished(() => pool.end());
  return pool;
}

export function startProcess(url, source) {
  const index = JSON.stringify(new URL("../dist/index.js", import.meta.url));
  return runScript(
    `import { PostgresMemory, PostgresStorage } from ${index}; const connectionString = ${JSON.stringify(url)}; ${source}`,
  );
}
