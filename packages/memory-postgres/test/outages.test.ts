import { inspect } from "node:util";
import { canRun, startPgBouncer, startProxy } from "@keelson/test-servers";
import pg from "pg";
import { test as anyTest, expect, onTestFinished } from "vitest";
import { PostgresMemory, PostgresStorage, PostgresVectorStore } from "../src/index.js";
import { ALL, newName, openPool, openStorage, startProcess, test, usePostgres } from "./servers.js";

const server = usePostgres();
const unavailable = (reason) => ({ code: "storage_unavailable", message: expect.stringMatching(reason) });
const WAITING = "SELECT 1 FROM pg_stat_activity WHERE wait_event_type = 'Lock'";

async function lockRecords(schema) {
  const client = new pg.Client(server.url).on("error", () => {});
  await client.connect();
  await client.query(`BEGIN; LOCK ${schema}.keelson_records`);
  onTestFinished(() => client.end());
  return () => client.query("COMMIT");
}

test.each([
  ["a URL", () => ({ connectionString: server.url })],
  ["a pool with no error listener", () => ({ pool: openPool(server.url) })],
])("given %s, a crash fails the calls under way, loses nothing, and later calls work", async (_, source) => {
  const schema = newName();
  const storage = openStorage({ ...source(), schema });
  await Promise.all([1, 2, 3].map((value) => storage.append("k", [value])));
  await lockRecords(schema);
  const underWay = storage.put("k", 1).catch((error) => error);
  await expect.poll(() => server.sql(WAITING), { timeout: 5000 }).not.toEqual([]);
  await server.down({ crash: true });
  const during = await storage.get("k").catch((error) => error);
  await server.up();
  expect([await underWay, during]).toMatchObject([
    unavailable(/terminat/i),
    unavailable(/ECONNREFUSED|terminat/i),
  ]);
  expect(await storage.append("k", [4])).toBe(4);
});

test.for(["directly", "through a pooler"])(
  "a write that times out behind a lock is cancelled %s, and does not land later",
  async (route, { skip }) => {
    if (route !== "directly" && !canRun("pgbouncer")) skip();
    const pooler = route === "directly" ? undefined : await startPgBouncer(server);
    onTestFinished(() => pooler?.stop());
    const schema = newName();
    await openStorage({ connectionString: server.url, schema }).put("k", "before");
    const storage = openStorage({ connectionString: (pooler ?? server).url, schema, timeoutMs: 900 });
    const unlock = await lockRecords(schema);
    const failure = await storage.put("k", "late").catch((error) => error);
    expect(failure).toMatchObject(unavailable(/no answer in 900 ms/));
    const writes = `${WAITING} AND query LIKE 'INSERT%'`;
    await expect.poll(() => server.sql(writes), { timeout: 5000 }).toEqual([]);
    await unlock();
    expect((await storage.get("k")).value).toBe("before");
  },
);

test("a write whose reply was lost fails and is not sent again, and a silent network fails a call in time", async () => {
  const proxy = await startProxy(server);
  onTestFinished(proxy.stop);
  const schema = newName();
  await openStorage({ connectionString: server.url, schema }).append("k", [1]);
  const storage = openStorage({ connectionString: proxy.url, schema, timeoutMs: 1000 });
  await storage.get("k");
  void proxy.loseNextReply();
  await expect(storage.append("k", [2])).rejects.toMatchObject(unavailable(/terminated/));
  await expect.poll(() => storage.read("k", ALL)).toHaveLength(2);

  const restore = proxy.silence();
  for (const _ of ["while connected", "while connecting"]) {
    await expect(storage.get("k")).rejects.toMatchObject(unavailable(/no answer in 1000 ms|timeout/));
  }
  restore();
  await expect.poll(() => storage.read("k", ALL), { timeout: 10_000 }).toHaveLength(2);
});

