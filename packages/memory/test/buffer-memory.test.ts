import { expect, test } from "vitest";
import { BufferMemory, InMemoryStorage, InMemoryVectorStore } from "../src/index.js";
import { toolTurn, turn } from "./turns.js";

const s = { sessionId: "s" };

test("a buffer is trimmed by whole turns", async () => {
  const memory = new BufferMemory({ maxMessages: 5 });
  await memory.write([...toolTurn(1), ...turn(2)], s);
  expect(await memory.read(s)).toEqual(turn(2));
});

test("answers with no user message between them do not grow a buffer without end", async () => {
  const memory = new BufferMemory({ maxMessages: 4 });
  for (let n = 0; n < 50; n++) await memory.write([{ role: "assistant", content: `a${n}` }], s);
  expect((await memory.read(s)).map(({ content }) => content)).toEqual(["a46", "a47", "a48", "a49"]);
});

test.each([{ maxSessions: 2 }, { maxBytes: 150 }])(
  "past %o, the session used longest ago goes",
  async (bound) => {
    const memory = new BufferMemory(bound);
    for (const sessionId of ["a", "b"]) await memory.write(turn(1), { sessionId });
    await memory.read({ sessionId: "a" });
    await memory.write(turn(1), { sessionId: "c" });
    expect((await memory.entries()).map(({ sessionId }) => sessionId)).toEqual(["a", "c"]);
  },
);

test("a write too large for the buffer is refused, and evicts nothing", async () => {
  const memory = new BufferMemory({ maxBytes: 100 });
  await memory.write(turn(1), s);
  await expect(memory.write(turn("x".repeat(99)), { sessionId: "big" })).rejects.toThrow("maxBytes of 100");
  expect(await memory.read(s)).toEqual(turn(1));
});

test("a full InMemoryStorage refuses writes, loses nothing, and has room again after a removal", async () => {
  const storage = new InMemoryStorage({ maxBytes: 2000 });
  const value = "x".repeat(700);
  await storage.append("log", [value, value]);
  await expect(storage.put("record", value)).rejects.toMatchObject({ code: "limit_exceeded" });
  expect(await storage.tail("log", 9)).toHaveLength(2);
  await storage.trim("log", 2);
  for (let rewrites = 0; rewrites < 5; rewrites++) await storage.put("record", value);
  await expect(storage.append("log", [value])).rejects.toThrow("full at 2000 bytes");
});

test("a full InMemoryVectorStore refuses writes until something is deleted", async () => {
  const store = new InMemoryVectorStore({ maxBytes: 400 });
  const item = (id) => [{ id, vector: [1, 0], value: null }];
  await store.upsert("u", item("a"));
  await expect(store.upsert("u", item("b"))).rejects.toMatchObject({ code: "limit_exceeded" });
  await store.delete("u");
  await store.upsert("u", item("b"));
});
