// Runs in a process of its own, with --expose-gc: <database> <userId> <query>. Prints a `FirstQuery`.
import assert from "node:assert/strict";
import { MemoryManager } from "@keelson/memory";
import { SqliteStorage } from "@keelson/memory-sqlite";

export interface FirstQuery {
  milliseconds: number;
  bytes: number;
  estimatedBytes: number;
}

const [file = "", userId = "", query = ""] = process.argv.slice(2);
const storage = new SqliteStorage(file);
const manager = new MemoryManager({ storage });
await manager.recall(query, { userId: "nobody" });

const before = heldBytes();
const start = performance.now();
assert.ok((await manager.recall(query, { userId })).length > 0);
const milliseconds = performance.now() - start;
const bytes = heldBytes() - before;

// The estimate that bounds the cache is no part of the public API, so the build puts a copy of the cache here.
const { IndexCache } = await import(new URL("index-cache.js", import.meta.url).href);
const { documents } = await IndexCache.of(storage).get({ userId });
documents.lexical.search(query, { topK: 10, now: Date.now() });
const estimatedBytes: number = documents.bytes;
console.log(JSON.stringify({ milliseconds, bytes, estimatedBytes } satisfies FirstQuery));
await storage.close();

function heldBytes(): number {
  assert.ok(gc);
  // Buffers are freed one collection after their arrays.
  gc();
  gc();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}
