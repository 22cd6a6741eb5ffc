import assert from "node:assert/strict";
import {
  type Model,
  type ModelRequest,
  type ModelResponse,
  type Storage,
  sumUsage,
} from "@keelson/contracts";
import { Agent, type AgentOptions } from "@keelson/core";
import { StoredMemory } from "@keelson/memory";
import { type Backend, postgres, redis, sqlite } from "./backends.js";
import { onOneCore } from "./on-one-core.js";
import { percentile } from "./percentile.js";
import { GeneratedText } from "./recall/generated-text.js";

type MemoryOf = (storage: Storage) => AgentOptions["memory"];

const BACKENDS = { SQLite: sqlite, PostgreSQL: postgres, Redis: redis };
const MEMORIES: Readonly<Record<string, MemoryOf>> = {
  History: (storage) => new StoredMemory({ storage }),
  "With recall and summaries": (storage) => ({ storage }),
};
const SHORT = 100;
const LONG = 10_000;
const ROUNDS = 30;
const TURNS_A_ROUND = 26;
/** The last turns of a fill are whole ones, so that the index and the summary are up to date when timing starts. */
const WHOLE_TURNS = 3;
const TARGET = 1.2;
const SESSION = { userId: "user", sessionId: "session" };

/** What a whole turn costs (lock, read, append, unlock) in a short session and in a long one. */
export async function benchStorage(): Promise<boolean> {
  console.log(
    `\nThe median of ${ROUNDS * TURNS_A_ROUND} turns. The target is a ratio of at most ${TARGET}.\n`,
  );
  console.log(
    `| Memory | Backend | At ${SHORT} turns | At ${LONG.toLocaleString("en")} turns | Ratio |\n|---|---|---|---|---|`,
  );
  let met = true;
  for (const [memory, memoryOf] of Object.entries(MEMORIES)) {
    for (const [name, start] of Object.entries(BACKENDS)) {
      // Two databases, so that the size of the tables counts as well as that of the session.
      // Left to the scheduler, one server can answer a fifth more slowly than the other with the same data.
      const backends: [Backend, Backend] = [await onOneCore(start), await onOneCore(start)];
      try {
        const [short, long] = await compare(
          new Conversation(memoryOf(backends[0].storage)),
          new Conversation(memoryOf(backends[1].storage)),
        );
        const ratio = long / short;
        met &&= ratio <= TARGET;
        console.log(
          `| ${memory} | ${name} | ${short.toFixed(2)} ms | ${long.toFixed(2)} ms | ${ratio.toFixed(2)}${ratio > TARGET ? " (missed)" : ""} |`,
        );
      } finally {
        for (const { storage, stop } of backends) await Promise.resolve(storage.close?.()).finally(stop);
      }
    }
  }
  return met;
}

async function compare(short: Conversation, long: Conversation): Promise<[number, number]> {
  await long.restart(LONG);
  for (let round = 0; round < ROUNDS; round++) {
    await short.restart(SHORT - TURNS_A_ROUND / 2);
    for (let turn = 0; turn < TURNS_A_ROUND; turn++) {
      // Interleaved, each going first by turns, so that the machine's moods fall on both alike.
      for (const conversation of turn % 2 ? [short, long] : [long, short]) await conversation.timeTurn();
    }
  }
  return [percentile(short.times, 0.5), percentile(long.times, 0.5)];
}

class Conversation {
  readonly times: number[] = [];
  readonly #agent: Agent;
  readonly #text = new GeneratedText(1);
  #answer = "";
  #promptLength = 0;

  constructor(memory: AgentOptions["memory"]) {
    const generate = async ({ messages, tools }: ModelRequest): Promise<ModelResponse> => {
      // A summary's request has no list of tools.
      if (tools) this.#promptLength = messages.length;
      const message = { role: "assistant", content: this.#answer } as const;
      return { text: this.#answer, toolCalls: [], usage: sumUsage(), finishReason: "stop", message };
    };
    const model: Model = {
      provider: "bench",
      modelId: "instant",
      generate,
      stream: () => assert.fail("No turn streams."),
    };
    this.#agent = new Agent({ name: "bench", model, memory, registry: false });
  }

  async restart(turns: number): Promise<void> {
    await this.#agent.history?.clear?.();
    for (let turn = WHOLE_TURNS; turn < turns; turn++) await this.#write();
    for (let turn = 0; turn < WHOLE_TURNS; turn++) await this.#turn();
    const [stored] = (await this.#agent.history?.entries?.()) ?? [];
    assert.equal(stored?.messages.length, 2 * turns);
  }

  async timeTurn(): Promise<void> {
    this.times.push(await this.#turn());
    assert.ok(this.#promptLength > 24 && this.#promptLength <= 52, "The model saw a window.");
  }

  /** Stores what a turn stores, without the lock, the read and the search. */
  async #write(): Promise<void> {
    const question = { role: "user", content: this.#nextQuestion() } as const;
    await this.#agent.history?.write([question, { role: "assistant", content: this.#answer }], SESSION);
    await this.#agent.memory?.drain();
  }

  #nextQuestion(): string {
    const question = this.#text.sentence(5, 30);
    this.#answer = this.#text.sentence(40, 120);
    return question;
  }

  async #turn(): Promise<number> {
    const question = this.#nextQuestion();
    const start = performance.now();
    await this.#agent.run(question, SESSION);
    const time = performance.now() - start;
    await this.#agent.memory?.drain();
    return time;
  }
}
