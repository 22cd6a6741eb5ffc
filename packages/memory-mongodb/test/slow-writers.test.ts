import { expect } from "vitest";
import { ALL, eventually, failure, HOUR_MS, large, serve, skewClient, test, valuesOf } from "./setup.js";

const LARGE = ["x", "y", "z"].map(large);
const isCommit = (command) => command.update === "keelson_logs" && !command.updates[0].upsert;
const isCopy = (command) => command.insert === "keelson_entries";

async function twoWriters() {
  const mongo = await serve();
  const [slow, other] = [mongo.open("slow"), mongo.open("other")];
  await other.append("k", ["a", "b"]);
  return { mongo, slow, other };
}

test.each([
  ["copies", isCopy],
  ["commits", isCommit],
])("a writer that %s after a drop brings nothing of the old log back", async (_, step) => {
  const { mongo, slow, other } = await twoWriters();
  const appended = slow.append("k", ["slow"]);
  const release = await mongo.hold("slow", step);
  await other.drop("k");
  await other.append("k", ["new 1", "new 2"]);
  release();
  expect(await appended).toBe(3);
  expect(await valuesOf(other)).toEqual(["new 1", "new 2", "slow"]);
  expect((await mongo.stored("entries")).map(({ value }) => value)).toEqual(['"new 1"', '"new 2"']);
});

test("what a writer copies after a drop, just before it dies, is swept", async () => {
  const { mongo, slow, other } = await twoWriters();
  const appended = failure(slow.append("k", ["slow"]));
  const release = await mongo.hold("slow", isCopy);
  await other.drop("k");
  release("after");
  await appended;
  expect(await mongo.stored("entries")).toHaveLength(2);
  await mongo.open("sweeper", { sweepIntervalMs: 5 }).get("connect");
  await eventually(async () => expect(await mongo.stored("entries")).toEqual([]));
});

test("a writer that copies after a trim removes its copies", async () => {
  const { mongo, slow, other } = await twoWriters();
  const appended = slow.append("k", ["slow"]);
  const release = await mongo.hold("slow", isCopy);
  await other.trim("k", 2);
  expect((await mongo.stored("logs"))[0].newest).toEqual(['"b"']);
  release();
  await appended;
  expect((await mongo.stored("entries")).map(({ value }) => value)).toEqual(['"b"']);
});

test("a writer whose upload was swept uploads it again", async () => {
  const { mongo, slow, other } = await twoWriters();
  const appended = slow.append("k", LARGE, { ifLast: 2 });
  const release = await mongo.hold("slow", isCommit);
  expect(await mongo.stored("entries")).toHaveLength(5);
  skewClient(2 * HOUR_MS);
  const sweeper = mongo.open("sweeper", { sweepIntervalMs: 5 });
  await sweeper.get("connect");
  await eventually(async () => expect(await mongo.stored("entries")).toHaveLength(2));
  await sweeper.close();
  release();
  expect(await appended).toBe(5);
  expect(await valuesOf(other)).toEqual(["a", "b", "x", "y", "z"]);
});

test("a sweep spares an upload that is committed just before its fence", async () => {
  const { mongo, slow, other } = await twoWriters();
  const appended = slow.append("k", LARGE);
  const commit = await mongo.hold("slow", isCommit);
  skewClient(2 * HOUR_MS);
  const sweeper = mongo.open("sweeper", { sweepIntervalMs: 5 });
  void sweeper.get("connect");
  const fence = await mongo.hold("sweeper", (command) => command.findAndModify);
  commit();
  await appended;
  fence();
  await sweeper.close();
  expect(await valuesOf(other)).toEqual(["a", "b", "x", "y", "z"]);
});

test("a large append that loses at its position leaves nothing behind", async () => {
  const { mongo, slow, other } = await twoWriters();
  const appended = failure(slow.append("k", LARGE, { ifLast: 2 }));
  const release = await mongo.hold("slow", isCommit);
  await other.append("k", ["c"]);
  release();
  expect((await appended).code).toBe("conflict");
  expect(await mongo.stored("entries")).toHaveLength(2);
});

test("an append does not revive a log that expired while it worked", async () => {
  const { mongo, slow, other } = await twoWriters();
  await other.expire("k", { ttlMs: HOUR_MS });
  const appended = slow.append("k", ["slow"]);
  const release = await mongo.hold("slow", isCommit);
  mongo.clockOffsetMs += 2 * HOUR_MS;
  release();
  expect(await appended).toBe(1);
  expect(await valuesOf(other)).toEqual(["slow"]);
});

test.each([
  ["an append", (storage) => storage.append("k", ["next"]), ["a", "b", "x", "y", "z", "next"]],
  ["a trim", (storage) => storage.trim("k", 4), ["y", "z"]],
  ["a drop", (storage) => storage.drop("k"), []],
])("a reader that %s overtakes sees no hole", async (_, change, expected) => {
  const { mongo, slow, other } = await twoWriters();
  await other.append("k", LARGE);
  const read = valuesOf(slow);
  const release = await mongo.hold("slow", (command) => command.find === "keelson_entries");
  await change(other);
  release();
  expect(await read).toEqual(expected);
});

test("large and small appends from many connections all land whole, while a hasty sweeper runs", async () => {
  const mongo = await serve();
  await mongo.open("sweeper", { sweepIntervalMs: 1 }).get("connect");
  const expected = [];
  await Promise.all(
    ["a", "b", "c", "d"].map(async (name, index) => {
      const storage = mongo.open(name);
      for (let round = 0; round < 6; round++) {
        const values = [0, 1, 2].map((part) => `${name}${round}${part}`);
        const last = await storage.append("k", (round + index) % 2 ? values.map(large) : values);
        for (const [part, value] of values.entries()) expected[last - 3 + part] = value;
      }
    }),
  );
  expect(expected).toHaveLength(72);
  expect(await valuesOf(mongo.open())).toEqual(expected);
});

test("appends that one object is given at once keep their order", async () => {
  const storage = (await serve()).open();
  const values = Array.from({ length: 50 }, (_, index) => String(index));
  await Promise.all(values.map((value) => storage.append("k", [value])));
  expect(await valuesOf(storage)).toEqual(values);
});

test("an append that never wins gives up, and entries that someone deleted are reported", async () => {
  const { mongo, other } = await twoWriters();
  mongo.intercept = ({ command }) => (isCommit(command) ? { n: 0, nModified: 0 } : undefined);
  expect((await failure(mongo.open("loser", { timeoutMs: 1000 }).append("k", ["c"]))).message).toMatch(
    /Other writers/,
  );
  mongo.intercept = undefined;
  await other.append("k", ["c"]);
  await mongo.collection("entries").findOneAndDelete({}, { sort: "_id" });
  expect((await failure(other.read("k", ALL))).message).toMatch(/"k" are missing/);
});
