import fc from "fast-check";
import { expect, test, vi } from "vitest";
import {
  BufferMemory,
  CompositeMemory,
  InMemoryStorage,
  MemoryManager,
  StoredMemory,
  VectorMemory,
} from "../src/index.js";
import { toolTurn, turn } from "./turns.js";

const s = { sessionId: "s" };
const turns = (...numbers) => numbers.flatMap(turn);
const stored = (storage = new InMemoryStorage()) => new StoredMemory({ storage });
const chain = (...providers) => new CompositeMemory({ providers });

/** `provider`, but each method named in its `failing` rejects. */
function flaky(provider) {
  const state = { failing: [] };
  return new Proxy(provider, {
    set: (_target, name, value) => Reflect.set(state, name, value),
    get(target, name) {
      const member = target[name];
      if (typeof member !== "function" || name === "constructor") return member;
      return (...args) =>
        state.failing.includes(name) ? Promise.reject(new Error("down")) : member.apply(target, args);
    },
  });
}
const EVERYTHING = ["read", "write", "revision", "entries", "clear"];

async function holding(messages) {
  const memory = new BufferMemory();
  await memory.write(messages, s);
  return memory;
}

async function merged(...histories) {
  const providers = await Promise.all(histories.map(holding));
  return new CompositeMemory({ providers, readStrategy: "merge" }).read(s);
}

test("at least one provider is required", () => {
  expect(() => chain()).toThrow("[CompositeMemory] At least one provider required.");
  expect(() => chain(new InMemoryStorage())).toThrow("providers[0] is not a MemoryProvider");
});

test("first-hit stops at the first provider that has the session", async () => {
  const second = { read: vi.fn(), write: vi.fn() };
  expect(await chain(await holding(turn(1)), second).read(s)).toEqual(turn(1));
  expect(second.read).not.toHaveBeenCalled();
  expect(await chain(new BufferMemory(), stored()).read(s)).toEqual([]);
});

test("writes, entries and clear reach every provider that has the method", async () => {
  const plain = { read: async () => [], write: vi.fn(async () => {}) };
  const memory = chain(new BufferMemory(), plain, stored());
  await memory.write(turn(1), { ...s, agentName: "helper" });
  expect(plain.write.mock.calls).toEqual([[turn(1), { ...s, agentName: "helper" }]]);
  const entry = { sessionId: "s", messages: turn(1), metadata: { agentName: "helper" } };
  expect(await memory.entries("s")).toEqual([entry, entry]);
  await memory.clear();
  expect(await memory.entries()).toEqual([]);
});

test.each(["read", "write"])("after a restart, a first %s refills the cold tier", async (first) => {
  const durable = stored();
  await chain(new BufferMemory(), durable).write(turns(1, 2), s);
  const cache = new BufferMemory();
  const memory = chain(cache, durable);
  if (first === "read") await Promise.all([memory.read({ ...s, limit: 2 }), memory.read(s)]);
  await memory.write(turn(3), s);
  expect(await cache.read(s)).toEqual(turns(1, 2, 3));
  expect(await memory.read(s)).toEqual(turns(1, 2, 3));
});

test("a durable tier that is added later receives the whole history", async () => {
  const [old, added] = [stored(), stored()];
  await old.write(turns(1, 2), s);
  await chain(old, added).write(turn(3), s);
  expect(await added.read(s)).toEqual(turns(1, 2, 3));
});

test("a cache sees what another process wrote or cleared", async () => {
  const storage = new InMemoryStorage();
  const [here, there] = [1, 2].map(() => chain(new BufferMemory(), stored(storage)));
  for (const [n, memory] of [here, there, here, there].entries()) await memory.write(turn(n), s);
  expect(await here.read(s)).toEqual(turns(0, 1, 2, 3));
  await there.clear("s");
  expect(await here.read(s)).toEqual([]);
});

