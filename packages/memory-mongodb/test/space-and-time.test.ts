import { expect } from "vitest";
import { ALL, eventually, HOUR_MS, large, serve, skewClient, test, valuesOf } from "./setup.js";

test.each([-48, 48])("the server's clock decides expiry when this one is off by %i hours", async (hours) => {
  const mongo = await serve();
  skewClient(hours * HOUR_MS);
  const storage = mongo.open("test", { sweepIntervalMs: 1 });
  await storage.put("k", 1, { ttlMs: HOUR_MS });
  await storage.append("k", ["a"], { ttlMs: HOUR_MS });
  const view = async () => [(await storage.get("k"))?.value, (await storage.tail("k", 1))[0]?.value];
  mongo.clockOffsetMs += 0.9 * HOUR_MS;
  for (let sweeps = 0; sweeps < 2; sweeps++)
    (await mongo.hold("test", (command) => command.sort?.expiresAt && command.find === "keelson_records"))();
  expect(await view()).toEqual([1, "a"]);
  mongo.clockOffsetMs += 0.2 * HOUR_MS;
  expect(await view()).toEqual([undefined, undefined]);
});

test("expired data is reclaimed, over many batches, and nothing else", async () => {
  const mongo = await serve();
  const storage = mongo.open();
  const expired = (_, index) => ({ _id: `r${index}`, version: "v", value: "1", expiresAt: new Date(1) });
  await mongo.collection("records").insertMany(Array.from({ length: 1100 }, expired));
  await storage.append("long", Array(2100).fill(0));
  await storage.append("long", ["x", "y", "z"].map(large), { ttlMs: 0 });
  await storage.put("kept", 1, { ttlMs: HOUR_MS });
  await storage.append("kept", ["a"]);
  await storage.append("kept", ["b"], { ttlMs: HOUR_MS });
  await mongo.open("sweeper", { sweepIntervalMs: 5 }).get("connect");
  await eventually(async () =>
    expect(await Promise.all(["records", "logs", "entries"].map(mongo.count))).toEqual([1, 1, 1]),
  );
  expect(await valuesOf(storage, "kept")).toEqual(["a", "b"]);
});

test.each(["records", "logs"])(
  "a sweep spares one of the %s that was written again after it was found",
  async (name) => {
    const mongo = await serve();
    const storage = mongo.open();
    const write = (value, options) =>
      name === "logs" ? storage.append("k", [value], options) : storage.put("k", value, options);
    await write("old", { ttlMs: 0 });
    const sweeper = mongo.open("sweeper", { sweepIntervalMs: 5 });
    void sweeper.get("connect");
    const release = await mongo.hold("sweeper", (command) => command.delete || command.findAndModify);
    await write("new");
    release();
    await sweeper.close();
    expect([...(await storage.list("", ALL)), ...(await storage.read("k", ALL))]).toMatchObject([
      { value: "new" },
    ]);
  },
);

test("a drop has removed every document when it resolves", async () => {
  const mongo = await serve();
  const storage = mongo.open();
  await storage.append("k", Array(2100).fill(0));
  await storage.append("k", ["x", "y", "z"].map(large));
  await storage.drop("k");
  expect([await mongo.stored("logs"), await mongo.stored("entries")]).toEqual([[], []]);
});

test("append, tail and expire cost the same commands and documents in a long log as in a short one", async () => {
  const mongo = await serve();
  const storage = mongo.open();
  const examined = async () =>
    (await mongo.database.admin().serverStatus()).metrics.queryExecutor.scannedObjects;
  async function costs(key, length) {
    await storage.append(key, Array(length).fill(0));
    await storage.append(key, [0]);
    const measured = [];
    for (const call of [
      () => storage.append(key, [0], { ttlMs: HOUR_MS }),
      () => storage.tail(key, 1),
      () => storage.tail(key, 20),
      () => storage.expire(key, { ttlMs: HOUR_MS }),
    ]) {
      let commands = 0;
      mongo.intercept = () => void commands++;
      const before = await examined();
      await call();
      measured.push([commands, (await examined()) - before]);
    }
    return measured;
  }
  const expected = [
    [3, 2],
    [1, 1],
    [2, 20],
    [1, 1],
  ];
  expect([await costs("short", 100), await costs("long", 10_000)]).toEqual([expected, expected]);
});

test("format 1 opens", async () => {
  const mongo = await serve();
  const documents = {
    meta: [{ _id: "format", v: 1 }],
    records: [{ _id: "caf~00e9", version: "v1", value: '{"a":1}', expiresAt: new Date(4e12) }],
    logs: [
      {
        _id: "small",
        generation: "g1",
        first: 2,
        last: 3,
        newest: ['"c"'],
        upload: null,
        fence: 0,
        expiresAt: null,
      },
      {
        _id: "large",
        generation: "g2",
        first: 1,
        last: 1,
        newest: [],
        upload: { id: "u", count: 1 },
        fence: 0,
        expiresAt: null,
      },
    ],
    entries: [
      { _id: "g1/0000000000000002", log: "small", value: '"b"' },
      { _id: "g2/+u/0000000000000000", log: "large", value: '"x"', uploadedAt: new Date(0) },
    ],
  };
  for (const [name, list] of Object.entries(documents)) await mongo.collection(name).insertMany(list);
  const storage = mongo.open();
  expect(await storage.get("café")).toEqual({ key: "café", value: { a: 1 }, version: "v1", expiresAt: 4e12 });
  for (const key of ["small", "large"]) await storage.append(key, ["next"]);
  expect([await valuesOf(storage, "small"), await valuesOf(storage, "large")]).toEqual([
    ["b", "c", "next"],
    ["x", "next"],
  ]);
});

test("a newer format is refused, and nothing is written", async () => {
  const mongo = await serve();
  await mongo.collection("meta").insertOne({ _id: "format", v: 2 });
  const sent = new Set();
  mongo.intercept = ({ command }) => void sent.add(command.find);
  const storage = mongo.open("test", { sweepIntervalMs: 1 });
  for (const call of [() => storage.put("k", 1), () => storage.tail("k", 1)]) {
    await expect(call()).rejects.toMatchObject({
      code: "unsupported_format",
      message: expect.stringMatching(/format 2.*Upgrade/),
    });
  }
  expect([...sent]).toEqual(["keelson_meta"]);
});
