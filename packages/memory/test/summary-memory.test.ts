import { textOf } from "@keelson/contracts";
import { scriptedModel } from "@keelson/testing";
import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { DynamicMemory, InMemoryStorage, StoredMemory, SummaryMemory } from "../src/index.js";
import { toolTurn, turn } from "./turns.js";

const s = { sessionId: "s" };
const promptOf = (model, index) => model.requests[index].messages.at(-1).content;
const summaryMessage = (text) => ({ role: "system", content: `Earlier in this conversation: ${text}` });

test("at the limit a summary replaces all but the last two messages, and its cost is reported", async () => {
  const model = scriptedModel([{ text: "S1", usage: { inputTokens: 30, outputTokens: 5 } }, "S2"]);
  const memory = new SummaryMemory({ model, maxMessages: 6, temperature: 0 });
  expect([await memory.write(turn(1), s), await memory.write(turn(2), s)]).toEqual([undefined, undefined]);
  expect((await memory.write(turn(3), { ...s, keys: { scripted: "k" } })).usage.totalTokens).toBe(35);
  expect(model.requests[0]).toMatchObject({ temperature: 0, keys: { scripted: "k" } });
  expect(await memory.read(s)).toEqual([summaryMessage("S1"), ...turn(3)]);

  for (const n of [4, 5]) await memory.write(turn(n), s);
  expect(promptOf(model, 1)).toMatch(/S1.*user: q3.*assistant: a5/s);
  expect(promptOf(model, 1)).not.toContain("q2");
  expect(await memory.load(s)).toEqual({ summary: "S2", messages: turn(5) });
});

test("answers with no user message between them are still summarised and cut", async () => {
  const model = scriptedModel(() => "S");
  const memory = new SummaryMemory({ model, maxMessages: 6 });
  const answers = Array.from({ length: 14 }, (_, n) => ({ role: "assistant", content: `a${n}` }));
  for (const answer of answers) await memory.write([answer], s);
  expect([model.requests.length, await memory.read(s)]).toEqual([
    3,
    [summaryMessage("S"), ...answers.slice(-2)],
  ]);
});

test("a write whose signal has fired is stored, and starts no summary", async () => {
  const model = scriptedModel([]);
  const memory = new SummaryMemory({ model, maxMessages: 2 });
  await memory.write(turn(1), { ...s, signal: AbortSignal.abort() });
  expect([model.requests, await memory.read(s)]).toEqual([[], turn(1)]);
});

test("a summary never parts a tool call from its result", async () => {
  const memory = new SummaryMemory({ model: scriptedModel(["S"]), maxMessages: 6 });
  await memory.write([...turn(1), ...toolTurn(2)], s);
  expect(await memory.read(s)).toEqual([summaryMessage("S"), ...toolTurn(2)]);
});

test("summarised messages stay stored, and the summary outlives the process and not the session", async () => {
  const options = { storage: new InMemoryStorage(), model: scriptedModel(["S"]), maxMessages: 4 };
  await new SummaryMemory(options).write([...turn(1), ...turn(2)], s);
  expect((await new SummaryMemory(options).load(s)).summary).toBe("S");
  const plain = new StoredMemory({ storage: options.storage });
  expect(await plain.read(s)).toEqual([...turn(1), ...turn(2)]);
  await plain.clear("s");
  await plain.write(turn(3), s);
  expect(await new SummaryMemory(options).read(s)).toEqual(turn(3));
});

test.each([new Error("down"), " ", { text: "The user sa", finishReason: "length" }])(
  "failed summary %# loses no message, and the next write tries again",
  async (failure) => {
    const onError = vi.fn();
    const model = scriptedModel([failure, "S"]);
    const memory = new SummaryMemory({ model, maxMessages: 4, onError });
    for (const n of [1, 2]) await memory.write(turn(n), s);
    expect(onError).toHaveBeenCalledOnce();
    expect(await memory.read(s)).toEqual([...turn(1), ...turn(2)]);
    await memory.write(turn(3), s);
    expect(promptOf(model, 1)).toContain("q1");
    expect(await memory.read(s)).toEqual([summaryMessage("S"), ...turn(3)]);
  },
);

