import { describe, expect } from "vitest";
import { ALL, eventually, HOUR_MS, large, serve, skewClient, test, valuesOf } from "./setup.js";

const OLD = ["a", "b", "c"];
const NEW = ["x", "y", "z"];

async function twoAppends(storage, key, values, options) {
  await storage.append(key, ["first"]);
  await storage.append(key, values, options);
  return options ? [] : ["first", ...OLD];
}

/** Each prepares a log, and resolves to what it holds. */
const starts = {
  "no log": async () => [],
  "a log": (storage, key) => twoAppends(storage, key, OLD),
  "a log that ends in a large append": (storage, key) => twoAppends(storage, key, OLD.map(large)),
  "an expired log": (storage, key) => twoAppends(storage, key, OLD.map(large), { ttlMs: 0 }),
};

/** Each is a call, and what it makes of a log's values. */
const calls = {
  "a small append": [(storage, key) => storage.append(key, NEW), (values) => [...values, ...NEW]],
  "a large append": [(storage, key) => storage.append(key, NEW.map(large)), (values) => [...values, ...NEW]],
  "a trim": [(storage, key) => storage.trim(key, 4), (values) => values.slice(3)],
  "a drop": [(storage, key) => storage.drop(key), () => []],
};

describe.each(Object.keys(starts))("with %s", (start) => {
  test.each(Object.keys(calls))(
    "%s is all or nothing wherever its writer dies, and leaves no litter",
    async (name) => {
      const [call, effect] = calls[name];
      const mongo = await serve();
      const [writer, survivor] = [mongo.open("writer"), mongo.open("survivor")];
      await writer.get("connect");
      const outcomes = new Set();
      let expectedEntries = 0;
      for (let step = 1, hasDied = true; hasDied; step++) {
        for (const point of ["before", "midway", "after"]) {
          const key = `${step} ${point}`;
          const before = await starts[start](survivor, key);
          let sent = 0;
          mongo.intercept = ({ app }) => {
            if (app !== "writer" || ++sent < step) return undefined;
            return sent === step ? point : "before";
          };
          const error = await call(writer, key).then(
            () => undefined,
            (thrown) => thrown,
          );
          hasDied = sent >= step;
          const found = await valuesOf(survivor, key);
          expect(error ? [before, effect(before)] : [effect(before)]).toContainEqual(found);
          if (error) expect(error.code).toBe("storage_unavailable");
          outcomes.add(found.join());

          const last = (await survivor.listLogs(key, ALL))[0]?.last ?? 0;
          expect((await survivor.tail(key, 1))[0]?.position ?? 0).toBe(last);
          expect(await survivor.append(key, ["next"], { ifLast: last })).toBe(last + 1);
          expect(await valuesOf(survivor, key)).toEqual([...found, "next"]);
          expectedEntries += found.length;
        }
      }
      expect(outcomes.size).toBe(name.includes("append") || start.startsWith("a log") ? 2 : 1);

      skewClient(2 * HOUR_MS);
      const logs = await survivor.listLogs("", ALL);
      const contents = () => Promise.all(logs.map(({ key }) => valuesOf(survivor, key)));
      const beforeSweep = await contents();
      await mongo.open("sweeper", { sweepIntervalMs: 5 }).get("connect");
      await eventually(async () => expect(await mongo.stored("entries")).toHaveLength(expectedEntries));
      expect(await contents()).toEqual(beforeSweep);
    },
  );
});

test("a first start that dies at any step is finished by the next", async () => {
  const mongo = await serve();
  for (let step = 1; ; step++) {
    const collectionPrefix = `start${step}_`;
    let sent = 0;
    mongo.intercept = ({ app }) => (app === "writer" && ++sent >= step ? "before" : undefined);
    await mongo
      .open("writer", { collectionPrefix })
      .get("k")
      .catch(() => {});
    await mongo.open("survivor", { collectionPrefix }).get("k");
    const [meta, ...indexed] = ["meta", "records", "logs"].map((name) =>
      mongo.database.collection(`${collectionPrefix}${name}`),
    );
    expect(await meta.find().toArray()).toEqual([{ _id: "format", v: 1 }]);
    for (const collection of indexed)
      expect(await collection.indexes()).toContainEqual(expect.objectContaining({ key: { expiresAt: 1 } }));
    if (sent < step) break;
  }
});

test("an insert that fails for another reason than a duplicate stops the append", async () => {
  const mongo = await serve();
  const storage = mongo.open();
  await storage.append("k", ["a", "b"]);
  const duplicate = { index: 0, code: 11000, errmsg: "duplicate" };
  for (const reply of [
    { n: 0, writeErrors: [duplicate, { index: 1, code: 14031, errmsg: "out of disk space" }] },
    {
      n: 1,
      writeErrors: [duplicate],
      writeConcernError: { code: 64, errmsg: "waiting for replication timed out" },
    },
  ]) {
    mongo.intercept = ({ command }) => (command.insert ? reply : undefined);
    await expect(storage.append("k", ["c"])).rejects.toMatchObject({ code: "storage_unavailable" });
    expect(await valuesOf(storage)).toEqual(["a", "b"]);
  }
});
