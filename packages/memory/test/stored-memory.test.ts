import fc from "fast-check";
import { afterEach, expect, test, vi } from "vitest";
import { InMemoryStorage, StoredMemory } from "../src/index.js";
import { toolTurn, turn } from "./turns.js";

const s = { sessionId: "s" };

afterEach(() => vi.useRealTimers());

test("keeping the last two messages of a turn with a tool call keeps the whole turn", async () => {
  const memory = new StoredMemory({ storage: new InMemoryStorage(), maxMessages: 2 });
  await memory.write([...turn(1), ...toolTurn(2)], s);
  expect(await memory.read(s)).toEqual(toolTurn(2));
});

test("however turns are split into writes, the window is the most whole turns that fit", async () => {
  const turns = fc.array(fc.boolean(), { minLength: 1, maxLength: 40, size: "max" });
  const property = fc.asyncProperty(
    turns,
    fc.integer({ min: 1, max: 7 }),
    fc.integer({ min: 1, max: 60 }),
    async (kinds, chunk, maxMessages) => {
      const all = kinds.map((withTool, n) => (withTool ? toolTurn(n) : turn(n)));
      const memory = new StoredMemory({ storage: new InMemoryStorage(), maxMessages });
      const messages = all.flat();
      for (let at = 0; at < messages.length; at += chunk)
        await memory.write(messages.slice(at, at + chunk), s);
      const suffixes = all.map((_turn, from) => all.slice(from).flat());
      expect(await memory.read(s)).toEqual(
        suffixes.find(({ length }) => length <= maxMessages) ?? all.at(-1),
      );
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 200 });
});

test("a token budget is never exceeded, even by the newest turn", async () => {
  const countTokens = (text) => text.length;
  const memory = new StoredMemory({ storage: new InMemoryStorage(), maxTokens: 9, countTokens });
  for (const n of [1, 2, 3]) await memory.write(turn(n), s);
  expect(await memory.read(s)).toEqual([...turn(2), ...turn(3)]);
  await memory.write(turn(123456), s);
  expect(await memory.read(s)).toEqual([]);
});

test("a caller's default limit yields to a configured window, and an explicit limit narrows it", async () => {
  const storage = new InMemoryStorage();
  const open = new StoredMemory({ storage });
  const configured = new StoredMemory({ storage, maxMessages: 6 });
  for (let n = 0; n < 100; n++) await open.write(turn(n), s);
  const lengths = await Promise.all(
    [
      open.read(s),
      open.read({ ...s, defaultLimit: 4 }),
      configured.read({ ...s, defaultLimit: 4 }),
      configured.read({ ...s, limit: 2 }),
    ].map(async (read) => (await read).length),
  );
  expect(lengths).toEqual([200, 4, 6, 2]);
});

test("over a thousand turns, a turn moves no more data and storage grows linearly", async () => {
  const storage = new InMemoryStorage();
  let moved = 0;
  for (const method of ["append", "put", "read", "tail", "get"]) {
    const original = storage[method].bind(storage);
    storage[method] = async (...args) => {
      const result = await original(...args);
      moved += JSON.stringify([args, result]).length;
      return result;
    };
  }
  const memory = new StoredMemory({ storage, maxMessages: 50 });
  const costs = [];
  for (let n = 0; n < 1000; n++) {
    moved = 0;
    await memory.read(s);
    await memory.write(turn(1000 + n), { ...s, turn: { id: `t${1000 + n}`, startedAt: Date.now() + 1 + n } });
    costs.push(moved);
  }
  expect(costs[999]).toBeLessThan(costs[150] * 1.05);
  expect(await storage.listLogs("", { limit: 9 })).toMatchObject([{ last: 1000 }]);
  expect(await storage.list("", { limit: 9 })).toEqual([]);
});

test("a turn committed again changes nothing, even behind later turns from a slow clock", async () => {
  const memory = new StoredMemory({ storage: new InMemoryStorage() });
  const first = { ...s, turn: { id: "first", startedAt: Date.now() } };
  await memory.write(turn(0), first);
  vi.setSystemTime(Date.now() - 3_600_000);
  for (let n = 1; n <= 30; n++) await memory.write(turn(n), s);
  await memory.write(turn(0), first);
  expect(await memory.read(s)).toHaveLength(62);
});

test("a session expires the retention after its last turn", async () => {
  const memory = new StoredMemory({ storage: new InMemoryStorage(), retentionMs: 60_000 });
  const start = Date.now();
  for (const n of [0, 1]) {
    vi.setSystemTime(start + n * 50_000);
    await memory.write(turn(n), s);
  }
  vi.setSystemTime(start + 100_000);
  expect(await memory.read(s)).toHaveLength(4);
  vi.setSystemTime(start + 111_000);
  expect(await memory.read(s)).toEqual([]);
});

test("a session in a newer format is neither read nor written to", async () => {
  const storage = new InMemoryStorage();
  await storage.append("sessions/anonymous/s/", [{ v: 2 }]);
  const memory = new StoredMemory({ storage });
  await expect(memory.read(s)).rejects.toThrow("Upgrade Keelson");
  await expect(memory.write(turn(1), s)).rejects.toMatchObject({ code: "unsupported_format" });
});

test("a malformed message or cursor is refused by name", async () => {
  const memory = new StoredMemory({ storage: new InMemoryStorage() });
  await expect(memory.write([...turn(1), { role: "user" }], s)).rejects.toThrow("messages[2]");
  await expect(memory.page({ ...s, cursor: "x", limit: 1 })).rejects.toThrow("cursor must be");
  expect(await memory.read(s)).toEqual([]);
});

test("a lock is renewed past its time to live while its holder works", async () => {
  vi.useFakeTimers();
  const storage = new InMemoryStorage();
  const unlock = await new StoredMemory({ storage }).lock(s);
  await vi.advanceTimersByTimeAsync(60_000);
  expect(await storage.list("session-locks/", { limit: 9 })).toHaveLength(1);
  await unlock();
  expect(await storage.list("session-locks/", { limit: 9 })).toEqual([]);
});

test("a holder whose lock lapsed does not release its successor's", async () => {
  const storage = new InMemoryStorage();
  const unlock = await new StoredMemory({ storage }).lock(s);
  const [{ key }] = await storage.list("session-locks/", { limit: 1 });
  await storage.put(key, { v: 1, holder: "successor" });
  await unlock();
  expect(await storage.get(key)).toBeDefined();
});
