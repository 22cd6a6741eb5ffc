import { testVectorStore } from "@keelson/testing";
import { QdrantClient } from "@qdrant/js-client-rest";
import { afterAll, afterEach, describe, expect, test } from "vitest";
import { qdrant } from "../src/index.js";
import { startMockQdrant } from "./mock-server.js";
import { hasOpenApi, replyProblems, requestProblems } from "./openapi.js";

describe("on the mock", async () => {
  const mock = await startMockQdrant();
  afterAll(mock.stop);
  afterEach(() => expect(mock.problems.splice(0)).toEqual([]));
  testVectorStore({ test, open: (collection) => qdrant({ url: mock.url, collection }) });

  test("every search and delete named an owner", () => {
    const filtered = mock.requests.filter(({ operation }) => /query|delete/.test(operation));
    expect(filtered.length).toBeGreaterThan(100);
    expect(new Set(filtered.map(({ body }) => body.filter.must[0].key))).toEqual(new Set(["owner"]));
  });
});

test.skipIf(!hasOpenApi)("the OpenAPI check refuses wrong requests and replies", () => {
  const path = "/collections/{collection_name}/points/query";
  const filter = { must: [{ key: "owner", match: { value: "a" } }] };
  expect(requestProblems("post", path, {}, { query: [1], filter })).toEqual([]);
  for (const body of [
    { limit: 0 },
    { top: 1 },
    { filter: { must: [{ key: "a", match: { equals: "a" } }] } },
  ]) {
    expect(requestProblems("post", path, {}, body)).toHaveLength(1);
  }
  expect(requestProblems("post", path, { wait: "true" }, {})).toHaveLength(1);
  expect(replyProblems("post", path, 200, { result: { points: [{ id: 1 }] } })).toHaveLength(1);
});

const { QDRANT_URL: url, QDRANT_API_KEY: apiKey } = process.env;
if (!url) console.warn("Skipping the tests on a real Qdrant server: QDRANT_URL is not set.");

describe.skipIf(!url)("on a real server", () => {
  const admin = () => new QdrantClient({ url, apiKey, checkCompatibility: false });
  // Some checks never write, and so leave no collection.
  const cleanUp = (name) =>
    admin()
      .deleteCollection(name)
      .catch((error) => expect(error.status).toBe(404));
  testVectorStore({ test, open: (collection) => qdrant({ url, apiKey, collection }), cleanUp });

  test("works within strict mode's limits", async ({ onTestFinished }) => {
    const collection = `strict_${Date.now()}`;
    await admin().createCollection(collection, {
      vectors: { keelson_v1: { size: 2, distance: "Cosine" } },
      strict_mode_config: {
        enabled: true,
        unindexed_filtering_retrieve: false,
        unindexed_filtering_update: false,
        max_query_limit: 7,
        upsert_max_batchsize: 5,
        condition_max_size: 3,
      },
    });
    onTestFinished(() => cleanUp(collection));
    const store = qdrant({ url, apiKey, collection });
    const ids = Array.from({ length: 30 }, (_, index) => String(index));
    const labels = { kind: "fact" };
    await store.upsert(
      "o",
      ids.map((id) => ({ id, vector: [1, 0], value: id, labels })),
    );
    await store.delete("o", { ids: ids.slice(0, 10), labels });
    expect(await store.query("o", [1, 0], { topK: 99, labels })).toHaveLength(20);
  });
});
