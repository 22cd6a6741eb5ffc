import { once } from "node:events";
import { setImmediate as tick } from "node:timers/promises";
import { inspect } from "node:util";
import { InMemoryStorage } from "@keelson/memory";
import { scriptedModel } from "@keelson/testing";
import { describe, expect, test, vi } from "vitest";
import {
  BufferMemory,
  ChatLLM,
  DynamicMemory,
  estimateTokens,
  KVMemoryExternal,
  Memory,
  NoMemory,
  Scratchpad,
  SummaryMemory,
  VectorMemory,
} from "../src/index.js";
import { ProcessStorage } from "../src/memory/process-storage.js";
import { ScratchpadCache } from "../src/memory/scratchpad-cache.js";
import { costing, database, exchange, newIds, provider } from "./support.js";

const empty = { turns: [], summary: "" };

describe.each(["buffer", "summary", "dynamic", "kv", "vector"])("%s memory", (memoryType) => {
  const config = () => ({
    memoryType,
    model: scriptedModel([]),
    ...(memoryType === "kv" && { provider: new Map() }),
  });

  test("instances with the same ids share a history, and ids that join alike do not", async () => {
    const shared = config();
    const { clientId } = newIds();
    const open = (client, agentId) => new Memory({ ...shared, clientId: clientId + client, agentId });
    const [question, answer] = exchange(1);
    expect(await open("a:b", "c").save(question)).toBe(0);
    await Promise.all([open("a:b", "c").save([answer]), open("a:b", "c").save(exchange(2))]);
    expect(await open("a:b", "c").load()).toEqual({ turns: [...exchange(1), ...exchange(2)], summary: "" });
    expect(await open("a", "b:c").load()).toEqual(empty);
    expect(await open("a%3Ab", "c").load()).toEqual(empty);
  });

  test("with a storage it survives a restart", async () => {
    const open = database();
    const shared = { ...newIds(), memoryType, model: scriptedModel([]) };
    await new Memory({ ...shared, storage: open() }).save(exchange(1));
    expect((await new Memory({ ...shared, storage: open() }).load()).turns).toEqual(exchange(1));
    expect(await new Memory({ ...shared, storage: new InMemoryStorage() }).load()).toEqual(empty);
  });
});

test.each([
  ["buffer", 4, [2, 3]],
  ["Buffer", "3", [3]],
  ["kv", 4, [2, 3]],
  ["nomemory", 4, []],
])("%s with limitTurns %j shows the exchanges %j", async (memoryType, limitTurns, shown) => {
  const memory = new Memory({ ...newIds(), memoryType, limitTurns, provider: new Map() });
  for (const n of [1, 2, 3]) for (const turn of exchange(n)) expect(await memory.save(turn)).toBe(0);
  expect(await memory.load()).toEqual({ turns: shown.flatMap(exchange), summary: "" });
});

test("a buffer in the process frees its old turns", async () => {
  const { clientId, agentId } = newIds();
  for (let n = 1; n <= 50; n++) await new BufferMemory(2).save(clientId, agentId, exchange(n));
  expect((await new BufferMemory(1000).load(clientId, agentId)).turns).toEqual(
    [48, 49, 50].flatMap(exchange),
  );
  expect(await new NoMemory().load()).toEqual(empty);
});

