import { expect, test, vi } from "vitest";
import { InMemoryStorage, InMemoryVectorStore, StoredMemory, VectorMemory } from "../src/index.js";
import { wordEmbedder } from "../src/vector/word-embedder.js";
import { toolTurn, turn } from "./turns.js";

const s = { sessionId: "s", userId: "u" };
const fact = (content) => [{ role: "user", content }, ...toolTurn(0).slice(1)];
const allergy = fact("I am allergic to peanuts");
const ask = { ...s, query: "Which snacks have peanuts?" };

async function fill(memory, first = allergy, session = s) {
  for (const messages of [turn(1), first, turn(2), turn(3), turn(4)]) await memory.write(messages, session);
  return memory;
}

async function scan(store) {
  const items = [];
  for await (const item of store.scan()) items.push(item);
  return items;
}

test("an old turn that is like the input comes back whole, before the newest", async () => {
  const memory = await fill(new VectorMemory({ maxMessages: 2 }));
  expect(await memory.read(ask)).toEqual([...allergy, ...turn(4)]);
  expect(await memory.read(s)).toEqual(turn(4));
});

test("the built-in matching works in a language written without spaces", async () => {
  const memory = await fill(new VectorMemory({ maxMessages: 2 }), fact("我对花生过敏"));
  expect((await memory.read({ ...s, query: "哪些零食有花生？" }))[0].content).toBe("我对花生过敏");
});

test("nothing comes from another session or another owner", async () => {
  const memory = await fill(new VectorMemory({ maxMessages: 2 }));
  await memory.read(ask);
  for (const other of [
    { ...s, userId: "v" },
    { ...s, sessionId: "s2" },
  ]) {
    await fill(memory, fact("Sunny today"), other);
    expect(await memory.read({ ...ask, ...other })).toEqual(turn(4));
  }
});

test("each turn is embedded once, and a short session not at all", async () => {
  const embedder = { ...wordEmbedder, embed: vi.fn(wordEmbedder.embed) };
  const memory = new VectorMemory({ embedder, maxMessages: 2 });
  await memory.write(turn(0), s);
  await memory.read(ask);
  expect(embedder.embed).not.toHaveBeenCalled();
  for (const n of [1, 2, 3]) {
    await memory.write(turn(n), s);
    await memory.read(ask);
  }
  const documents = embedder.embed.mock.calls.filter(([, { purpose }]) => purpose === "document");
  expect(documents.map(([texts]) => texts)).toEqual([["q0\na0"], ["q1\na1"], ["q2\na2"]]);
});

test("a failing embedder costs only the older turns, and only while it fails", async () => {
  const embed = vi.fn(wordEmbedder.embed).mockRejectedValueOnce(new Error("down"));
  const onError = vi.fn();
  const memory = await fill(
    new VectorMemory({ embedder: { ...wordEmbedder, embed }, maxMessages: 2, onError }),
  );
  expect(await memory.read(ask)).toEqual(turn(4));
  expect(onError).toHaveBeenCalledOnce();
  expect(await memory.read(ask)).toEqual([...allergy, ...turn(4)]);
});

test("a new vector store is filled from the log, holds no text, and is emptied with the session", async () => {
  const storage = new InMemoryStorage();
  await (await fill(new VectorMemory({ storage, maxMessages: 2 }))).read(ask);
  const vectorStore = new InMemoryVectorStore();
  const memory = new VectorMemory({ storage, vectorStore, maxMessages: 2 });
  expect(await memory.read(ask)).toEqual([...allergy, ...turn(4)]);
  expect(JSON.stringify(await scan(vectorStore))).not.toContain("peanuts");
  await memory.clear("s", { userId: "u" });
  expect(await scan(vectorStore)).toEqual([]);
});

test("the vectors of an earlier session with the same id are not believed", async () => {
  const storage = new InMemoryStorage();
  const memory = await fill(new VectorMemory({ storage, maxMessages: 2 }));
  await memory.read(ask);
  await new StoredMemory({ storage }).clear();
  await fill(memory, fact("Sunny today"));
  expect(await memory.read(ask)).toEqual(turn(4));
});
