import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { MemoryManager } from "@keelson/memory";
import { SqliteStorage } from "@keelson/memory-sqlite";
import { percentile } from "../percentile.js";
import type { FirstQuery } from "./first-query.js";
import { GeneratedText } from "./generated-text.js";

const SMALL = { count: 10_000, targetMs: 10 };
const LARGE = { count: 100_000, targetMs: 50 };
const OTHER_USERS = 100;
const CROWDED_TARGET = 1.2;
const TURNS_A_SESSION = 40;
const HOUR = 3_600_000;
const USER = "user";
const QUERIES = new GeneratedText(1).queries(1000);
const FIRST_QUERY = new GeneratedText(3).sentence(20, 20);

type Kind = "facts" | "turns";

/** What `recall` costs on SQLite, as one user's memory grows and as other users' does. */
export async function benchSpeed(): Promise<boolean> {
  console.log(`\nRecall on SQLite, over ${QUERIES.length} queries of generated text.\n`);
  console.log("| One user's | p50 | p95 | Target | First query | Memory | Its estimate |");
  console.log("|---|---|---|---|---|---|---|");
  const results = [
    await withDatabase((database) => benchGrowth(database, "facts")),
    await withDatabase((database) => benchGrowth(database, "turns")),
    await withDatabase((alone) => withDatabase((crowded) => benchCrowding(alone, crowded))),
  ];
  return results.every(Boolean);
}

async function withDatabase(use: (database: Database) => Promise<boolean>): Promise<boolean> {
  const folder = await mkdtemp(join(tmpdir(), "keelson-bench-"));
  const database = new Database(join(folder, "bench.db"));
  try {
    return await use(database);
  } finally {
    await database.close().finally(() => rm(folder, { recursive: true }));
  }
}

/** The time of each query on each database. Each goes first by turns, so that the machine's moods fall on all alike. */
async function timeQueries(...databases: Database[]): Promise<number[][]> {
  const sides = databases.map((database) => ({ database, times: [] as number[] }));
  for (const database of databases) await database.recall(FIRST_QUERY);
  let answered = 0;
  for (const [index, query] of QUERIES.entries()) {
    for (const { database, times } of index % 2 ? sides : sides.toReversed()) {
      const start = performance.now();
      if (await database.recall(query)) answered++;
      times.push(performance.now() - start);
    }
  }
  assert.ok(answered > 0.9 * QUERIES.length * databases.length, "Too few queries found anything.");
  return sides.map(({ times }) => times);
}

async function benchGrowth(database: Database, kind: Kind): Promise<boolean> {
  let met = true;
  for (const { count, targetMs } of [SMALL, LARGE]) {
    await database.fill(USER, kind, count);
    const [times = []] = await timeQueries(database);
    const p95 = percentile(times, 0.95);
    met &&= p95 < targetMs;
    const { milliseconds, bytes, estimatedBytes } = database.firstQuery();
    const cells = [
      `${count.toLocaleString("en")} ${kind}`,
      ...[percentile(times, 0.5), p95].map((time) => `${time.toFixed(1)} ms`),
      `${targetMs} ms${p95 < targetMs ? "" : " (missed)"}`,
      `${milliseconds.toFixed(0)} ms`,
      ...[bytes, estimatedBytes].map((size) => `${(size / 2 ** 20).toFixed(0)} MB`),
    ];
    console.log(`| ${cells.join(" | ")} |`);
  }
  return met;
}

async function benchCrowding(alone: Database, crowded: Database): Promise<boolean> {
  for (const database of [alone, crowded]) await database.fill(USER, "turns", SMALL.count);
  for (let other = 0; other < OTHER_USERS; other++)
    await crowded.fill(`${USER}${other}`, other % 10 ? "turns" : "facts", LARGE.count / OTHER_USERS);
  const [aloneMs = 0, crowdedMs = 0] = (await timeQueries(alone, crowded)).map((times) =>
    percentile(times, 0.5),
  );
  const ratio = crowdedMs / aloneMs;
  console.log(
    `\nOne user's ${SMALL.count.toLocaleString("en")} turns. The target is a ratio of at most ${CROWDED_TARGET} at p50.\n`,
  );
  console.log(
    `| | Alone | Beside ${LARGE.count.toLocaleString("en")} of ${OTHER_USERS} other users | Ratio |\n|---|---|---|---|`,
  );
  printComparison("p50", aloneMs, crowdedMs, ratio > CROWDED_TARGET ? " (missed)" : "");
  printComparison("First query", alone.firstQuery().milliseconds, crowded.firstQuery().milliseconds, "");
  return ratio <= CROWDED_TARGET;
}

function printComparison(name: string, alone: number, crowded: number, note: string): void {
  console.log(
    `| ${name} | ${alone.toFixed(2)} ms | ${crowded.toFixed(2)} ms | ${(crowded / alone).toFixed(2)}${note} |`,
  );
}

class Database {
  readonly #file: string;
  readonly #storage: SqliteStorage;
  readonly #manager: MemoryManager;
  readonly #text = new GeneratedText(2);
  readonly #counts = new Map<string, number>();

  constructor(file: string) {
    this.#file = file;
    this.#storage = new SqliteStorage(file);
    this.#manager = new MemoryManager({ storage: this.#storage });
  }

  /** Brings the user up to `count`. Turns come in sessions eight hours apart, going back from now. */
  async fill(userId: string, kind: Kind, count: number): Promise<void> {
    const step = kind === "facts" ? 1 : TURNS_A_SESSION;
    for (let done = this.#counts.get(userId) ?? 0; done < count; done += step) {
      if (kind === "facts") {
        await this.#manager.remember(`User ${this.#text.sentence(8, 20)}`, { userId });
        continue;
      }
      const createdAt = new Date(Date.now() - (8 * HOUR * done) / step);
      const messages = Array.from({ length: step }, (_, index) => ({
        id: `${done + index}`,
        role: index % 2 ? ("assistant" as const) : ("user" as const),
        content: index % 2 ? `${this.#text.sentence(10, 80)}.` : `${this.#text.sentence(5, 25)}?`,
        createdAt,
      }));
      await this.#manager.importTranscript({ userId, sessionId: `${done}`, messages });
    }
    this.#counts.set(userId, count);
  }

  /** Resolves to whether anything was found. */
  async recall(query: string): Promise<boolean> {
    return (await this.#manager.recall(query, { userId: USER })).length > 0;
  }

  firstQuery(): FirstQuery {
    const script = fileURLToPath(new URL("first-query.js", import.meta.url));
    const args = ["--expose-gc", script, this.#file, USER, FIRST_QUERY];
    return JSON.parse(execFileSync(process.execPath, args, { encoding: "utf8" }));
  }

  close(): Promise<void> {
    return this.#storage.close();
  }
}
