import { canRun, startPgBouncer, type TestServer } from "@keelson/test-servers";
import { testMemoryProvider, testStorage } from "@keelson/testing";
import pg from "pg";
import { afterAll, beforeAll, describe } from "vitest";
import { PostgresMemory, PostgresStorage } from "../src/index.js";
import { hasPostgres, test, usePostgres } from "./servers.js";

const server = usePostgres();

describe("PostgresStorage", () =>
  testStorage({
    test,
    open: (schema) =>
      new PostgresStorage({ connectionString: server.url, schema, maxConnections: 3, sweepIntervalMs: 20 }),
    interrupt: () => server.down().then(() => server.up),
  }));

describe.skipIf(!hasPostgres || !canRun("pgbouncer"))("PostgresStorage behind a transaction pooler", () => {
  let pooler: TestServer;
  beforeAll(async () => {
    pooler = await startPgBouncer(server);
  });
  afterAll(() => pooler?.stop());
  testStorage({
    test,
    open: (schema) => new PostgresStorage({ connectionString: pooler.url, schema, maxConnections: 3 }),
    interrupt: () => pooler.down().then(() => pooler.up),
  });
});

describe.skipIf(!hasPostgres)(
  "PostgresStorage on the pool of an application that changed every default",
  () => {
    const parsers = Object.values(pg.types.builtins).map((oid) => [oid, pg.types.getTypeParser(oid)]);
    let pool: pg.Pool;
    beforeAll(async () => {
      await server.sql(
        "CREATE DATABASE unusual TEMPLATE template0 ENCODING 'LATIN1' LOCALE_PROVIDER icu ICU_LOCALE 'sv-u-kn-true'",
      );
      const settings = {
        default_transaction_isolation: "serializable",
        standard_conforming_strings: "off",
        search_path: "",
        timezone: "Asia/Kathmandu",
        datestyle: "German",
      };
      for (const [name, value] of Object.entries(settings)) {
        await server.sql(`ALTER DATABASE unusual SET ${name} = '${value}'`);
      }
      for (const [oid] of parsers) pg.types.setTypeParser(oid, () => "the application's own");
      pool = new pg.Pool({ connectionString: server.urlWith({ pathname: "/unusual" }) });
    });
    afterAll(() => {
      for (const [oid, parser] of parsers) pg.types.setTypeParser(oid, parser);
      return pool?.end();
    });
    testStorage({ test, open: (name) => new PostgresStorage({ pool, schema: `${name} Å"; $$ $1 '\\.--` }) });
  },
);

describe.each([undefined, 6])("PostgresMemory with maxMessages %s", (maxMessages) =>
  testMemoryProvider({
    test,
    keeps: maxMessages,
    open: (schema) =>
      new PostgresMemory({ connectionString: server.url, schema, maxConnections: 2, maxMessages }),
  }),
);
