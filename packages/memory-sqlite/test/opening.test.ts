import { chmodSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { SqliteStorage, SqliteVectorStore } from "../src/index.js";
import { ALL, newPath, openRaw, openStorage, startProcess } from "./files.js";

const isWindows = process.platform === "win32";
const unavailable = (message) => ({ code: "storage_unavailable", message: expect.stringMatching(message) });

test("data outlives its connection, beside vectors and the user's own tables", async () => {
  const path = newPath();
  const own = openRaw(path);
  own.exec("CREATE TABLE records (name); INSERT INTO records VALUES ('mine'); PRAGMA user_version = 42");
  const [storage, vectors] = [new SqliteStorage(path), new SqliteVectorStore(path)];
  await storage.put("k", "kept");
  await vectors.upsert("o", [{ id: "a", vector: [1, 0], value: "found" }]);
  await Promise.all([storage.close(), vectors.close()]);

  const reopened = new SqliteVectorStore(path);
  onTestFinished(() => reopened.close());
  expect(await reopened.query("o", [2, 0], { topK: 1 })).toEqual([{ id: "a", score: 1, value: "found" }]);
  expect((await openStorage(path).get("k")).value).toBe("kept");
  expect(own.prepare("SELECT * FROM records, pragma_user_version, pragma_journal_mode").get()).toEqual({
    name: "mine",
    user_version: 42,
    journal_mode: "wal",
  });
});

test("a file in format 1 opens", async () => {
  const path = newPath();
  openRaw(path).exec(readFileSync(new URL("format-1.sql", import.meta.url), "utf8"));
  const storage = openStorage(path);
  expect(await storage.get("caf\u00e9 1")).toEqual({ key: "caf\u00e9 1", value: { a: 1 }, version: "v" });
  expect(await storage.append("log", ["third"], { ifLast: 2 })).toBe(3);
  expect((await storage.read("log", ALL)).map(({ value }) => value)).toEqual(["second", "third"]);
  const vectors = new SqliteVectorStore(path);
  onTestFinished(() => vectors.close());
  const matches = await vectors.query("o", [0, 1], { topK: 1, labels: { kind: "note" } });
  expect(matches).toEqual([{ id: "a", score: 1, value: "north" }]);
});

test("a file from a newer release is refused, and left as it was", async () => {
  const path = newPath();
  openRaw(path).exec(
    "CREATE TABLE keelson_meta (name, value); INSERT INTO keelson_meta VALUES ('storage_format', 99)",
  );
  const before = readFileSync(path);
  await expect(openStorage(path).put("k", 1)).rejects.toMatchObject({
    code: "unsupported_format",
    message: expect.stringMatching(/agents\.db is in format 99.*Upgrade/),
  });
  expect(readFileSync(path).equals(before)).toBe(true);
});

test.skipIf(isWindows)(
  "a new file and its folders are for their owner only, and an old file keeps its mode",
  async () => {
    const path = newPath();
    const folder = join(dirname(path), "my data", "ü?#");
    await openStorage(join(folder, "agents.db")).put("k", 1);
    const modeOf = (file) => statSync(file).mode & 0o777;
    expect(modeOf(folder)).toBe(0o700);
    expect(readdirSync(folder).map((name) => modeOf(join(folder, name)))).toEqual([0o600, 0o600, 0o600]);

    writeFileSync(path, "");
    chmodSync(path, 0o640);
    await openStorage(path).put("k", 1);
    expect(modeOf(path)).toBe(0o640);
  },
);

test("a file that is not a database is named and kept, and the next call works once it is gone", async () => {
  const path = newPath();
  writeFileSync(path, "My notes");
  const storage = openStorage(path);
  await expect(storage.put("k", 1)).rejects.toMatchObject(unavailable(/agents\.db: file is not a database/));
  expect(readFileSync(path, "utf8")).toBe("My notes");
  rmSync(path);
  expect(await storage.append("k", [1])).toBe(1);
});

test("a folder, and a path through a file, are named", async () => {
  const path = newPath();
  mkdirSync(path);
  await expect(openStorage(path).get("k")).rejects.toMatchObject(unavailable(/agents\.db: it is a folder/));
  writeFileSync(join(path, "file"), "");
  const inside = openStorage(join(path, "file", "a.db"));
  await expect(inside.get("k")).rejects.toMatchObject(unavailable(/is a file, not a folder/));
});

test.skipIf(isWindows).each([
  ["a new file in a read-only folder", 0o555, undefined],
  ["a read-only file", 0o777, 0o444],
  ["a writable file in a read-only folder", 0o555, 0o666],
])("%s is named", async (_, folderMode, fileMode) => {
  const path = newPath();
  if (fileMode) {
    writeFileSync(path, "");
    chmodSync(path, fileMode);
  }
  chmodSync(dirname(path), folderMode);
  // Permissions don't bind root, so the process gives that up once it has loaded the driver.
  const { lines } = await startProcess(
    path,
    `await new SqliteStorage(":memory:").get("k");
     if (process.getuid() === 0) process.setuid(65534);
     await new SqliteStorage(path).get("k").catch((error) => console.log(error.code, error.message));`,
  ).ended;
  chmodSync(dirname(path), 0o700);
  expect(lines.join()).toMatch(/^storage_unavailable .*agents\.db: the file and its folder must be writable/);
});

test("with no driver, the error names the fix", async () => {
  const { lines } = await startProcess(
    ":memory:",
    `process.getBuiltinModule = () => undefined;
     process.dlopen = () => { throw new Error("built for another version of Node"); };
     await new SqliteStorage(path).get("k").catch((error) => console.log(error.code, error.message));`,
  ).ended;
  expect(lines.join()).toMatch(/^missing_dependency .*another version.*npm install better-sqlite3@12/);
});

test("a process that never closes still exits, and shows only its own warnings", async () => {
  const { code, stderr } = await startProcess(
    newPath(),
    `await new SqliteStorage(path).put("k", 1, { ttlMs: 60_000 });
     process.emitWarning("Mine", "ExperimentalWarning");`,
  ).ended;
  expect(code).toBe(0);
  expect(stderr.match(/Warning: .*/g)).toEqual(["Warning: Mine"]);
});

test("close finishes the writes before it, may be repeated, and refuses later calls", async () => {
  const path = newPath();
  const storage = new SqliteStorage(path);
  await Promise.all([storage.put("k", "last"), storage.close(), storage.close()]);
  await expect(storage.get("k")).rejects.toMatchObject(unavailable(/closed/));
  await expect(storage.put("k", 1)).rejects.toMatchObject(unavailable(/closed/));
  expect((await openStorage(path).get("k")).value).toBe("last");
});

test("bad arguments are named", async () => {
  for (const path of [undefined, "", { path: "a.db" }])
    expect(() => new SqliteStorage(path)).toThrow(/path of a file/);
  expect(() => new SqliteStorage(":memory:", { sweepIntervalMs: 0 })).toThrow(/sweepIntervalMs/);
  const storage = openStorage(":memory:");
  for (const [call, message] of [
    [() => storage.get(""), /not empty/],
    [() => storage.list("", { limit: -1 }), /limit must/],
    [() => storage.tail("k", 1.5), /count must/],
    [() => storage.put("k", 1, { ttlMs: Number.NaN }), /ttlMs must/],
  ]) {
    await expect(call()).rejects.toMatchObject({
      code: "invalid_input",
      message: expect.stringMatching(message),
    });
  }
});

test("an upsert with one bad vector stores nothing, and fixes no dimensions", async () => {
  const vectors = new SqliteVectorStore(":memory:");
  onTestFinished(() => vectors.close());
  const item = (id, vector) => ({ id, vector, value: id });
  await expect(vectors.upsert("o", [item("a", [1, 0]), item("b", [1])])).rejects.toThrow(
    /1 dimensions.*of 2/,
  );
  await expect(vectors.upsert("o", [item("a", [0, 0])])).rejects.toThrow(/not zero/);
  await vectors.upsert("o", [item("huge", [1e300, 0, 0])]);
  expect(await vectors.query("o", [1e-300, 0, 0], { topK: 9 })).toEqual([
    { id: "huge", score: 1, value: "huge" },
  ]);
});
