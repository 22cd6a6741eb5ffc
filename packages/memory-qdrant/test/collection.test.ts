import { expect, test } from "vitest";
import { qdrant } from "../src/index.js";
import { newCollection, Refusal } from "./mock-collections.js";
import { failure, idsOf, item, items, serve } from "./setup.js";

const cosine = { size: 2, distance: "Cosine" };

test("format 1 is written as documented, with a tenant index on the owner", async () => {
  const mock = await serve();
  await qdrant(mock.url).upsert("user:é", [
    { id: "a b", vector: [0, 2], value: { n: 1 }, labels: { k: "x=y" } },
  ]);
  const { points, indexes, vectors } = mock.collections.get("keelson");
  expect(vectors).toEqual({ keelson_v1: cosine });
  expect(indexes).toEqual({ owner: { type: "keyword", is_tenant: true }, labels: { type: "keyword" } });
  expect([...points.values()]).toEqual([
    {
      id: "22fc8f7a-8f42-8975-b551-7094d4e1b623",
      vector: { keelson_v1: [0, 1] },
      payload: { owner: "user:~00e9", id: "a 20b", labels: ['k="x=y"'], value: '{"n":1}' },
    },
  ]);
});

test.each([
  ["from a newer release", { keelson_v2: cosine }, /format 2.*Upgrade Keelson/],
  ["that is being upgraded", { keelson_v1: cosine, keelson_v2: cosine }, /format 2/],
  ["of another program", cosine, /not Keelson's/],
  ["with other named vectors", { text: cosine }, /not Keelson's/],
  ["with another distance", { keelson_v1: { size: 2, distance: "Euclid" } }, /Cosine.*Euclid/],
  ["of whole numbers", { keelson_v1: { ...cosine, datatype: "uint8" } }, /floats.*uint8/],
])("a collection %s is refused, and left alone", async (_, vectors, message) => {
  const mock = await serve();
  mock.collections.set("keelson", newCollection({ vectors }));
  const store = qdrant(mock.url);
  for (const call of [
    () => store.upsert("o", [item("a")]),
    () => idsOf(store),
    () => store.delete("o"),
    () => store.scan().next(),
  ]) {
    expect(await failure(call())).toMatchObject({
      code: "unsupported_format",
      message: expect.stringMatching(message),
    });
  }
  expect(mock.requests.filter(({ operation }) => operation !== "get ")).toEqual([]);
});

test("a point that another program wrote is named", async () => {
  const mock = await serve();
  const store = qdrant(mock.url);
  await store.upsert("o", [item("a")]);
  const [point] = mock.collections.get("keelson").points.values();
  point.payload = { owner: "o", text: "hello" };
  expect(await failure(idsOf(store))).toMatchObject({
    code: "unsupported_format",
    message: expect.stringContaining(point.id),
  });
});

test("of two instances that create it at once with other dimensions, one is refused", async () => {
  const mock = await serve();
  const waiting = [];
  mock.intercept = ({ operation }) =>
    operation === "put "
      ? new Promise((go) => waiting.push(go) === 2 && waiting.map((each) => each()))
      : undefined;
  const outcomes = await Promise.allSettled(
    [
      [1, 0],
      [1, 0, 0],
    ].map((vector) => qdrant(mock.url).upsert("o", [item("a", vector)])),
  );
  expect(outcomes.map(({ reason }) => reason?.code).sort()).toEqual(["invalid_input", undefined]);
});

test("a reader adds the indexes that the creator did not live to add", async () => {
  const mock = await serve();
  mock.intercept = ({ operation }) => {
    if (operation === "put /index") throw new Refusal(503, "Shutting down");
  };
  expect((await failure(qdrant(mock.url).upsert("o", [item("a")]))).code).toBe("storage_unavailable");
  mock.intercept = undefined;
  expect(await qdrant(mock.url).query("o", [1, 0], { topK: 1, labels: { any: "x" } })).toEqual([]);
  expect(Object.keys(mock.collections.get("keelson").indexes)).toEqual(["owner", "labels"]);
});

test("a collection that is deleted or replaced under a running store is opened again", async () => {
  const mock = await serve();
  const store = qdrant(mock.url);
  await store.upsert("o", [item("a")]);
  mock.collections.clear();
  await store.upsert("o", [item("b")]);
  expect(await idsOf(store)).toEqual(["b"]);
  mock.collections.clear();
  await qdrant(mock.url).upsert("o", [item("c", [1, 0, 0])]);
  expect(await store.query("o", [1, 0, 0], { topK: 1 })).toMatchObject([{ id: "c" }]);
  mock.collections.clear();
  expect(await idsOf(store)).toEqual([]);
});

test("strict mode's limits are kept, and tied scores lose no match between pages", async () => {
  const mock = await serve();
  const strict_mode_config = { max_query_limit: 7, upsert_max_batchsize: 5, condition_max_size: 3 };
  mock.collections.set("keelson", newCollection({ vectors: { keelson_v1: cosine }, strict_mode_config }));
  const store = qdrant(mock.url);
  const ids = items(40).map(({ id }) => id);
  await store.upsert("o", items(40));
  await store.delete("o", { ids: ids.slice(0, 10) });
  expect(await idsOf(store)).toEqual(ids.slice(10));
  const scanned = [];
  for await (const { id } of store.scan()) scanned.push(id);
  expect(scanned.sort()).toEqual(ids.slice(10));
});

test("an upsert larger than a request may be is split", async () => {
  const mock = await serve();
  const store = qdrant(mock.url);
  const value = "é".repeat(2_500_000);
  await store.upsert(
    "o",
    items(8).map((each) => ({ ...each, value })),
  );
  expect(mock.collections.get("keelson").points.size).toBe(8);
});

test("a lower request limit is kept, and an item over it is refused before anything is written", async () => {
  const mock = await serve({ maxRequestBytes: 2000 });
  const store = qdrant({ url: mock.url, maxRequestBytes: 2000 });
  const error = await failure(store.upsert("o", [item("a"), { ...item("big"), value: '"'.repeat(600) }]));
  expect(error).toMatchObject({ code: "limit_exceeded", message: expect.stringMatching(/"big".*2000/) });
  expect((await failure(store.upsert("o", [item("a"), item("b", [1, 0, 0])]))).code).toBe("invalid_input");
  expect((await failure(store.upsert("o", [item("a", Array(65_537).fill(1))]))).code).toBe("limit_exceeded");
  expect(mock.collections.size).toBe(0);
  await store.upsert("o", items(100));
  expect(await idsOf(store)).toHaveLength(100);
});