test("a wrong password and a missing database are named, and the password is not", async () => {
  for (const [parts, reason] of [
    [{ password: "wrong-s3cret" }, /password authentication failed for user "postgres"/],
    [{ pathname: "/missing" }, /database "missing" does not exist/],
    [{ search: "?sslrootcert=/missing/ca.pem" }, /ENOENT.*ca\.pem/],
  ]) {
    const failure = await openStorage({ connectionString: server.urlWith(parts) })
      .get("k")
      .catch((error) => error);
    expect(failure).toMatchObject(unavailable(reason));
    const secrets = new RegExp(`s3cret|${new URL(server.url).password}`);
    expect(inspect(failure, { depth: null, showHidden: true })).not.toMatch(secrets);
  }
});

test("tables that vanish are made again", async () => {
  const schema = newName();
  const storage = openStorage({ connectionString: server.url, schema });
  await storage.append("k", [1]);
  await server.sql(`DROP SCHEMA ${schema} CASCADE`);
  await expect.poll(() => storage.read("k", ALL), { timeout: 5000 }).toEqual([]);
});

test("a process lives through a restart in silence, and exits with or without close", async () => {
  const { child, spoke, ended } = startProcess(
    server.url,
    `const [closed, forgotten] = [0, 1].map(() => new PostgresStorage({ connectionString, sweepIntervalMs: 50 }));
     await Promise.all([closed.put("a", 1), forgotten.put("b", 2)]);
     console.log("ready");
     for await (const _ of process.stdin);
     console.log(JSON.stringify([(await closed.get("a")).value, (await forgotten.get("b")).value]));
     await closed.close();
     Object.assign(process.env, { PGPASSWORD: "", PGPASSFILE: "/missing" });
     const withoutPassword = new PostgresStorage(connectionString.replace(/:[\\w-]+@/, "@"));
     await withoutPassword.get("a").catch((error) => console.log(error.message));`,
  );
  await spoke;
  await server.down();
  await server.turnAway(4);
  await server.up();
  child.stdin.end();
  const stdout = "ready\n[1,2]\nPostgreSQL failed: it asks for a password, and none was given\n";
  expect(await ended).toEqual({ code: 0, stdout, stderr: "" });
});

test("close finishes the calls under way, ends its own connections, and leaves a pool open", async () => {
  const pool = openPool(server.url);
  for (const source of [{ connectionString: ` ${server.url}?application_name=own\n` }, { pool }]) {
    const storage = openStorage(source);
    const appends = Promise.all(Array.from({ length: 15 }, () => storage.append("k", [0])));
    await Promise.all([storage.close(), storage.close()]);
    expect(Math.max(...(await appends))).toBe(15);
    await expect(storage.get("k")).rejects.toMatchObject(unavailable(/was closed/));
  }
  const own = async () =>
    (await pool.query("SELECT 1 FROM pg_stat_activity WHERE application_name = 'own'")).rows;
  await expect.poll(own, { timeout: 5000 }).toEqual([]);
});

const connectionString = "postgres://host.invalid/app";
anyTest.each([
  ["nothing", undefined, /either a `connectionString`/],
  ["an unset variable", { connectionString: undefined }, /either a `connectionString`/],
  ["both sources", { connectionString, pool: {} }, /either a `connectionString`/],
  ["a client", { pool: new pg.Client(connectionString) }, /must be a Pool/],
  ["an empty URL", "", /has the form/],
  ["keywords", "host=host.invalid password=s3cret", /has the form/],
  ...["/", "#", "?"].map((mark) => [
    `a bare ${mark}`,
    `postgres://me.invalid:1${mark}s3cret@host.invalid/app`,
    /percent-encoded/,
  ]),
  ["a long schema", { connectionString, schema: "å".repeat(32) }, /1 to 63 bytes/],
  ["a schema with a NUL", { connectionString, schema: "a\0" }, /1 to 63 bytes/],
  ["no connections", { connectionString, maxConnections: 0 }, /maxConnections/],
])("options with %s are refused at once", (_, options, message) => {
  for (const Store of [PostgresStorage, PostgresMemory, PostgresVectorStore]) {
    expect(() => new Store(options)).toThrow(message);
    expect(() => new Store(options)).toThrow(
      expect.objectContaining({ code: "invalid_config", message: expect.not.stringContaining("s3cret") }),
    );
  }
});
