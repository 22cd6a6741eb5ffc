import { readFileSync } from "node:fs";
import { contendedWrites, race, startProxy } from "@keelson/test-servers";
import { expect, onTestFinished } from "vitest";
import { PostgresMemory, PostgresVectorStore } from "../src/index.js";
import { ALL, newName, openPool, openStorage, startProcess, test, usePostgres } from "./servers.js";

const server = usePostgres();
const open = (options) => openStorage({ connectionString: server.url, ...options });
const range = (length) => [...Array(length).keys()];
const countRows = async (schema) =>
  (
    await server.sql(
      ["records", "logs", "entries"]
        .map((table) => `SELECT count(*)::int FROM ${schema}.keelson_${table}`)
        .join(" UNION ALL "),
    )
  ).reduce((sum, { count }) => sum + count, 0);

/** One of each ordinary call. */
const callsOn = (storage) => [
  () => storage.put("k", 1, { ifVersion: null }),
  () => storage.put("k", 1, { ttlMs: 60_000 }),
  () => storage.get("k"),
  () => storage.list("", ALL),
  () => storage.delete("k"),
  () => storage.append("k", [1, 2], { ifLast: 0 }),
  () => storage.append("k", [3], { ifLast: 2 }),
  () => storage.append("k", [4]),
  () => storage.read("k", ALL),
  () => storage.tail("k", 1),
  () => storage.listLogs("", ALL),
  () => storage.trim("k", 2),
  () => storage.expire("k", {}),
  () => storage.drop("k"),
];

test("processes that start at once on an empty database all get in, lose no write, and take turns", async () => {
  await race(
    4,
    (source) => startProcess(server.url, source),
    `for (let round = 0; round < 5; round++) {
       await new PostgresStorage({ connectionString, schema: "new" + round }).append("log", [id]);
     }
     const [storage, memory] = [new PostgresStorage(connectionString), new PostgresMemory({ connectionString })];
     ${contendedWrites(30)}`,
  );
  for (const round of range(5)) {
    expect((await open({ schema: `new${round}` }).read("log", ALL)).map(({ value }) => value).sort()).toEqual(
      range(4),
    );
  }
  const memory = new PostgresMemory({ connectionString: server.url });
  onTestFinished(() => memory.close());
  expect((await memory.read({ sessionId: "s" })).map(({ content }) => Number(content))).toEqual(range(120));
  const storage = open({ schema: undefined });
  expect((await storage.get("count")).value).toBe(120);
  expect((await storage.read("log", ALL)).map(({ value }) => value - 1)).toEqual(range(120));
});

test("data in format 1 opens", async () => {
  await server.sql(readFileSync(new URL("format-1.sql", import.meta.url), "utf8"));
  const storage = open({ schema: "old" });
  expect(await storage.list("", ALL)).toEqual([
    { key: "notes/å", version: "v1", value: { text: "å\0" }, expiresAt: Date.UTC(2100, 0) },
  ]);
  expect(await storage.append("runs/1", ["eighth"])).toBe(8);
  expect((await storage.read("runs/1", ALL)).map(({ value }) => value)).toEqual(["seventh", "eighth"]);
});

test("a newer schema is refused and left alone", async () => {
  const schema = newName();
  await open({ schema }).put("k", 1);
  await server.sql(`UPDATE ${schema}.keelson_meta SET value = 2`);
  await expect(open({ schema }).delete("k")).rejects.toMatchObject({
    code: "unsupported_format",
    message: expect.stringMatching(/format 2.*Upgrade/),
  });
  expect(await countRows(schema)).toBe(1);
});

test("a role needs the right to create only for what is missing", async () => {
  await server.sql("CREATE ROLE app LOGIN PASSWORD 'pw'; CREATE SCHEMA given AUTHORIZATION app");
  const connectionString = server.urlWith({ username: "app", password: "pw" });
  await open({ connectionString, schema: "given" }).put("k", 1);

  const storage = open({ connectionString, schema: "migrated" });
  await expect(storage.get("k")).rejects.toThrow(/permission denied for database/);
  await open({ schema: "migrated" }).get("k");
  await server.sql(`GRANT USAGE ON SCHEMA migrated TO app;
    GRANT SELECT, INSERT, UPDATE, DELETE ON ALL TABLES IN SCHEMA migrated TO app`);
  for (const call of callsOn(storage)) await call();
});

test("a migration that fails leaves nothing, and is tried again", async () => {
  const schema = newName();
  await server.sql(`CREATE SCHEMA ${schema}; CREATE TABLE ${schema}.keelson_entries ()`);
  const storage = open({ schema });
  await expect(storage.get("k")).rejects.toThrow(/keelson_entries.*already exists/);
  await server.sql(`DROP TABLE ${schema}.keelson_entries`);
  expect(await storage.append("k", [1])).toBe(1);
});

