import { execFile } from "node:child_process";
import { inspect, promisify } from "node:util";
import { MongoClient } from "mongodb";
import { test as anyTest, expect, onTestFinished } from "vitest";
import { MongoDBStorage } from "../src/index.js";
import { ALL, eventually, failure, serve, server, test, valuesOf } from "./setup.js";

const SECRET = "s3cr3t";
const shown = (value) => inspect(value, { depth: null, showHidden: true });

function clientOf(mongo, options) {
  const client = new MongoClient(mongo.uri, options);
  onTestFinished(() => client.close());
  return client;
}

test.each(["its own", "a given"])(
  "with %s client, calls fail while the server is down, also the very first, and then work",
  async (kind) => {
    const mongo = await serve();
    const source =
      kind === "a given"
        ? { uri: undefined, client: clientOf(mongo, { serverSelectionTimeoutMS: 2000 }) }
        : {};
    await mongo.open().get("create the collections");
    const storage = mongo.open("test", { ...source, timeoutMs: 2500 });
    for (const value of ["a", "b"]) {
      await mongo.stop();
      const errors = await Promise.all(
        [storage.get("k"), storage.put("k", 1), storage.append("k", ["lost"])].map(failure),
      );
      expect(errors.map(({ code }) => code)).toEqual(Array(3).fill("storage_unavailable"));
      await mongo.restart();
      await storage.append("k", [value]);
    }
    expect(await valuesOf(storage)).toEqual(["a", "b"]);
  },
);

test("a server that never answers fails a call and those that wait behind it, whatever limits a given client has", async () => {
  const mongo = await serve();
  await mongo.open().get("create the collections");
  const storage = new MongoDBStorage({ client: clientOf(mongo), timeoutMs: 2500 });
  await storage.get("connect");
  let sent = 0;
  mongo.intercept = () => new Promise(() => sent++);
  const errors = await Promise.all([1, 2, 3].map((value) => failure(storage.append("k", [value]))));
  expect(errors.map(({ message }) => message)).toEqual(
    Array(3).fill("MongoDB failed: no answer in 2500 ms."),
  );
  expect(sent).toBe(1);
  mongo.intercept = undefined;
  expect(await storage.append("k", [4])).toBe(1);
  await storage.close();
});

test.each([
  [{ w: 0 }, { w: "majority" }],
  [{}, { w: "majority" }],
  [
    { w: 1, journal: true },
    { w: 1, j: true },
  ],
])(
  "reads go to the primary and writes are acknowledged, with a client that has %j",
  async (concern, expected) => {
    // The driver tells only a router or a replica set what it prefers.
    const mongo = await serve({ msg: "isdbgrid" });
    const preferences = { readPreference: "secondary", readConcernLevel: "majority", retryWrites: false };
    const client = clientOf(mongo, { ...concern, ...preferences, raw: true, promoteValues: false });
    const commands = [];
    mongo.intercept = ({ command }) => void commands.push(command);
    const storage = new MongoDBStorage({ client });
    await storage.put("k", 1, { ifVersion: null });
    for (const value of ["a", "b", "c"]) await storage.append("k", [value]);
    await storage.trim("k", 2);
    expect(await valuesOf(storage)).toEqual(["b", "c"]);
    expect(await storage.listLogs("", ALL)).toEqual([{ key: "k", last: 3 }]);
    expect(await storage.delete("k")).toBe(true);
    await storage.close();
    for (const { find, readConcern, writeConcern, $readPreference } of commands) {
      expect([$readPreference, find ? readConcern : writeConcern]).toEqual([
        undefined,
        find ? { level: "local" } : expected,
      ]);
    }
    mongo.intercept = ({ command }) => ({ ok: 0, errmsg: command.$readPreference.mode });
    await expect(client.db().collection("own").findOne()).rejects.toThrow("secondary");
  },
);

