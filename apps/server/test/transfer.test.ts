import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Readable } from "node:stream";
import { InMemoryStorage, Restore } from "@keelson/memory";
import { expect, test, vi } from "vitest";
import { dump } from "../src/transfer/dump.js";
import { Progress } from "../src/transfer/progress.js";
import { readExport } from "../src/transfer/read-export.js";
import { folder, run } from "./keelson.js";

const AWKWARD = "nul\0 lone\ud800 line\u2028break\r\n日本語😀";

async function sample() {
  const storage = new InMemoryStorage();
  await storage.put(AWKWARD, { text: AWKWARD });
  await storage.put("null", null);
  await storage.append(
    "long",
    Array.from({ length: 450 }, (_, n) => ({ n })),
  );
  await storage.append(
    "trimmed",
    Array.from({ length: 300 }, (_, n) => n),
  );
  await storage.trim("trimmed", 298);
  return storage;
}

async function exportOf(storage) {
  let text = "";
  for await (const line of dump(storage, new Progress("Exporting"))) text += line;
  return text;
}

async function importInto(storage, content, chunkSize = 7) {
  const bytes = Buffer.from(content);
  const chunks = Array.from({ length: Math.ceil(bytes.length / chunkSize) }, (_, n) =>
    bytes.subarray(n * chunkSize, (n + 1) * chunkSize),
  );
  const restore = new Restore(storage);
  for await (const { line, length } of readExport(Readable.from(chunks), "backup"))
    await restore.add(line, length);
  await restore.flush();
  return [...restore.conflicts];
}

test.each([
  ["as written", (text) => text],
  ["with CRLF and a byte-order mark", (text) => `\uFEFF${text.replaceAll("\n", "\r\n")}`],
  [
    "in UTF-16, as PowerShell saves it",
    (text) => Buffer.from(`\uFEFF${text.replaceAll("\n", "\r\n")}`, "utf16le"),
  ],
  ["with blank lines and no last line break", (text) => text.replaceAll("\n", "\n\n").trim()],
])("an export %s brings back every key, value and position", async (_form, save) => {
  const exported = await exportOf(await sample());
  const target = new InMemoryStorage();
  expect(await importInto(target, save(exported))).toEqual([]);
  expect((await target.get(AWKWARD)).value).toEqual({ text: AWKWARD });
  expect(await target.read("trimmed", { limit: 9 })).toEqual(
    [298, 299, 300].map((position) => ({ position, value: position - 1 })),
  );
  expect(await exportOf(target)).toBe(exported);
});

test("expiry is kept, and what has expired since is left out", async () => {
  const [source, target] = [new InMemoryStorage(), new InMemoryStorage()];
  for (const ttlMs of [60_000, 600_000])
    await Promise.all([source.put(`${ttlMs}`, 1, { ttlMs }), source.append(`${ttlMs}`, [1], { ttlMs })]);
  const exported = await exportOf(source);
  vi.setSystemTime(Date.now() + 120_000);
  try {
    await importInto(target, exported);
    expect(await exportOf(target)).toBe(await exportOf(source));
    expect(await target.listLogs("", { limit: 9 })).toHaveLength(1);
  } finally {
    vi.useRealTimers();
  }
});

test("an import that fails at any write can be run again", async () => {
  const exported = await exportOf(await sample());
  for (const method of ["append", "trim"]) {
    for (let failAt = 1, failed = true; failed; failAt++) {
      const target = new InMemoryStorage();
      const original = target[method].bind(target);
      let calls = 0;
      target[method] = (...args) =>
        ++calls === failAt ? Promise.reject(new Error("down")) : original(...args);
      failed = await importInto(target, exported, 9999).then(
        () => false,
        () => true,
      );
      target[method] = original;
      expect(await importInto(target, exported, 9999)).toEqual([]);
      expect(await exportOf(target)).toBe(exported);
    }
  }
});