test.each([0, 1])("when providers[%i] fails a write, the error names it and it catches up", async (index) => {
  const tiers = [new BufferMemory(), stored()].map(flaky);
  const memory = chain(...tiers);
  await memory.write(turn(1), s);
  tiers[index].failing = ["write"];
  const name = `providers[${index}] (${tiers[index].constructor.name})`;
  await expect(memory.write(turn(2), s)).rejects.toThrow(`${name} failed to write: down`);
  expect(await memory.read(s)).toEqual(turns(1, 2));
  tiers[index].failing = [];
  await memory.write(turn(3), s);
  for (const reader of [memory, ...tiers]) expect(await reader.read(s)).toEqual(turns(1, 2, 3));
});

test("a durable middle tier that missed a write before a restart is not trusted after it", async () => {
  const [middle, last] = [flaky(stored()), stored()];
  const before = chain(new BufferMemory(), middle, last);
  await before.write(turn(1), s);
  middle.failing = EVERYTHING;
  await expect(before.write(turn(2), s)).rejects.toThrow("providers[1]");
  middle.failing = [];
  const after = chain(new BufferMemory(), middle, last);
  await after.write(turn(3), s);
  expect(await after.read(s)).toEqual(turns(1, 2, 3));
});

test("a turn that the last tier missed is carried forward from a durable one, once", async () => {
  const [middle, last] = [stored(), flaky(stored())];
  const [here, there] = [1, 2].map(() => chain(new BufferMemory(), middle, last));
  await here.write(turn(0), s);
  last.failing = EVERYTHING;
  await expect(here.write(turn(1), s)).rejects.toThrow("providers[2]");
  last.failing = [];
  await there.write(turn(2), s);
  await here.write(turn(3), s);
  for (const reader of [here, there, middle, last]) expect(await reader.read(s)).toEqual(turns(0, 1, 2, 3));
});

test.each([0, 1])(
  "plain provider %i, which missed a write before a restart, is mended before the next",
  async (index) => {
    const held = [turns(0, 1), turns(0, 1)].with(index, turn(0));
    const plain = held.map((messages) => ({
      read: async () => [...messages],
      write: async (added) => void messages.push(...added),
    }));
    await chain(...plain).write(turn(2), s);
    expect(held).toEqual([turns(0, 1, 2), turns(0, 1, 2)]);
  },
);

test("a cache does not show a cleared session's turns when the new one ends alike", async () => {
  const storage = new InMemoryStorage();
  const [here, there] = [1, 2].map(() => chain(new BufferMemory(), stored(storage)));
  await here.write(turns("secret", 1), s);
  await there.clear("s");
  await there.write(turn(1), s);
  expect(await here.read(s)).toEqual(turn(1));
});

test("a replica that was in step notices a turn that only the middle tier took", async () => {
  const [middle, last] = [stored(), flaky(stored())];
  const [gone, warm] = [1, 2].map(() => chain(new BufferMemory(), middle, last));
  await warm.write(turn(0), s);
  last.failing = ["write"];
  await expect(gone.write(turn(1), s)).rejects.toThrow("providers[2]");
  last.failing = [];
  await warm.write(turn(2), s);
  for (const reader of [warm, middle, last]) expect(await reader.read(s)).toEqual(turns(0, 1, 2));
});

test("durable tiers that have parted ways lose no turn when they are brought together", async () => {
  const [middle, last] = [stored(), stored()];
  await middle.write(turns(0, 1, 2), s);
  await last.write(turns(0, 2), s);
  expect(await chain(middle, last).read(s)).toEqual(turns(0, 2, 1));
});

test.each([0, 1])("a true repeat that durable tier %i missed is delivered to it", async (index) => {
  const tiers = [stored(), stored()].map(flaky);
  const memory = chain(...tiers);
  await memory.write(turn(1), s);
  tiers[index].failing = ["write"];
  await expect(memory.write(turn(1), s)).rejects.toThrow("down");
  tiers[index].failing = [];
  for (const reader of [memory, ...tiers]) expect(await reader.read(s)).toEqual(turns(1, 1));
});

test("a MemoryManager is refused as a tier", () => {
  expect(() => chain(new BufferMemory(), new MemoryManager({ storage: new InMemoryStorage() }))).toThrow(
    "providers[1] is a MemoryManager",
  );
});

