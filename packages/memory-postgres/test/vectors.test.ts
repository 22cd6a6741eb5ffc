import { canRun, startPgvector } from "@keelson/test-servers";
import { testVectorStore } from "@keelson/testing";
import pg from "pg";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { PostgresStorage, PostgresVectorStore } from "../src/index.js";

describe.skipIf(!canRun("pgvector"))("PostgresVectorStore", () => {
  let server: Awaited<ReturnType<typeof startPgvector>>;
  let pool: pg.Pool;
  const open = (schema) => new PostgresVectorStore({ pool, schema });
  const item = (id, vector) => ({ id, vector, value: id });
  beforeAll(async () => {
    server = await startPgvector();
    pool = new pg.Pool({ connectionString: server.url });
  });
  afterAll(async () => {
    await pool?.end();
    await server?.stop();
  });

  testVectorStore({
    test,
    open: (schema) => new PostgresVectorStore({ connectionString: server.url, schema }),
  });

  test("a refused batch stores nothing, and does not fix the dimensions", async () => {
    const store = open("refused");
    await expect(store.upsert("o", [item("a", [1, 2]), item("b", [1])])).rejects.toThrow(/1 dimensions/);
    await expect(store.upsert("o", [item("a", Array(16_001).fill(1))])).rejects.toMatchObject({
      code: "limit_exceeded",
    });
    const widest = Array.from({ length: 16_000 }, (_, index) => (index === 0 ? 1e-42 : Math.sin(index)));
    await store.upsert("o", [item("c", widest)]);
    expect(await store.query("o", widest, { topK: 9 })).toEqual([
      { id: "c", value: "c", score: expect.closeTo(1, 4) },
    ]);
  });

  test("it shares a schema with a storage, and each has a format of its own", async () => {
    const storage = new PostgresStorage({ pool, schema: "shared" });
    await Promise.all([storage.put("k", 1), open("shared").upsert("o", [item("a", [1])])]);
    await pool.query("UPDATE shared.keelson_meta SET value = 2 WHERE name = 'vector_format'");
    await expect(open("shared").delete("o")).rejects.toMatchObject({ code: "unsupported_format" });
    expect((await storage.get("k")).value).toBe(1);
    await storage.close();
  });

  test("vectors in format 1 open", async () => {
    await pool.query(`
      CREATE SCHEMA old;
      CREATE TABLE old.keelson_meta (name text PRIMARY KEY, value integer NOT NULL);
      INSERT INTO old.keelson_meta VALUES ('vector_format', 1), ('vector_dimensions', 2);
      CREATE TABLE old.keelson_vectors (owner text COLLATE "C", id_hash text COLLATE "C", id text NOT NULL,
        labels jsonb NOT NULL, embedding vector NOT NULL, value text NOT NULL, PRIMARY KEY (owner, id_hash));
      INSERT INTO old.keelson_vectors VALUES
        ('~00e5', 'ypeBEsobvcr6wjGzmiPcTaeG7_gUfE5yuYB3ha_uSLs', 'a', '{"tag": "\\"x\\""}', '[0,1]', '[1]')`);
    const store = open("old");
    const find = () => store.query("å", [0, 2], { topK: 1, labels: { tag: "x" } });
    expect(await find()).toEqual([{ id: "a", score: 1, value: [1] }]);
    await store.delete("å", { ids: ["a"] });
    expect(await find()).toEqual([]);
  });

  test("pgvector need not be on the search path", async () => {
    await pool.query(`CREATE SCHEMA "Extensions"; ALTER EXTENSION vector SET SCHEMA "Extensions"`);
    const store = open("elsewhere");
    await store.upsert("o", [item("a", [1, 0])]);
    expect(await store.query("o", [0, 1], { topK: 1 })).toEqual([{ id: "a", score: 0, value: "a" }]);
  });
});