test("without pgvector, the error says what to do", async () => {
  // As a role that may not add it, so that this holds where the server has it too.
  await server.sql("CREATE ROLE plain LOGIN PASSWORD 'pw'; CREATE SCHEMA plain AUTHORIZATION plain");
  const connectionString = server.urlWith({ username: "plain", password: "pw" });
  const store = new PostgresVectorStore({ connectionString, schema: "plain" });
  onTestFinished(() => store.close());
  await expect(store.query("o", [1], { topK: 1 })).rejects.toMatchObject({
    code: "missing_dependency",
    message: expect.stringMatching(/needs pgvector.*CREATE EXTENSION vector/),
  });
});

test.each(["SQL_ASCII", "EUC_JP", "WIN1252"])("any text survives a database in %s", async (encoding) => {
  const name = newName();
  await server.sql(`CREATE DATABASE ${name} TEMPLATE template0 ENCODING '${encoding}'`);
  const storage = openStorage({ pool: openPool(server.urlWith({ pathname: name }), { binary: true }) });
  const text = "å 日本 😀 \0 \ud800 \x7f \n \\ ¥";
  await storage.put(text, text);
  await storage.append(text, [text, text]);
  expect(await storage.list(text, ALL)).toMatchObject([{ key: text, value: text }]);
  expect(await storage.tail(text, 1)).toEqual([{ position: 2, value: text }]);
});

test("an ordinary call is one round trip", async () => {
  const proxy = await startProxy(server);
  onTestFinished(proxy.stop);
  const storage = open({ connectionString: proxy.url, maxConnections: 1 });
  await storage.get("k");
  // The first sweep must be over, or it would be counted.
  const opened = proxy.roundTrips;
  await expect.poll(() => proxy.roundTrips, { timeout: 10_000 }).toBe(opened + 2);
  for (const call of callsOn(storage)) await call();
  expect(proxy.roundTrips - opened - 2).toBe(callsOn(storage).length);
});

test.each([0, 2000])(
  "calls on a long log read only the rows that they need, beside %i short logs",
  async (others) => {
    const schema = newName();
    const pool = openPool(server.url, { max: 1 });
    const storage = openStorage({ pool, schema });
    await storage.append("long", range(20_000));
    await server.sql(`
    WITH logs AS (INSERT INTO ${schema}.keelson_logs (key, last) SELECT n, 1 FROM generate_series(1, ${others}) n RETURNING id)
    INSERT INTO ${schema}.keelson_entries SELECT id, 1, '0' FROM logs`);
    const rowsRead = async () =>
      (
        await pool.query(`SELECT (seq_tup_read + idx_tup_fetch)::int AS rows FROM pg_stat_xact_user_tables
      WHERE relid = '${schema}.keelson_entries'::regclass`)
      ).rows[0].rows;
    for (const statistics of ["SELECT", "ANALYZE"]) {
      await pool.query(statistics);
      await pool.query("BEGIN");
      const before = await rowsRead();
      await storage.append("long", [0]);
      await storage.tail("long", 5);
      await storage.read("long", { after: 10_000, limit: 5 });
      expect((await rowsRead()) - before).toBe(10);
      await pool.query("COMMIT");
    }
  },
);

test("drop leaves no row of a long log", async () => {
  const schema = newName();
  const storage = open({ schema });
  await storage.append("k", range(2600));
  await storage.trim("k", 100);
  await storage.drop("k");
  expect(await countRows(schema)).toBe(0);
});

test("expired rows are reclaimed in bounded batches, and live ones stay", async () => {
  const schema = newName();
  const writer = open({ schema });
  await writer.put("live", 1, { ttlMs: 3_600_000 });
  await writer.append("live", [1]);
  await server.sql(`
    CREATE TABLE ${schema}.removals (batch bigint);
    CREATE FUNCTION ${schema}.note() RETURNS trigger LANGUAGE plpgsql
      AS 'BEGIN INSERT INTO ${schema}.removals VALUES (txid_current()); RETURN NULL; END';
    CREATE TRIGGER note AFTER DELETE ON ${schema}.keelson_entries FOR EACH ROW EXECUTE FUNCTION ${schema}.note();
    CREATE TRIGGER note AFTER DELETE ON ${schema}.keelson_records FOR EACH ROW EXECUTE FUNCTION ${schema}.note();
    INSERT INTO ${schema}.keelson_records SELECT n, '', now(), '0' FROM generate_series(1, 1800) n`);
  await writer.append("reused", range(3000), { ttlMs: 0 });
  expect(await writer.append("reused", ["new"], { ifLast: 0 })).toBe(1);
  await Promise.all(range(50).map((key) => writer.append(`${key}`, [0], { ttlMs: 0 })));
  await Promise.all([0, 1].map(() => open({ schema, sweepIntervalMs: 10 }).get("k")));

  await expect.poll(() => countRows(schema), { timeout: 20_000, interval: 200 }).toBe(5);
  expect(await writer.read("reused", ALL)).toEqual([{ position: 1, value: "new" }]);
  const [largest] = await server.sql(
    `SELECT count(*)::int FROM ${schema}.removals GROUP BY batch ORDER BY 1 DESC`,
  );
  expect(largest.count).toSatisfy((count) => count >= 500 && count <= 520);
});
