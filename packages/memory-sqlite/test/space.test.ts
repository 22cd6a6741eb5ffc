import { setTimeout as sleep } from "node:timers/promises";
import { expect, onTestFinished, test, vi } from "vitest";
import { SqliteVectorStore } from "../src/index.js";
import { Queries } from "../src/queries.js";
import { ALL, countRows, isOnDisk, newPath, openRaw, openStorage } from "./files.js";

const PATIENT = { timeout: 30_000 };
const TABLES = ["keelson_records", "keelson_logs", "keelson_entries"];

test("what has expired is reclaimed, and nothing else", async () => {
  const path = newPath();
  const storage = openStorage(path, { sweepIntervalMs: 10 });
  for (let index = 0; index < 200; index++) {
    const expiry = { ttlMs: index < 2 ? [3_600_000, undefined][index] : 1 };
    await storage.put(`k${index}`, 0, expiry);
    await storage.append(`k${index}`, Array(20).fill(0), expiry);
  }
  const raw = openRaw(path);
  await expect.poll(() => TABLES.map((table) => countRows(raw, table)), PATIENT).toEqual([2, 2, 40]);
});

test("a huge expired log goes in batches, starting when the file opens, while its key is in use again", async () => {
  const path = newPath();
  const writer = openStorage(path);
  await writer.append("log", Array(100_000).fill(0), { ttlMs: 1 });
  await writer.close();
  await sleep(5);

  const storage = openStorage(path);
  expect(await storage.append("log", ["new"])).toBe(1);
  const raw = openRaw(path);
  expect(countRows(raw, "keelson_entries")).toSatisfy((rows) => rows > 1 && rows < 100_000);
  await expect.poll(() => countRows(raw, "keelson_entries"), PATIENT).toBe(1);
  expect(await storage.read("log", ALL)).toEqual([{ position: 1, value: "new" }]);
});

test("dropping a huge log lets other calls in, and leaves no row", async () => {
  const path = newPath();
  const storage = openStorage(path);
  await storage.append("log", Array(100_000).fill(0));
  const finished = vi.fn();
  const dropping = storage.drop("log").then(finished);
  expect(await storage.append("log", ["new"])).toBe(1);
  expect(finished).not.toHaveBeenCalled();
  await dropping;
  expect(countRows(openRaw(path), "keelson_entries")).toBe(1);
});

test("deleted, replaced and trimmed data does not stay readable on disk", async () => {
  const path = newPath();
  const storage = openStorage(path, { sweepIntervalMs: 10 });
  const vectors = new SqliteVectorStore(path);
  onTestFinished(() => vectors.close());
  for (const secret of ["a secret", "a secret ".repeat(2000)]) {
    for (const key of ["deleted", "replaced"]) await storage.put(key, secret);
    for (const key of ["dropped", "trimmed"]) await storage.append(key, [secret, "plain"]);
    await vectors.upsert("o", [{ id: "a", vector: [1], value: secret }]);
    expect(isOnDisk(path, "a secret")).toBe(true);

    await vectors.delete("o");
    await storage.delete("deleted");
    await storage.put("replaced", "plain");
    await storage.drop("dropped");
    await storage.trim("trimmed", Infinity);
    await expect.poll(() => isOnDisk(path, "a secret"), PATIENT).toBe(false);
  }
});

test("no call scans or sorts a table, so none slows down as data grows", async () => {
  const path = newPath();
  const storage = openStorage(path);
  await storage.get("k");
  const spies = ["run", "get", "all"].map((method) => vi.spyOn(Queries.prototype, method));
  onTestFinished(() => vi.restoreAllMocks());
  await storage.put("k", 1, { ifVersion: null });
  for (const values of [[1], [2]]) await storage.append("k", values);
  await Promise.all([storage.get("k"), storage.tail("k", 1), storage.read("k", ALL)]);
  await Promise.all([storage.list("k", ALL), storage.listLogs("k", ALL), storage.trim("k", 2)]);
  await Promise.all([storage.expire("k", {}), storage.delete("k"), storage.drop("k")]);

  const raw = openRaw(path);
  const steps = spies
    .flatMap((spy) => spy.mock.calls)
    .flatMap(([sql, ...values]) => raw.prepare(`EXPLAIN QUERY PLAN ${sql}`).all(...values))
    .map(({ detail }) => detail);
  expect(steps.join()).toMatch(/SEARCH keelson_entries/);
  expect(steps.filter((step) => /SCAN|TEMP B-TREE/.test(step))).toEqual([]);
});
