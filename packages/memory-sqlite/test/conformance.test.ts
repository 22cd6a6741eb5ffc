import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { StoredMemory } from "@keelson/memory";
import { testMemoryProvider, testStorage, testVectorStore } from "@keelson/testing";
import { afterAll, describe, test } from "vitest";
import { SqliteStorage, SqliteVectorStore } from "../src/index.js";
import { openRaw, openStorage } from "./files.js";

const folder = mkdtempSync(join(tmpdir(), "keelson-sqlite-"));
const fileOf = (name) => join(folder, `${name}.db`);
afterAll(() => rmSync(folder, { recursive: true }));

describe("SqliteStorage", () =>
  testStorage({
    test,
    open: (name) => new SqliteStorage(fileOf(name), { busyTimeoutMs: 200, sweepIntervalMs: 20 }),
    async interrupt(name) {
      const other = openRaw(fileOf(name));
      other.exec("BEGIN IMMEDIATE");
      return () => other.exec("ROLLBACK");
    },
  }));

describe("SqliteStorage in memory, where no sweep hides what has expired", () => {
  const storages = new Map();
  testStorage({
    test,
    open: (name) => storages.get(name) ?? storages.set(name, new SqliteStorage(":memory:")).get(name),
  });
});

describe("SqliteVectorStore", () =>
  testVectorStore({ test, open: (name) => new SqliteVectorStore(fileOf(name)) }));

describe.each([undefined, 6])("StoredMemory on SQLite with maxMessages %s", (maxMessages) =>
  testMemoryProvider({
    test,
    keeps: maxMessages,
    open: (name) => new StoredMemory({ storage: openStorage(fileOf(name)), maxMessages }),
  }),
);
