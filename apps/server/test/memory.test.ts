import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { textOf } from "@keelson/contracts";
import { InMemoryStorage, MemoryManager } from "@keelson/memory";
import { PostgresStorage } from "@keelson/memory-postgres";
import { RedisStorage } from "@keelson/memory-redis";
import { SqliteStorage } from "@keelson/memory-sqlite";
import { canRun, startPostgres, startRedis } from "@keelson/test-servers";
import { expect, onTestFinished, test } from "vitest";
import { agentOn, folder, healthStatus, mockProvider, run, serve, troubleIn } from "./keelson.js";

const CONFIG = ["--config", "keelson.json"];
const STORES = {
  userFacts: true,
  userProfile: true,
  entities: true,
  decisions: true,
  procedures: true,
  graph: true,
};
const NOTHING = {
  facts: [],
  profile: [],
  entities: [],
  decisions: [],
  learnings: [],
  relations: [],
  procedures: [],
  confirmed: [],
};
const LEARNT = JSON.stringify({
  ...NOTHING,
  facts: [{ content: "User keeps zebras", replaces: [], messages: [1] }],
});

test.each([
  ["openai", { api: "chat" }],
  ["openai", { api: "responses" }],
  ["anthropic", {}],
  ["groq", {}],
  ["google", {}],
])(
  "a separate model on %s %o learns a fact, which SIGTERM waits for and the next start knows",
  async (provider, settings) => {
    const mock = await mockProvider();
    mock.enqueue("Noted.", { text: LEARNT, hang: true }, "Stripes.", JSON.stringify(NOTHING));
    const { providerConfig } = agentOn(mock, provider, settings);
    const memory = {
      ...STORES,
      learnings: true,
      model: { provider, model: "cheap", providerConfig },
      contextBudget: { maxTokens: 500 },
    };
    const cwd = folder({
      "keelson.json": { agents: [{ ...agentOn(mock), instructions: "Be brief.", memory }] },
    });

    const first = await serve(CONFIG, { cwd });
    expect((await first.ask("I keep some striped horses")).body.text).toBe("Noted.");
    const extraction = await mock.received(2);
    expect([extraction.provider, extraction.model, extraction.refused]).toEqual([
      provider,
      "cheap",
      undefined,
    ]);
    const exited = first.stop("SIGTERM");
    await expect.poll(() => healthStatus(first), { timeout: 10_000 }).not.toBe(200);
    mock.release();
    const { code, stderr } = await exited;
    expect([code, troubleIn(stderr)]).toEqual([0, []]);
    expect(stderr.match(/Memory extraction used \d+ input and \d+ output tokens/g)).toHaveLength(1);

    const second = await serve(CONFIG, { cwd });
    await second.ask("Hello", { sessionId: "another" });
    expect(mock.requests[2].messages.map(({ content }) => textOf(content))).toEqual([
      expect.stringMatching(/^Be brief\.\n\n## Memory Context.*User keeps zebras/s),
      "Hello",
    ]);
  },
);

test("vectors go beside the data and survive a restart, and a forgotten user is in no byte of it", async () => {
  const mock = await mockProvider({ reply: ({ output }) => (output ? LEARNT : "Noted.") });
  const embedder = { model: "openai/text-embedding-3-small", providerConfig: agentOn(mock).providerConfig };
  const memory = {
    ...STORES,
    embedder,
    learnings: { vectorStore: { url: "sqlite:learnings.db" } },
    tools: true,
  };
  const cwd = folder({ "keelson.json": { agents: [{ ...agentOn(mock), memory }] } });
  const bytes = () =>
    readdirSync(cwd)
      .map((name) => readFileSync(join(cwd, name), "latin1"))
      .join();

  const first = await serve(CONFIG, { cwd });
  await first.ask("I keep zebras");
  await expect
    .poll(async () => (await first.call("/api/memories")).body.memories, { timeout: 10_000 })
    .toHaveLength(1);
  const { results } = (await first.call("/api/memories/search?q=zebra")).body;
  await first.stop("SIGTERM");
  expect(bytes()).toContain("zebras");
  const asked = mock.requests.length;

  const second = await serve(CONFIG, { cwd });
  expect((await second.call("/api/memories/search?q=zebra")).body.results).toEqual(results);
  expect(mock.requests.slice(asked).map(({ inputs }) => inputs)).toEqual([["zebra"]]);
  expect((await fetch(`${second.url}/api/memories`, { method: "DELETE" })).status).toBe(204);
  expect(troubleIn((await second.stop("SIGTERM")).stderr)).toEqual([]);
  expect(bytes()).not.toMatch(/zebra|user:local/);
});

test("learnings take an embedder of their own from the config", async () => {
  const mock = await mockProvider();
  const embedder = { model: "openai/for-learnings", providerConfig: agentOn(mock).providerConfig };
  const memory = { learnings: { embedder, vectorStore: { url: "sqlite:learnings.db" } } };
  const server = await serve(CONFIG, {
    cwd: folder({ "keelson.json": { agents: [{ ...agentOn(mock), memory }] } }),
  });
  await server.call("/api/memories", { kind: "learning", content: "Zebras bite" });
  await server.call("/api/memories", { content: "Likes tea" });
  await server.call("/api/memories/search?q=zebra");
  expect(new Set(mock.requests.map(({ model }) => model))).toEqual(new Set(["for-learnings"]));
  expect(mock.requests.flatMap(({ inputs }) => inputs).sort()).toEqual(["Zebras bite", "zebra"]);
});

test.each([
  [{ embedder: "anthropic/none" }, 'agents[0].memory.embedder: An embedder is "provider/model"'],
  [{ model: "gpt-4o-mini" }, 'Agent "assistant": The model "gpt-4o-mini" must be'],
  [
    { contextBudget: { priorities: { facts: 0.5 } } },
    'Agent "assistant": contextBudget.priorities has no "facts"',
  ],
  [{ learnings: { vectorStore: { url: "redis://x" } } }, "A vectorStore's url starts with"],
  [
    { learnings: { embedder: "anthropic/none" } },
    'agents[0].memory.learnings.embedder: An embedder is "provider/model"',
  ],
  [{ userfacts: true }, 'agents[0].memory: Unrecognized key: "userfacts"'],
])("the memory settings %o are refused by name", async (memory, message) => {
  const cwd = folder({ "keelson.json": { agents: [{ name: "assistant", model: "demo/rules", memory }] } });
  expect(await run([...CONFIG, "--port", "0"], { cwd })).toMatchObject({
    code: 1,
    stderr: expect.stringContaining(message),
  });
});

test.skipIf(!canRun("postgres", "redis"))(
  "every backend ranks alike, and a second connection sees the first one's writes",
  async () => {
    const [postgres, redis] = await Promise.all([startPostgres(), startRedis()]);
    onTestFinished(() => Promise.all([postgres.stop(), redis.stop()]));
    const [inProcess, file] = [new InMemoryStorage(), join(folder(), "memory.db")];
    const openers = [
      () => inProcess,
      () => new SqliteStorage(file),
      () => new PostgresStorage(postgres.url),
      () => new RedisStorage(redis.url),
    ];
    const words = ["zebra", "grass", "river", "日本語", "stripes\0", "herd", "dawn"];
    const userId = "ada";

    const rankings = [];
    for (const open of openers) {
      const storages = [open(), open()];
      const [writer, reader] = storages.map((storage) => new MemoryManager({ storage }));
      for (const sessionId of ["b", "a", "é"]) {
        const messages = words.map((word, n) => ({
          id: `${sessionId}${n}`,
          role: n % 2 ? "assistant" : "user",
          content: `${word} ${words[(n * 3) % 7]}`,
          createdAt: new Date(n),
        }));
        await writer.importTranscript({ userId, sessionId, messages });
        await reader.recall("zebra", { userId });
      }
      rankings.push(await reader.recall("zebra stripes 日本", { userId, topK: 15 }));
      await writer.forget({ userId });
      expect(await reader.recall("zebra", { userId })).toEqual([]);
      await Promise.all(storages.map((storage) => storage.close?.()));
    }
    expect(rankings[0].map(({ id }) => id)).toEqual(expect.arrayContaining(["a0", "b0", "é0"]));
    expect(rankings).toEqual(openers.map(() => rankings[0]));
  },
);
