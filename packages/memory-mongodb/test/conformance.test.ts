import { StoredMemory } from "@keelson/memory";
import { testMemoryProvider, testStorage } from "@keelson/testing";
import { afterEach, describe, expect, test } from "vitest";
import { MongoDBStorage } from "../src/index.js";
import { hasMongoDB, server } from "./setup.js";

// The property tests make thousands of round trips, each of which waits for a core on a busy machine.
const timeoutMs = 240_000;

describe.skipIf(!hasMongoDB)("on MongoDB", { timeout: timeoutMs }, () => {
  // Collections are slow to create, so the kit's many names take turns in the same ones.
  const prefixes = new Map();
  const emptied = [];
  function open(name, options) {
    if (!prefixes.has(name)) prefixes.set(name, emptied.pop() ?? `${name}_`);
    const uri = `${server.url}?minHeartbeatFrequencyMS=2`;
    return new MongoDBStorage({ uri, collectionPrefix: prefixes.get(name), ...options });
  }
  async function cleanUp(name) {
    const prefix = prefixes.get(name);
    if (!prefix) return;
    const empty = (part) =>
      server.client
        .db()
        .collection(prefix + part)
        .deleteMany();
    await Promise.all(["meta", "records", "logs", "entries"].map(empty));
    emptied.push(prefix);
  }
  async function interrupt() {
    const data = {
      failCommands: ["find", "insert", "update", "delete", "findAndModify"],
      closeConnection: true,
    };
    const fail = (mode) =>
      server.client.db("admin").command({ configureFailPoint: "failCommand", mode, data });
    await fail("alwaysOn");
    return () => fail("off");
  }

  // Sweeps run during the longer checks, which then also show that a sweep takes nothing that is live.
  describe("MongoDBStorage", () => {
    // Each of these checks meets collections that do not exist yet.
    afterEach(() => server.client.db().dropDatabase());

    testStorage({
      test,
      timeoutMs,
      open: (name) => open(name, { sweepIntervalMs: 100 }),
      interrupt,
      cleanUp,
    });
  });

  describe.each([undefined, 6])("StoredMemory with maxMessages %s", (maxMessages) => {
    const opened = [];
    testMemoryProvider({
      test,
      timeoutMs,
      keeps: maxMessages,
      open(name) {
        opened.push(open(name));
        return new StoredMemory({ storage: opened.at(-1), maxMessages });
      },
      cleanUp: (name) =>
        Promise.all(opened.splice(0).map((storage) => storage.close())).then(() => cleanUp(name)),
    });
  });

  test("one append holds more than a message can, and its log goes on", async ({ onTestFinished }) => {
    const name = "large";
    const storage = open(name);
    onTestFinished(() => storage.close());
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
    const name = "largest";
    const storage = open(name);
    onTestFinished(() => storage.close());
    const key = "日".repeat(512);
    const value = "é".repeat(7_999_999);
    await storage.put(key, value);
    await storage.append(key, [value]);
    await expect(storage.put(key, `${value}x`)).rejects.toMatchObject({ code: "limit_exceeded" });
    await expect(storage.append(key, [1, `${value}x`])).rejects.toMatchObject({ code: "limit_exceeded" });
    const read = [await storage.get(key), ...(await storage.tail(key, 2))];
    expect(read.map((item) => item.value === value)).toEqual([true, true]);
  });
});
