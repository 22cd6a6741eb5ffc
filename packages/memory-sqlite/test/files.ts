import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { createInterface } from "node:readline";
import { onTestFinished } from "vitest";
import { loadDriver } from "../src/driver.js";
import { SqliteStorage } from "../src/index.js";

export const ALL = { limit: 100_000 };

/** A path in a folder that is removed after the test. */
export function newPath() {
  const folder = mkdtempSync(join(tmpdir(), "keelson-sqlite-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return join(folder, "agents.db");
}

export function openStorage(path, options) {
  const storage = new SqliteStorage(path, options);
  onTestFinished(() => storage.close());
  return storage;
}

/** A plain connection, as another program would have. */
export function openRaw(path) {
  const database = new (loadDriver())(path);
  onTestFinished(() => void database.close());
  return database;
}

export function countRows(database, table) {
  return database.prepare(`SELECT count(*) AS count FROM ${table}`).get().count;
}

/** Whether the database or its write-ahead log holds `text`. */
export function isOnDisk(path, text) {
  const folder = dirname(path);
  return readdirSync(folder).some((name) => readFileSync(join(folder, name)).includes(text));
}

/** Runs `script` in a real process, with the built package's exports and `path` in scope. */
export function startProcess(path, script) {
  const source = `
    import { SqliteStorage, SqliteVectorStore } from ${JSON.stringify(new URL("../dist/index.js", import.meta.url))};
    const path = ${JSON.stringify(path)};
    ${script}`;
  const child = spawn(process.execPath, ["--input-type=module", "-e", source]);
  onTestFinished(() => void child.kill("SIGKILL"));
  const lines = [];
  const output = createInterface(child.stdout).on("line", (line) => lines.push(line));
  let stderr = "";
  child.stderr.on("data", (chunk) => {
    stderr += chunk;
  });
  const ended = once(child, "close").then(([code]) => ({ code, stderr, lines }));
  return { child, lines, ended, spoke: Promise.race([once(output, "line"), ended]) };
}
