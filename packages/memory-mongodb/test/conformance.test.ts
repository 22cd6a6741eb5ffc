import { StoredMemory } from "@keelson/memory";
import { testMemoryProvider, testStorage } from "@keelson/testing";
import { MongoClient } from "mongodb";
import { afterAll, afterEach, describe, expect, test } from "vitest";
import { MongoDBStorage } from "../src/index.js";
import { startMockMongo } from "./mock-server.js";

function checkBackend(uri, { interrupt, cleanUp }) {
  const open = (name, options) => new MongoDBStorage({ uri, collectionPrefix: `${name}_`, ...options });

  // Sweeps run during the longer checks, which then also show that a sweep takes nothing that is live.
  describe("MongoDBStorage", () =>
    testStorage({ test, open: (name) => open(name, { sweepIntervalMs: 100 }), interrupt, cleanUp }));

  describe.each([undefined, 6])("StoredMemory with maxMessages %s", (maxMessages) => {
    const opened = [];
    testMemoryProvider({
      test,
      keeps: maxMessages,
      open(name) {
        opened.push(open(name));
        return new StoredMemory({ storage: opened.at(-1), maxMessages });
      },
      async cleanUp(name) {
        await Promise.all(opened.splice(0).map((storage) => storage.close()));
        await cleanUp(name);
      },
    });
  });

  test("one append holds more than a message can, and its log goes on", async ({ onTestFinished }) => {
    const name = `large_${Date.now()}`;
    const storage = open(name);
    onTestFinished(() => storage.close().then(() => cleanUp(name)));
    const values = Array.from({ length: 10 }, (_, index) => String(index).repeat(5_000_000));
    const isSame = (entries) => entries.map(({ position, value }) => value === values[position - 1]);
    expect(await storage.append("k", values, { ifLast: 0 })).toBe(10);
    await storage.trim("k", 2);
    expect(isSame(await storage.tail("k", 4))).toEqual(Array(4).fill(true));
    values.push("small");
    expect(await storage.append("k", ["small"], { ifLast: 10 })).toBe(11);
    expect(isSame(await storage.read("k", { limit: 99 }))).toEqual(Array(10).fill(true));
  });

  test("the largest value fits under the longest key, and one byte more is refused", async ({
    onTestFinished,
  }) => {
    const name = `largest_${Date.now()}`;
    const storage = open(name);
    onTestFinished(() => storage.close().then(() => cleanUp(name)));
    const key = "日".repeat(512);
    const value = "é".repeat(7_999_999);
    await storage.put(key, value);
    await storage.append(key, [value]);
    await expect(storage.put(key, `${value}x`)).rejects.toMatchObject({ code: "limit_exceeded" });
    await expect(storage.append(key, [1, `${value}x`])).rejects.toMatchObject({ code: "limit_exceeded" });
    const read = [await storage.get(key), ...(await storage.tail(key, 2))];
    expect(read.map((item) => item.value === value)).toEqual([true, true]);
  });
}

describe("on the mock", async () => {
  const mock = await startMockMongo();
  afterAll(mock.stop);
  afterEach(() => expect(mock.problems.splice(0)).toEqual([]));
  checkBackend(mock.uri, {
    cleanUp: () => mock.database.collections.clear(),
    interrupt() {
      mock.intercept = () => "before";
      return () => Object.assign(mock, { intercept: undefined });
    },
  });
});

const uri = process.env.MONGODB_URL;
if (!uri) console.warn("Skipping the tests on a real MongoDB server: MONGODB_URL is not set.");

describe.skipIf(!uri)("on a real server", () =>
  checkBackend(uri, {
    async cleanUp(name) {
      const client = new MongoClient(uri);
      for (const part of ["meta", "records", "logs", "entries"])
        await client.db().dropCollection(`${name}_${part}`);
      await client.close();
    },
  }),
);