test("a summary that arrives after its session was cleared is dropped", async () => {
  const model = scriptedModel([
    async () => {
      await memory.clear("s");
      await memory.write(turn(9), s);
      return "A secret";
    },
  ]);
  const memory = new SummaryMemory({ model, maxMessages: 4 });
  await memory.write([...turn(1), ...turn(2)], s);
  expect(await memory.read(s)).toEqual(turn(9));
});

test("a long backlog is summarised in bounded pieces, with no turn left out", async () => {
  const model = scriptedModel(() => "S");
  const memory = new SummaryMemory({ model, maxMessages: 6 });
  const long = (n) => turn(`${n}:${"x".repeat(5000)}`);
  await memory.write(Array.from({ length: 30 }, (_, n) => long(n)).flat(), s);
  for (let n = 30; n < 34; n++) await memory.write(long(n), s);
  const prompts = model.requests.map((_request, index) => promptOf(model, index));
  expect(Math.max(...prompts.map(({ length }) => length))).toBeLessThan(115_000);
  for (let n = 0; n < 30; n++) expect(prompts.join().includes(`q${n}:`)).toBe(true);
});

test("a dynamic history is summarised past 95% of the budget that the output leaves", async () => {
  const model = scriptedModel(["S"]);
  const countTokens = (text) => text.length;
  const memory = new DynamicMemory({ model, totalTokenBudget: 120, reserveForOutput: 20, countTokens });
  await memory.write([{ role: "user", content: "x".repeat(95) }], s);
  expect(model.requests).toHaveLength(0);
  await memory.write(turn(1), s);
  expect(await memory.read(s)).toEqual([summaryMessage("S"), ...turn(1)]);
});

test("a dynamic history with a threshold of its own is summarised past that share", async () => {
  const model = scriptedModel(["S"]);
  const countTokens = (text) => text.length;
  const memory = new DynamicMemory({ model, totalTokenBudget: 100, threshold: 0.5, countTokens });
  await memory.write([{ role: "user", content: "x".repeat(50) }], s);
  expect(model.requests).toHaveLength(0);
  await memory.write(turn(1), s);
  expect(await memory.read(s)).toEqual([summaryMessage("S"), ...turn(1)]);
});

test("a dynamic history never exceeds its budget, whatever the summariser does", async () => {
  const size = fc.integer({ min: 1, max: 150 });
  const step = fc.record({ question: size, answer: size, summary: fc.option(size) });
  const property = fc.asyncProperty(
    fc.array(step),
    fc.integer({ min: 1, max: 300 }),
    async (steps, budget) => {
      let summary = null;
      const model = scriptedModel(() => (summary ? "s".repeat(summary) : new Error("down")));
      const memory = new DynamicMemory({
        model,
        totalTokenBudget: budget,
        countTokens: (text) => text.length,
        onError() {},
      });
      for (const step of steps) {
        summary = step.summary;
        const sized = (role, length) => ({ role, content: "x".repeat(length) });
        await memory.write([sized("user", step.question), sized("assistant", step.answer)], s);
        const shown = await memory.read(s);
        expect(shown.map(({ content }) => textOf(content)).join("").length).toBeLessThanOrEqual(budget);
        expect(shown.find(({ role }) => role !== "system")?.role ?? "user").toBe("user");
      }
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 200 });
});

test.each([
  [() => new SummaryMemory({}), "SummaryMemory needs a `model`"],
  [() => new DynamicMemory({ model: scriptedModel([]) }), "totalTokenBudget must be"],
  [
    () => new DynamicMemory({ model: scriptedModel([]), totalTokenBudget: 5, reserveForOutput: 5 }),
    "reserveForOutput",
  ],
])("bad options %# are refused by name", (create, message) => {
  expect(create).toThrow(message);
});