describe("summaries", () => {
  test("at limitTurns it sums up, keeps two turns, reports tokens, and builds on the last summary", async () => {
    const { mock, llm } = await provider(costing("First summary", 30), costing("Second summary", 40));
    const summarizer = { temperature: 0.2, maxOutputTokens: 99, maxWords: 17 };
    const memory = new Memory({ ...newIds(), ...llm, memoryType: "summary", limitTurns: 4, summarizer });
    expect([await memory.save(exchange(1)), await memory.save(exchange(2))]).toEqual([0, 30]);
    expect(await memory.load()).toEqual({ turns: exchange(2), summary: "First summary" });
    expect(await memory.save(exchange(3))).toBe(40);
    expect(await memory.buildContextMessages()).toEqual([
      { role: "system", content: "Second summary" },
      ...exchange(3),
    ]);
    expect(mock.requests[0]).toMatchObject({
      apiKey: llm.api_key,
      body: { temperature: 0.2, max_completion_tokens: 99 },
    });
    expect(mock.requests[1].rawBody).toMatch(/First summary.*question 3.*17 words/);
    expect(inspect(memory, { depth: null, showHidden: true })).not.toContain(llm.api_key);
  });

  test("a summarizer on another provider never gets the main key", async () => {
    const { mock, llm } = await provider("Summary");
    vi.stubEnv("OPENAI_API_KEY", "its-own-key");
    const summarizer = { provider: "openai", model: "small", baseURL: mock.baseURL.openai };
    await new Memory({ ...newIds(), ...llm, memoryType: "summary", limitTurns: 2, summarizer }).save(
      exchange(1),
    );
    vi.unstubAllEnvs();
    expect(mock.requests[0]).toMatchObject({ provider: "openai", model: "small", apiKey: "its-own-key" });
  });

  test("the provider may be a ChatLLM, or anything with chat()", async () => {
    const { llm } = await provider(costing("Summary", 5));
    for (const provider of [new ChatLLM(llm), { chat: async () => ({ text: "Summary", tokensUsed: 5 }) }]) {
      const memory = new Memory({ ...newIds(), memoryType: "summary", limitTurns: 2, provider });
      expect([await memory.save(exchange(1)), (await memory.load()).summary]).toEqual([5, "Summary"]);
    }
  });

  test("SummaryMemory takes its arguments by position, and gives its data", async () => {
    const { mock, llm } = await provider(costing("Summary", 5));
    const { clientId, agentId } = newIds();
    const memory = new SummaryMemory({ baseURL: llm.baseURL, keepTurns: 4 }, 6, "groq", "small", "key");
    expect(await memory.save(clientId, agentId, [1, 2, 3].flatMap(exchange))).toEqual({
      data: { turns: [2, 3].flatMap(exchange), summary: "Summary" },
      tokensUsedByMemory: 5,
      actualTokensUsed: 5,
    });
    expect(mock.requests[0]).toMatchObject({ model: "small", apiKey: "key" });
  });

  test("DynamicMemory sums up past 95% of its budget, and a failure loses nothing", async () => {
    const { clientId, agentId } = newIds();
    const errors = [];
    const model = scriptedModel([new Error("down"), costing("Summary", 9)]);
    const memory = new DynamicMemory(
      { model, totalTokenBudget: 150, reserveForOutput: 50 },
      { onError: (error) => errors.push(error) },
    );
    const turn = (tokens) => ({ role: "user", content: "word".repeat(tokens) });
    const save = (turns) => memory.saveAndMaybeSummarize(clientId, agentId, turns);
    expect([memory.memoryBudgetTokens, estimateTokens(turn(80).content)]).toEqual([100, 80]);
    expect(await save([turn(80), turn(15)])).toEqual({ actualTokensUsed: 0, estimatedTokensUsed: 95 });
    expect(model.requests).toHaveLength(0);

    expect(await save(turn(10))).toEqual({ actualTokensUsed: 0, estimatedTokensUsed: 105 });
    expect(errors).toHaveLength(1);
    expect(await memory.buildContextMessages(clientId, agentId)).toEqual([turn(15), turn(10)]);
    expect(await memory.summarizeIfNeededForDynamic(clientId, agentId)).toMatchObject({
      tokensUsedByMemory: 9,
    });
    expect(model.requests[1].messages[1].content).toContain(turn(80).content);
    expect(await memory.buildContextMessages(clientId, agentId)).toEqual([
      { role: "system", content: "Summary" },
      turn(15),
      turn(10),
    ]);
  });
});

describe("your own stores", () => {
  test("kv reads an object or JSON text under client:agent, and overwrites nothing that it cannot read", async () => {
    const store = new Map([
      ["c:a", JSON.stringify({ turns: exchange(1), summary: "Old" })],
      ["c:b", "[object Object]"],
    ]);
    const memory = new KVMemoryExternal(store);
    await memory.save("c", "a", exchange(2));
    expect(store.get("c:a")).toEqual({ turns: [1, 2].flatMap(exchange), summary: "Old" });
    await expect(memory.save("c", "b", exchange(1))).rejects.toThrow("as JSON");
    expect(store.get("c:b")).toBe("[object Object]");
  });

  test("vector calls getContext and insert", async () => {
    const provider = {
      getContext: vi.fn(async () => ({ turns: exchange(1), summary: "S" })),
      insert: vi.fn(),
    };
    const memory = new Memory({ clientId: "c", agentId: "a", memoryType: "vector", provider });
    expect(await memory.save(exchange(2))).toBe(0);
    expect(await memory.load()).toEqual({ turns: exchange(1), summary: "S" });
    expect([provider.insert.mock.calls, provider.getContext.mock.calls]).toEqual([
      [["c", "a", exchange(2)]],
      [["c", "a"]],
    ]);
    expect(await new VectorMemory({ ...provider, getContext: () => exchange(1) }).load("c", "a")).toEqual({
      turns: exchange(1),
      summary: "",
    });
  });

  test("with no provider, vector brings back an older turn that is like the query", async () => {
    const memory = new Memory({ ...newIds(), memoryType: "vector", limitTurns: 2 });
    const dog = { role: "user", content: "My dalmatian is called Pongo" };
    await memory.save([dog, ...[1, 2].flatMap(exchange)]);
    expect((await memory.load("dalmatian")).turns).toEqual([dog, ...exchange(2)]);
  });
});

