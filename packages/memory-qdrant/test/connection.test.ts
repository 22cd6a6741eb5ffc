import { execFile } from "node:child_process";
import { setTimeout as sleep } from "node:timers/promises";
import { inspect, promisify } from "node:util";
import { QdrantClient } from "@qdrant/js-client-rest";
import { expect, test } from "vitest";
import { qdrant } from "../src/index.js";
import { Refusal } from "./mock-collections.js";
import { failure, idsOf, item, serve } from "./setup.js";

const SECRET = "s3cr3t-key";
const shown = (value) => inspect(value, { depth: null, showHidden: true });

test("calls fail while the server is down, also the very first, and work once it is back", async () => {
  const mock = await serve();
  const store = qdrant(mock.url);
  for (const id of ["a", "b"]) {
    await mock.stop();
    for (const call of [
      () => store.upsert("o", [item("lost")]),
      () => idsOf(store),
      () => store.delete("o"),
      () => store.scan().next(),
    ]) {
      expect(await failure(call())).toMatchObject({
        code: "storage_unavailable",
        message: expect.stringContaining("ECONNREFUSED"),
      });
    }
    await mock.restart();
    await store.upsert("o", [item(id)]);
  }
  expect(await idsOf(store)).toEqual(["a", "b"]);
});

test("a request on a connection that has died is sent once more", async () => {
  const mock = await serve();
  const store = qdrant(mock.url);
  await store.upsert("o", [item("a")]);
  mock.intercept = (_, incoming) => {
    mock.intercept = undefined;
    incoming.socket.destroy();
  };
  expect(await idsOf(store)).toEqual(["a"]);
});

test("a server that never answers fails the call, whatever limit a given client has", async () => {
  const mock = await serve();
  const client = new QdrantClient({ url: mock.url, checkCompatibility: false });
  mock.intercept = () => new Promise(() => {});
  for (const source of [{ url: mock.url }, { client }]) {
    const error = await failure(idsOf(qdrant({ ...source, timeoutMs: 100 })));
    expect(error).toMatchObject({
      code: "storage_unavailable",
      message: "Qdrant failed: no answer in 100 ms.",
    });
  }
});

test("a write that is not yet visible does not resolve", async () => {
  const mock = await serve();
  mock.intercept = ({ operation }) => (operation === "put /points" ? { status: "wait_timeout" } : undefined);
  expect((await failure(qdrant(mock.url).upsert("o", [item("a")]))).message).toMatch(/not applied/);
});

test("a path in the url is kept, and a wrong one does not pass for an empty store", async () => {
  const mock = await serve({ prefix: "/vectors" });
  await qdrant(` ${mock.url}/\n`).upsert("o", [item("a")]);
  expect(await idsOf(qdrant(mock.url))).toEqual(["a"]);
  expect((await failure(idsOf(qdrant(`${mock.url}/dashboard`)))).message).toMatch(/answered 404/);
});

test("the API key is sent, and shows nowhere", async () => {
  const mock = await serve({ apiKey: SECRET });
  const store = qdrant({ url: mock.url, apiKey: `${SECRET}\n` });
  await store.upsert("o", [item("a")]);
  const refused = await failure(idsOf(qdrant({ url: mock.url, apiKey: `${SECRET}2` })));
  expect(refused.message).toMatch(/401: the API key/);
  mock.intercept = (_, { headers }) => Promise.reject(new Refusal(502, `No route for ${headers["api-key"]}`));
  const repeated = await failure(idsOf(store));
  expect(repeated.message).toBe("Qdrant answered 502: No route for ***.");
  expect(shown([store, refused, repeated])).not.toContain(SECRET);
});

test.each([
  [undefined, /either a url/],
  [{ url: undefined, apiKey: SECRET }, /either a url/],
  [{ url: "http://127.0.0.1:1", client: {} }, /either a url/],
  [{ client: {} }, /QdrantClient/],
  [{ client: {}, apiKey: SECRET }, /goes with url/],
  ["", /must be like/],
  ["localhost:6333", /must be like/],
  [`http://me:${SECRET}@127.0.0.1:1`, /as apiKey/],
  [`http://127.0.0.1:1?api_key=${SECRET}`, /as apiKey/],
  [{ url: "http://127.0.0.1:1", apiKey: `${SECRET}\nmore` }, /printable/],
  [{ url: "http://127.0.0.1:1", collection: ".." }, /collection/],
  [{ url: "http://127.0.0.1:1", collection: "a/b" }, /collection/],
  [{ url: "http://127.0.0.1:1", timeoutMs: 0 }, /timeoutMs/],
])("bad options are refused at once: %#", async (options, message) => {
  const error = await failure((async () => qdrant(options))());
  expect(error).toMatchObject({ code: "invalid_config", message: expect.stringMatching(message) });
  expect(shown(error)).not.toContain(SECRET);
});

test("close waits for calls, refuses later ones, and leaves a given client working", async () => {
  const mock = await serve();
  const client = new QdrantClient({ url: mock.url, checkCompatibility: false });
  const store = qdrant({ client });
  mock.intercept = () => sleep(10);
  const written = store.upsert("o", [item("a")]);
  await store.close();
  expect(mock.collections.get("keelson").points.size).toBe(1);
  await written;
  expect((await failure(idsOf(store))).message).toMatch(/closed/);
  expect(await idsOf(qdrant({ client }))).toEqual(["a"]);
});

test("a program prints nothing, sends nothing before its first call, and holds nothing open", async () => {
  const mock = await serve({ apiKey: SECRET });
  const program = `
    const { qdrant } = await import(${JSON.stringify(new URL("../dist/index.js", import.meta.url))});
    const { fetch } = globalThis;
    globalThis.fetch = () => process.exit(1);
    const store = qdrant(${JSON.stringify({ url: mock.url, apiKey: SECRET })});
    await new Promise((resolve) => setTimeout(resolve, 20));
    globalThis.fetch = fetch;
    await store.upsert("o", [{ id: "a", vector: [1], value: 1 }]);
    await store.close();
    setTimeout(() => process.exit(2), 2000).unref();`;
  const output = await promisify(execFile)(process.execPath, ["--input-type=module", "-e", program]);
  expect(output).toEqual({ stdout: "", stderr: "" });
  expect(mock.collections.get("keelson").points.size).toBe(1);
});
