// Takes one measure of one contender, in a fresh process, and prints it as JSON. Every answer is checked.
import assert from "node:assert/strict";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { CHUNK, type Contender, type Conversation, WINDOW } from "./task.ts";

const [measure = "", name = "", baseURL = ""] = process.argv.slice(2);
const RUNS = 600;
const CHUNKS = 1000;
const STREAMS = 20;
const TURNS = 300;
const OPEN_STREAMS = 1000;

async function load(): Promise<Contender> {
  return (await import(`./contenders/${name}.ts`)).create(baseURL);
}

/** The milliseconds of CPU, on all threads, for each of `count` calls, after as many to warm up. */
async function cpuOf(
  count: number,
  work: () => Promise<void>,
  settle?: () => Promise<void>,
): Promise<number> {
  const repeat = async (): Promise<void> => {
    for (let done = 0; done < count; done++) await work();
    await settle?.();
  };
  await repeat();
  const start = process.cpuUsage();
  await repeat();
  const { user, system } = process.cpuUsage(start);
  return (user + system) / 1000 / count;
}

async function callTool(contender: Contender): Promise<void> {
  assert.match(await contender.run("weather?"), /^It is: "?Sunny in Oslo"?$/);
}

async function readStream(
  contender: Contender,
  input: string,
  chunks: number,
  onText?: () => void,
): Promise<void> {
  let text = "";
  await contender.stream(input, (piece) => {
    text += piece;
    if (piece) onText?.();
  });
  assert.equal(text, CHUNK.repeat(chunks));
}

async function heapUsed(): Promise<number> {
  for (let pass = 0; pass < 3; pass++) {
    await sleep(100);
    globalThis.gc?.();
  }
  return process.memoryUsage().heapUsed;
}

/** Everyday sentences of varying words, so that a search index has work to do. */
function sentence(seed: number): string {
  const word = (position: number): string =>
    `w${((seed * 31 + position * position * 17) ** 2 % 1999).toString(36)}ing`;
  return `Tell me about ${Array.from({ length: 20 }, (_, position) => word(position)).join(" ")}`;
}

const MEASURES: Record<string, () => Promise<Record<string, number>>> = {
  async start(): Promise<Record<string, number>> {
    const begun = performance.now();
    const { create } = await import(`./contenders/${name}.ts`);
    const imported = performance.now() - begun;
    assert.match(await (create(baseURL) as Contender).run("Hello"), /^Seen 1/);
    return { import: imported, firstReply: performance.now() - begun };
  },

  async run(): Promise<Record<string, number>> {
    const contender = await load();
    return { run: await cpuOf(RUNS, () => callTool(contender)) };
  },

  async chunk(): Promise<Record<string, number>> {
    const contender = await load();
    return {
      chunk: (1000 * (await cpuOf(STREAMS, () => readStream(contender, `${CHUNKS}`, CHUNKS)))) / CHUNKS,
    };
  },

  async heap(): Promise<Record<string, number>> {
    const contender = await load();
    for (let count = 0; count < 20; count++) await readStream(contender, "1", 1);
    const before = await heapUsed();
    const { promise: allOpen, resolve } = Promise.withResolvers<void>();
    let open = 0;
    const opened = (): void => void (++open === OPEN_STREAMS && resolve());
    const streams = Promise.all(
      Array.from({ length: OPEN_STREAMS }, () => readStream(contender, "hold", 1, opened)),
    );
    await Promise.race([allOpen, streams]);
    const heap = ((await heapUsed()) - before) / OPEN_STREAMS / 1024;
    await Promise.all([fetch(baseURL), streams]);
    return { heap };
  },

  async session(): Promise<Record<string, number>> {
    const folder = mkdtempSync(join(tmpdir(), "keelson-peers-"));
    process.on("exit", () => rmSync(folder, { recursive: true }));
    const conversation: Conversation = (await import(`./contenders/${name}-session.ts`)).create(
      baseURL,
      join(folder, "chat.db"),
    );
    let turns = 0;
    const turn = async (): Promise<void> => {
      const seen = Number(/^Seen (\d+)/.exec(await conversation.turn(sentence(turns++)))?.[1]);
      assert.ok(
        turns < WINDOW || (seen > WINDOW / 2 - 2 && seen <= WINDOW + 2),
        `The model saw ${seen} messages.`,
      );
    };
    return { session: await cpuOf(TURNS, turn, conversation.settle) };
  },
};

console.log(JSON.stringify(await MEASURES[measure]?.()));
process.exit();
