import { join } from "node:path";
import { textOf } from "@keelson/contracts";
import { Agent, defineTool, Registry, Runs } from "@keelson/core";
import { InMemoryStorage } from "@keelson/memory";
import { PostgresStorage } from "@keelson/memory-postgres";
import { RedisStorage } from "@keelson/memory-redis";
import { SqliteStorage } from "@keelson/memory-sqlite";
import { canRun, startPostgres, startRedis } from "@keelson/test-servers";
import { scriptedModel } from "@keelson/testing";
import { onTestFinished } from "vitest";
import * as z from "zod";
import { folder } from "./keelson.js";

async function onServer(start, open) {
  const { url, stop } = await start();
  onTestFinished(stop);
  return closing(open(url));
}

function closing(storage) {
  onTestFinished(() => storage.close());
  return storage;
}

export const BACKENDS = [
  { name: "memory", open: async () => new InMemoryStorage() },
  { name: "sqlite", open: async () => closing(new SqliteStorage(join(folder(), "test.db"))) },
  {
    name: "postgres",
    isMissing: !canRun("postgres"),
    open: () => onServer(startPostgres, (connectionString) => new PostgresStorage({ connectionString })),
  },
  {
    name: "redis",
    isMissing: !canRun("redis"),
    open: () => onServer(startRedis, (url) => new RedisStorage({ url })),
  },
];

const pay = defineTool({
  name: "pay",
  description: "Pays",
  parameters: z.object({}),
  needsApproval: true,
  execute: () => "paid",
});

/** "Pay…" waits for approval, "Fail…" fails before any reply, and all else is answered. */
function reply({ messages }) {
  const { role, content } = messages.at(-1);
  if (role === "tool") return "Done.";
  if (textOf(content).startsWith("Fail")) throw new Error("The model is down.");
  return textOf(content).startsWith("Pay") ? { toolCalls: [{ name: "pay" }] } : "Noted.";
}

/** One process on `shared`. `watch` sees each of its storage calls first, and may hold it up or throw. */
export function replica(shared, { memory = (storage) => ({ storage }), watch, ...options } = {}) {
  const cost = { calls: 0, rows: 0 };
  const storage = {};
  for (const method of "get put delete list append read tail listLogs trim expire drop".split(" ")) {
    storage[method] = async (...args) => {
      await watch?.(method, ...args);
      const result = await shared[method](...args);
      // The sweep's listing goes by the clock.
      if (args[0] !== "open-runs/") cost.calls++;
      cost.rows += Array.isArray(result) ? result.length : Number(method === "get");
      return result;
    };
  }
  const registry = new Registry();
  const model = scriptedModel(reply);
  const kept = memory(storage);
  const quiet =
    kept?.storage && !kept.write ? { userFacts: false, summaries: false, recall: false } : undefined;
  const agent = new Agent({
    name: "clerk",
    model,
    tools: [pay],
    registry,
    memory: quiet ? { ...kept, ...quiet } : kept,
  });
  const runs = new Runs({ storage, registry, onError() {}, ...options });
  onTestFinished(() => runs.close());
  const mine = runs.for("ada");
  return {
    storage,
    runs,
    agent,
    mine,
    sessions: mine.sessions,
    say: async (sessionId, input, as = mine) => as.wait((await as.start(agent, input, { sessionId })).runId),
    approve: async ({ runId, requests }) => {
      await mine.answer(runId, requests[0].id, { approved: true });
      return mine.wait(runId);
    },
    async costOf(work) {
      Object.assign(cost, { calls: 0, rows: 0 });
      await work();
      return { ...cost };
    },
  };
}

export async function keysOf(storage, part) {
  const all = [
    ...(await storage.list("", { limit: 5000 })),
    ...(await storage.listLogs("", { limit: 5000 })),
  ];
  return all.map(({ key }) => key).filter((key) => key.includes(part));
}

export async function allPages(list, field) {
  const items = [];
  for (let page = await list(undefined); ; page = await list(page.nextCursor)) {
    items.push(...page[field]);
    if (!page.nextCursor) return items;
  }
}

/** Stores finished runs as the release did, with no note. Every tenth has failed, and half are in one session. */
export async function storeOldRuns(storage, count, { from = 0, ttlMs } = {}) {
  const start = Date.UTC(2025, 0, 1);
  const store = (n) => {
    const at = start + n * 1000;
    const time = at.toString(16).padStart(12, "0");
    const runId = `${time.slice(0, 8)}-${time.slice(8)}-7000-8000-000000000000`;
    const sessionId = n % 2 ? "long" : `s${(n * 7919) % 100_003}`;
    const queued = { type: "run.queued", kind: "agent", name: "old", sessionId, input: `Old ${n}` };
    const error = { code: "internal", message: "No." };
    const end = n % 10 ? { type: "run.completed", text: "Yes.", usage: {} } : { type: "run.failed", error };
    const entries = [queued, end].map((event) => ({ v: 1, event, at, worker: "old" }));
    return storage.append(`runs/user:ada/${runId}/`, entries, { ttlMs });
  };
  for (let n = from; n < from + count; n += 10)
    await Promise.all(Array.from({ length: Math.min(10, from + count - n) }, (_, more) => store(n + more)));
  return { timeOf: (n) => start + n * 1000 };
}