test.each([
  [{ memoryType: "bufer" }, 'no memoryType "bufer"'],
  [{ memoryType: "kv", provider: "groq" }, "get() and set()"],
  [{ memoryType: "vector", provider: {} }, "getContext() and insert()"],
  [{ memoryType: "summary" }, "`provider`"],
  [{ limitTurns: 0 }, "limitTurns"],
  [{ clientId: "" }, "clientId"],
  [{ storage: new InMemoryStorage() }, "clientId"],
])("the config %o is refused", (config, cause) => expect(() => new Memory(config)).toThrow(cause));

test("a malformed turn is refused, and instances with no clientId share nothing", async () => {
  const memory = new Memory();
  await expect(memory.save([...exchange(1), "text"])).rejects.toThrow("Turn 2");
  await memory.save(exchange(2));
  expect([(await memory.load()).turns, await new Memory().load()]).toEqual([exchange(2), empty]);
});

describe("the stores in the process", () => {
  const keysOf = async (storage) => (await storage.listLogs("", { limit: 99 })).map(({ key }) => key);

  test("past either limit, the history that was used longest ago is forgotten", async () => {
    const few = new ProcessStorage(2);
    for (const key of ["a", "b"]) await few.append(key, [1]);
    await few.tail("a", 1);
    await few.append("c", [1]);
    expect(await keysOf(few)).toEqual(["a", "c"]);

    const small = new ProcessStorage(99, 10_000);
    for (const key of "abcdefghijkl") await small.append(key, ["x".repeat(1000)]);
    await expect(small.append("m", ["x".repeat(20_000)])).rejects.toMatchObject({ code: "limit_exceeded" });
    await expect(small.put("k".repeat(600), 1)).rejects.toMatchObject({ code: "limit_exceeded" });
    expect(await keysOf(small)).toEqual([..."efghijkl"]);
  });

  test("so is a scratchpad", () => {
    const cache = new ScratchpadCache(2, 10);
    for (const key of "abc") cache.set(key, key);
    expect([..."abc"].map((key) => cache.get(key))).toEqual(["", "b", "c"]);
    cache.set("d", "0123456789");
    expect([..."cd"].map((key) => cache.get(key))).toEqual(["", "0123456789"]);
  });
});

describe("Scratchpad", () => {
  test("it is synchronous, shared by ids, and null when off in either spelling", () => {
    const open = (clientId, agentId, more = { useScratchpad: true }) =>
      new Scratchpad({ clientId, agentId, ...more });
    open("a:b", "c").save({ content: "Notes" });
    open("a:b", "c", { useScratchpad: false }).save("Ignored");
    expect(open("a:b", "c").build()).toEqual({ active: true, content: "Notes" });
    expect(open("a", "b:c").build()).toEqual({ active: true, content: "" });
    expect(open("a:b", "c", { useScratchpad: false }).build()).toBeNull();
    expect(open("a:b", "c", { useScratchPad: false }).build()).toBeNull();
  });

  test("with a storage, load() finds the last save after a restart", async () => {
    const open = database();
    const ids = newIds();
    const first = new Scratchpad({ ...ids, storage: open() });
    first.save("Old");
    await first.save("New");
    const second = new Scratchpad({ ...ids, storage: open() });
    expect(second.build().content).toBe("");
    expect([await second.load(), second.build().content]).toEqual([{ active: true, content: "New" }, "New"]);
    await second.save(null);
    expect((await first.load()).content).toBe("");
  });

  test("a slow save is not overtaken, and a failed one that no one awaits is a warning", async () => {
    const storage = new InMemoryStorage();
    const put = storage.put.bind(storage);
    vi.spyOn(storage, "put").mockImplementationOnce((...args) => tick().then(() => put(...args)));
    const scratchpad = new Scratchpad({ ...newIds(), storage });
    scratchpad.save("Old");
    scratchpad.save("New");
    expect((await scratchpad.load()).content).toBe("New");

    storage.put.mockRejectedValue(new Error("disk full"));
    scratchpad.save("Lost");
    expect((await once(process, "warning"))[0].message).toContain("disk full");
  });
});