test("a cold cache is neither believed nor written to while the tier behind it is down", async () => {
  const [cache, durable] = [new BufferMemory(), flaky(stored())];
  await durable.write(turn(1), s);
  durable.failing = EVERYTHING;
  await expect(chain(cache, durable).read(s)).rejects.toThrow("providers[1]");
  await expect(chain(cache, durable).write(turn(2), s)).rejects.toThrow("nothing was stored");
  expect(await cache.read(s)).toEqual([]);
});

test("under any outages and cache losses, a read gives the whole history or an error", async () => {
  const faults = fc.constantFrom([], [], [], ["write"], EVERYTHING);
  const step = fc.record({
    action: fc.constantFrom("write", "write", "read", "evict"),
    faults: fc.tuple(faults, faults, faults),
  });
  const property = fc.asyncProperty(fc.array(step, { maxLength: 25, size: "max" }), async (steps) => {
    const cache = new BufferMemory();
    const tiers = [cache, stored(), stored()].map(flaky);
    const memory = chain(...tiers);
    const history = [];
    for (const [n, { action, faults }] of steps.entries()) {
      for (const [index, tier] of tiers.entries()) tier.failing = faults[index];
      if (action === "evict") await cache.clear();
      else if (action === "read") expect(await memory.read(s).catch(() => history)).toEqual(history);
      else if (!(await memory.write(turn(n), s).catch(String))?.includes("nothing was stored"))
        history.push(...turn(n));
      await new Promise(setImmediate);
    }
    for (const tier of tiers) tier.failing = [];
    expect(await memory.read(s)).toEqual(history);
    expect(await tiers[2].read(s)).toEqual(history);
  });
  await fc.assert(property, { seed: 1, numRuns: 1500 });
});

test("the backlog of a tier that stays down is bounded, and is delivered when it returns", async () => {
  const durable = flaky(stored());
  const memory = chain(new BufferMemory(), durable);
  durable.failing = ["write"];
  for (let n = 0; n < 1000; n++) await memory.write(turn(n), { sessionId: `s${n % 10}` }).catch(() => {});
  await expect(memory.write(turn(0), s)).rejects.toThrow("has missed 1000 writes (nothing was stored)");
  durable.failing = [];
  await memory.write(turn(0), s);
  expect((await durable.entries()).flatMap(({ messages }) => messages)).toHaveLength(2002);
});

test("merge keeps messages that differ only after a long common start", async () => {
  const [a, b] = ["A", "B"].map((end) => ({ role: "user", content: "x".repeat(200) + end }));
  expect(await merged([a], [a, b])).toEqual([a, b]);
});

test("merge keeps true repeats within one provider, and drops those across providers", async () => {
  expect(await merged(turns(1, 1), turns(1, 1, 1), turns(1))).toEqual(turns(1, 1, 1));
});

test("merge lines histories up by the turns that they share", async () => {
  expect(await merged(turns(3, 4), turns(1, 2, 3, 4))).toEqual(turns(1, 2, 3, 4));
  expect(await merged(turns(1, 2), turns(2, 3))).toEqual(turns(1, 2, 3));
  expect(await merged(turns(1), turns(2))).toEqual(turns(1, 2));
});

test("merge leaves no question without its answer, and no call without its result", async () => {
  const again = [{ role: "user", content: "again" }, ...toolTurn(1).slice(1)];
  expect(await merged(toolTurn(1), again)).toEqual([...toolTurn(1), ...again]);
});

test("a buffer merged with a vector memory shows recalled turns before the recent ones", async () => {
  const providers = [new BufferMemory({ maxMessages: 4 }), new VectorMemory({ maxMessages: 2 })];
  const memory = new CompositeMemory({ providers, readStrategy: "merge" });
  for (const n of ["peanuts", 2, 3, 4]) await memory.write(turn(` ${n}`), s);
  expect(await memory.read({ ...s, query: "peanuts" })).toEqual(turns(" peanuts", " 3", " 4"));
});
