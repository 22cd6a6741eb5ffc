import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { MemoryManager } from "@keelson/memory";
import { SqliteStorage } from "@keelson/memory-sqlite";
import { expect, onTestFinished, test } from "vitest";

test("the recall benchmark can read the cache's estimate of a user's index", async () => {
  const folder = mkdtempSync(join(tmpdir(), "keelson-bench-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const file = join(folder, "bench.db");
  const storage = new SqliteStorage(file);
  const text = "User keeps bees. ".repeat(1000);
  const messages = [{ id: "1", role: "user", content: text }];
  await new MemoryManager({ storage }).importTranscript({ userId: "user", sessionId: "session", messages });
  await storage.close();

  const script = join(import.meta.dirname, "../dist/recall/first-query.js");
  const output = execFileSync(process.execPath, ["--expose-gc", script, file, "user", "bees"]);
  expect(JSON.parse(output).estimatedBytes).toBeGreaterThan(text.length);
});