test("a database and a prefix choose the collections", async () => {
  const mongo = await serve();
  await mongo.open("test", { database: "other", collectionPrefix: "app." }).put("k", 1);
  const namesIn = async (database) => (await database.collections()).map(({ namespace }) => namespace).sort();
  expect(await namesIn(mongo.database)).toEqual([]);
  expect(await namesIn(server.client.db("other"))).toEqual([
    "other.app.logs",
    "other.app.meta",
    "other.app.records",
  ]);
});

test("a version that is an object is not taken for a query", async () => {
  const storage = (await serve()).open();
  await storage.put("k", 1);
  expect((await failure(storage.put("k", 2, { ifVersion: { $gt: "" } }))).code).toBe("conflict");
  expect(await storage.delete("k", { ifVersion: { $gt: "" } })).toBe(false);
});

test("a refused login names the cause and not the password", async () => {
  const mongo = await serve();
  mongo.intercept = () => ({ ok: 0, code: 18, errmsg: `Authentication failed for ${SECRET}/1.` });
  const storage = mongo.open("test", { uri: mongo.uri.replace("//", `//me:${SECRET}%2F1@`) });
  const error = await failure(storage.get("k"));
  expect(error).toMatchObject({
    message: "MongoDB failed: Authentication failed for ***.",
    cause: { code: 18 },
  });
  expect(shown([error, storage])).not.toContain(SECRET);
});

anyTest.each([
  [undefined, /either a uri/],
  [{ uri: undefined }, /either a uri/],
  [{ uri: "mongodb://127.0.0.1:1", client: {} }, /either a uri/],
  [{ client: {} }, /MongoClient/],
  ["", /must start with/],
  [`postgres://me:${SECRET}@127.0.0.1:1`, /must start with/],
  [`mongodb://me:p@${SECRET}@127.0.0.1:1`, /%40/],
  [`mongodb://me:${SECRET}/@127.0.0.1:1`, /percent-encode/],
  [`mongodb://me:${SECRET}@`, /host/],
  [`mongodb://me:${SECRET}`, /port/],
  [{ uri: "mongodb://127.0.0.1:1", collectionPrefix: "" }, /collectionPrefix/],
  [{ uri: "mongodb://127.0.0.1:1", database: "a.b" }, /database/],
  [{ uri: "mongodb://127.0.0.1:1", timeoutMs: "5" }, /timeoutMs/],
])("bad options are refused at once: %#", async (options, message) => {
  const error = await failure((async () => new MongoDBStorage(options))());
  expect(error).toMatchObject({ code: "invalid_config", message: expect.stringMatching(message) });
  expect(shown(error)).not.toContain(SECRET);
});

test("close waits for calls, refuses later ones, and ends only its own connections", async () => {
  const mongo = await serve();
  const storage = new MongoDBStorage(` ${mongo.uri}\n`);
  const appended = storage.append("k", ["a"]);
  await storage.close();
  expect(await appended).toBe(1);
  expect((await failure(storage.get("k"))).message).toMatch(/closed/);
  await eventually(() => expect(mongo.sockets.size).toBe(0));

  const client = clientOf(mongo);
  const borrowing = new MongoDBStorage({ client });
  expect(await valuesOf(borrowing)).toEqual(["a"]);
  await borrowing.close();
  expect(await client.db().command({ ping: 1 })).toEqual({ ok: 1 });
});

test.each(["up", "down"])(
  "a program prints nothing and exits after close, with the server %s",
  async (state) => {
    const mongo = await serve();
    if (state === "down") await mongo.stop();
    const program = `
    const { MongoDBStorage } = await import(${JSON.stringify(new URL("../dist/index.js", import.meta.url))});
    const storage = new MongoDBStorage(${JSON.stringify({ uri: mongo.uri, timeoutMs: state === "up" ? 20_000 : 300 })});
    console.log(await storage.append("k", [1]).catch((error) => error.code));
    await storage.close();
    setTimeout(() => process.exit(2), 2000).unref();`;
    const output = await promisify(execFile)(process.execPath, ["--input-type=module", "-e", program]);
    expect(output).toEqual({ stdout: state === "up" ? "1\n" : "storage_unavailable\n", stderr: "" });
  },
);