test("an import overwrites nothing: a log that went on is kept, and one that differs is reported", async () => {
  const target = await sample();
  const exported = await exportOf(target);
  await target.append("long", ["newer"]);
  await target.put("null", "changed");
  await target.drop("trimmed");
  await target.append("trimmed", ["another"]);
  const before = await exportOf(target);
  expect(await importInto(target, exported)).toEqual(["null", "trimmed"]);
  expect(await exportOf(target)).toBe(before);
});

test.each([
  [(lines) => lines.slice(0, 20), "line 20: the export was cut short"],
  [(lines) => [...lines.slice(0, 20), lines[20].slice(0, 9)], "line 21: this is not JSON"],
  [(lines) => lines.toSpliced(9, 1), "line 10: entry 7 of this log is missing"],
  [(lines) => lines.toSpliced(1, 1), "had 2 records and 453 entries, and this copy has 1 and 453"],
  [(lines) => lines.slice(1), "line 1: this is not a Keelson export"],
  [(lines) => ["[", ...lines, "]"], "one JSON object on each line"],
  [(lines) => [...lines, ...lines], "more after the end"],
  [(lines) => lines.with(0, '{"type":"keelson-export","v":2}'), "backup is in format 2"],
  [(lines) => lines.with(1, '{"type":"record","key":"k"}'), "line 2: value: "],
  [() => [], "backup is empty"],
])("damaged export %# is refused with the place and the cause", async (damage, message) => {
  const lines = (await exportOf(await sample())).trim().split("\n");
  await expect(importInto(new InMemoryStorage(), damage(lines).join("\r\n"))).rejects.toThrow(message);
});

test("the commands move a conversation through a pipe, and a damaged file imports nothing", async () => {
  const cwd = folder();
  await run(["chat", "--session", "s"], { cwd, input: "My name is Ada" });
  const { stdout, stderr } = await run(["export"], { cwd });
  expect(stderr).toMatch(/^Exported 0 records and 1 entries in 1 logs/);
  const copy = ["--storage", "sqlite:copy.db"];

  writeFileSync(join(cwd, "cut.jsonl"), stdout.slice(0, -5));
  expect((await run(["import", "cut.jsonl", ...copy], { cwd })).code).toBe(1);
  expect(existsSync(join(cwd, "copy.db"))).toBe(false);

  expect((await run(["import", ...copy], { cwd, input: stdout })).code).toBe(0);
  expect((await run(["chat", "--session", "s", ...copy], { cwd, input: "Who am I?" })).stdout).toContain(
    "Ada",
  );
});

test("an import says how much it left out for having expired", async () => {
  const input = [
    { type: "keelson-export", v: 1 },
    { type: "record", key: "kept", value: 1 },
    { type: "entry", key: "gone", position: 1, value: 1, expiresAt: 1 },
    { type: "entry", key: "gone", position: 2, value: 2, expiresAt: 1 },
    { type: "end", records: 1, entries: 2 },
  ].map((line) => JSON.stringify(line));
  const { code, stderr } = await run(["import"], { cwd: folder(), input: input.join("\n") });
  expect(code).toBe(0);
  expect(stderr).toMatch(/^Left out 0 records and 2 entries in 1 logs, which have expired/);
  expect(stderr).toContain("Imported 1 records and 0 entries in 0 logs");
});

test("an export is private, replaces only an earlier export, and never invents a database", async () => {
  const cwd = folder({ "notes.txt": "Precious" });
  expect((await run(["export"], { cwd })).stderr).toContain("There is no database at");
  await run(["chat"], { cwd, input: "Hello" });
  for (const _time of [1, 2]) expect((await run(["export", "backup.jsonl"], { cwd })).code).toBe(0);
  expect(statSync(join(cwd, "backup.jsonl")).mode & 0o077).toBe(0);
  expect((await run(["export", "notes.txt"], { cwd })).stderr).toContain("is not an export");
  expect(readFileSync(join(cwd, "notes.txt"), "utf8")).toBe("Precious");
  expect(readdirSync(cwd).sort()).toEqual(["backup.jsonl", "keelson.db", "keelson.db-key", "notes.txt"]);
});
