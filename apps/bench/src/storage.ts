import assert from "node:assert/strict";
import {
  type Model,
  type ModelRequest,
  type ModelResponse,
  type Storage,
  sumUsage,
} from "@keelson/contracts";
import { Agent } from "@keelson/core";
import { type Backend, postgres, redis, sqlite } from "./backends.js";

const BACKENDS = { SQLite: sqlite, PostgreSQL: postgres, Redis: redis };
const SHORT = 100;
const LONG = 10_000;
const ROUNDS = 30;
const TURNS_A_ROUND = 20;
const TARGET = 1.2;
const WINDOW = 50;
const QUESTION = "What happened to my order? ".repeat(8);
const ANSWER = "It left the warehouse today. ".repeat(20);

/** What a whole turn costs (lock, read the window, append, unlock) in a short session and in a long one. */
export async function benchStorage(): Promise<boolean> {
  console.log(
    `\nThe median of ${ROUNDS * TURNS_A_ROUND} turns. The target is a ratio of at most ${TARGET}.\n`,
  );
  console.log(
    `| Backend | At ${SHORT} turns | At ${LONG.toLocaleString("en")} turns | Ratio |\n|---|---|---|---|`,
  );
  let met = true;
  for (const [name, start] of Object.entries(BACKENDS)) {
    // Two databases, so that the size of the tables counts as well as that of the session.
    const backends: [Backend, Backend] = [await start(), await start()];
    try {
      const [short, long] = await compare(backends[0].storage, backends[1].storage);
      const ratio = long / short;
      met &&= ratio <= TARGET;
      console.log(
        `| ${name} | ${short.toFixed(2)} ms | ${long.toFixed(2)} ms | ${ratio.toFixed(2)}${ratio > TARGET ? " (missed)" : ""} |`,
      );
    } finally {
      for (const { storage, stop } of backends) await Promise.resolve(storage.close?.()).finally(stop);
    }
  }
  return met;
}

async function compare(shortStorage: Storage, longStorage: Storage): Promise<[number, number]> {
  const short = new Conversation(shortStorage);
  const long = new Conversation(longStorage);
  await long.restart(LONG);
  for (let round = 0; round < ROUNDS; round++) {
    await short.restart(SHORT - TURNS_A_ROUND / 2);
    for (let turn = 0; turn < TURNS_A_ROUND; turn++) {
      // Interleaved, each going first by turns, so that the machine's moods fall on both alike.
      for (const conversation of turn % 2 ? [short, long] : [long, short]) await conversation.timeTurn();
    }
  }
  return [median(short.times), median(long.times)];
}

class Conversation {
  readonly times: number[] = [];
  readonly #agent: Agent;
  #promptLength = 0;

  constructor(storage: Storage) {
    const generate = async ({ messages }: ModelRequest): Promise<ModelResponse> => {
      this.#promptLength = messages.length;
      const message = { role: "assistant", content: ANSWER } as const;
      return { text: ANSWER, toolCalls: [], usage: sumUsage(), finishReason: "stop", message };
    };
    const model: Model = {
      provider: "bench",
      modelId: "instant",
      generate,
      stream: () => assert.fail("No turn streams."),
    };
    this.#agent = new Agent({ name: "bench", model, memory: { storage }, registry: false });
  }

  async restart(turns: number): Promise<void> {
    await this.#agent.history?.clear?.("s");
    for (let turn = 0; turn < turns; turn++) await this.#agent.run(QUESTION, { sessionId: "s" });
    const [stored] = (await this.#agent.history?.entries?.("s")) ?? [];
    assert.equal(stored?.messages.length, 2 * turns);
  }

  async timeTurn(): Promise<void> {
    const start = performance.now();
    await this.#agent.run(QUESTION, { sessionId: "s" });
    this.times.push(performance.now() - start);
    assert.equal(this.#promptLength, WINDOW + 1);
  }
}

function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1] ?? Number.NaN;
}
