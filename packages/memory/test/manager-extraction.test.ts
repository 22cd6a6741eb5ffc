import { ModelError } from "@keelson/contracts";
import { afterEach, expect, test, vi } from "vitest";
import { InMemoryGraphStore } from "../src/index.js";
import { exchange, gate, replicaOf, session, setUp, userId } from "./managers.js";

const ALL = {
  userFacts: true,
  userProfile: true,
  entities: true,
  decisions: true,
  learnings: true,
  graph: true,
  procedures: true,
};
const facts = (...contents) => ({ facts: contents.map((content) => ({ content })) });
const contents = async (memory, more = {}) =>
  (await memory.list({ userId, ...more })).memories.map(({ content }) => content).sort();
const knownIn = (request, text) =>
  JSON.parse(request.messages[1].content).known.find((known) => known.text.includes(text)).id;

afterEach(() => vi.useRealTimers());

test("one structured call fills every store, and its tokens are reported", async () => {
  const onUsage = vi.fn();
  const answer = {
    facts: [{ content: "User prefers dark mode", messages: [1] }],
    profile: [{ field: "name", value: "Ada" }],
    entities: [{ name: "Acme", type: "company", description: "User's employer" }],
    decisions: [{ decision: "Approved a refund", reason: "late delivery", messages: [2] }],
    learnings: [{ content: "Late deliveries get refunds" }],
    relations: [{ from: "Ada", relation: "works at", to: "Acme" }],
    procedures: [{ name: "Refund an order", steps: ["Find it", "Pay back"] }],
  };
  const { memory, model, say } = setUp({ ...ALL, onUsage }, [answer]);
  await say("Hello", { turn: { id: "run1", startedAt: 0 }, keys: { scripted: "k" } });

  expect(model.requests).toMatchObject([
    { keys: { scripted: "k" }, output: { required: [...Object.keys(answer), "confirmed"] } },
  ]);
  expect(onUsage.mock.calls).toEqual([[memory.usage, { task: "extraction", ...session }]]);
  expect(await memory.getUserFacts().getFacts(userId)).toMatchObject([
    { sources: [{ sessionId: "s", messageId: "run1:0" }] },
  ]);
  expect(await memory.getUserProfile().getProfile(userId)).toEqual({ name: "Ada" });
  expect(await memory.getEntityMemory().listEntities(userId)).toMatchObject(answer.entities);
  expect(await memory.getDecisionLog().listDecisions(userId)).toMatchObject([
    { reason: "late delivery", sources: [{ messageId: "run1:1" }] },
  ]);
  expect(await memory.getLearnings().listLearnings(userId)).toMatchObject(answer.learnings);
  expect(await memory.getGraphMemory().listRelations(userId)).toMatchObject(answer.relations);
  expect(await memory.getProcedures().listProcedures(userId)).toMatchObject(answer.procedures);
});

test("a store that is off is neither asked for, filled nor offered, and with none on no model is called", async () => {
  const { memory, model, say } = setUp({ userFacts: true }, [
    { ...facts("A fact"), entities: [{ name: "Acme" }] },
  ]);
  await say("Hello");
  expect(model.requests[0].output.required).toEqual(["facts", "confirmed"]);
  expect([await contents(memory), memory.getEntityMemory()]).toEqual([["A fact"], null]);

  for (const [options, more] of [
    [{}, {}],
    [ALL, { userId: undefined }],
  ]) {
    const idle = setUp(options, []);
    await idle.say("Hello", more);
    expect(idle.model.requests).toEqual([]);
  }
});

test("afterRun does not wait for the model, and drain does", async () => {
  const answer = gate();
  const { memory } = setUp({ userFacts: true }, [() => answer.opened]);
  await memory.afterRun({ ...session, messages: exchange("I keep bees") });
  setImmediate(() => answer.open(facts("User keeps bees")));
  expect(await contents(memory)).toEqual([]);
  await memory.drain();
  expect(await contents(memory)).toEqual(["User keeps bees"]);
});

test("a failure or a malformed answer is retried, and a bad entry costs only itself", async () => {
  const answer = `\`\`\`json\n${JSON.stringify({ facts: [{ content: " " }, 7, { content: "User keeps bees", messages: "all" }] })}\n\`\`\``;
  const { memory, say, onError } = setUp({ userFacts: true }, [new Error("down"), "Sorry!", answer]);
  await say("I keep bees");
  expect([await contents(memory), onError.mock.calls]).toEqual([["User keeps bees"], []]);
});

test("a failure that no retry can mend is reported once, and the turn is still recalled", async () => {
  const quota = new ModelError("provider_quota", "No credit", { provider: "scripted" });
  const { say, found, onError } = setUp({ userFacts: true }, [quota]);
  await say("I keep bees");
  expect(onError.mock.calls).toEqual([[quota, { task: "extraction", ...session }]]);
  expect(await found("bees")).toContain("I keep bees");
});

test("duplicates merge, by their words or by the model's say, and collect their sources", async () => {
  const script = [
    facts("User likes C++"),
    facts("the user  likes c++.", "User likes C#"),
    (request) => ({ confirmed: [{ id: knownIn(request, "C++") }] }),
  ];
  const { memory, say } = setUp({ userFacts: true }, script);
  for (const sessionId of ["a", "b", "c"]) await say("Hello", { sessionId });
  expect(await contents(memory)).toEqual(["User likes C#", "User likes C++"]);
  const merged = (await memory.list({ userId })).memories.find(({ content }) => content.endsWith("++"));
  expect(merged.sources.map(({ sessionId }) => sessionId)).toEqual(["a", "b", "c"]);
});

test("two processes that learn the same thing at once store it once", async () => {
  const { memory, storage } = setUp();
  const other = setUp({ storage: replicaOf(storage) }).memory;
  await Promise.all(
    [memory, other, memory, other].map((manager) => manager.remember("User keeps bees", { userId })),
  );
  expect(await contents(memory)).toEqual(["User keeps bees"]);
});

test("a fact that changes supersedes the old one, which keeps its dates, even if it comes true again", async () => {
  const move = (to, from) => (request) => ({
    facts: [{ content: `User lives in ${to}`, replaces: [knownIn(request, from), "m99"] }],
  });
  const { memory, say, found } = setUp({ userFacts: true }, [
    facts("User lives in Paris"),
    move("Berlin", "Paris"),
    move("Paris", "Berlin"),
  ]);
  for (const [time, text] of [
    [1000, "I live in Paris"],
    [2000, "I moved to Berlin"],
    [3000, "I moved back"],
  ]) {
    vi.setSystemTime(time);
    await say(text);
  }
  const [now, berlin, paris] = (await memory.list({ userId, superseded: true })).memories;
  expect(paris).toMatchObject({
    content: "User lives in Paris",
    createdAt: 1000,
    supersededAt: 2000,
    supersededBy: berlin.id,
  });
  expect(berlin).toMatchObject({ createdAt: 2000, supersededAt: 3000, supersededBy: now.id });
  expect(await found("where the user lives", { sources: ["fact"] })).toEqual(["User lives in Paris"]);
});

test("one user's turns are learnt from in order, so that the second sees what the first taught", async () => {
  const first = gate();
  const { memory, model } = setUp({ userFacts: true }, [() => first.opened, {}]);
  for (const sessionId of ["a", "b"])
    await memory.afterRun({ userId, sessionId, messages: exchange("Hello") });
  setTimeout(() => first.open(facts("User lives in Paris")), 20);
  await memory.drain();
  expect(knownIn(model.requests[1], "Paris")).toBe("m1");
});

test("a profile field has one value, and an entity grows under its name", async () => {
  const { memory } = setUp(ALL);
  for (const [field, value] of [
    ["Time zone", "UTC"],
    ["time_zone", "CET"],
  ])
    await memory.remember({ kind: "profile", field, value }, { userId });
  await memory.remember({ kind: "entity", name: "Acme", type: "company" }, { userId });
  await memory.remember({ kind: "entity", name: "ACME", description: "Makes anvils" }, { userId });
  expect(await contents(memory)).toEqual(["Acme (company): Makes anvils", "time_zone: CET"]);
});

test.each([
  ["the storage", () => true],
  ["the process", () => ({ store: new InMemoryGraphStore() })],
])("a graph in %s leads the context one step beyond the input", async (_where, graph) => {
  const { memory } = setUp({ graph: graph() });
  const link = (from, relation, to, more = {}) =>
    memory.remember({ kind: "relation", from, relation, to }, { userId, ...more });
  await link("Grace", "works at", "Acme");
  const { id } = await link("acme", "is based in", "Oslo");
  await link("Linus", "owns", "Initech");
  await link("Acme", "is based in", "Bergen", { replaces: id });
  const context = await memory.buildContext({ userId, input: "Tell me about Grace" });
  expect(context).toContain("Acme is based in Bergen");
  expect(context).not.toMatch(/Oslo|Linus/);
});

test("what was said later stays true, though another process learnt it first", async () => {
  const [asked, slow] = [gate(), gate()];
  const city = (value) => ({ profile: [{ field: "city", value }] });
  const here = setUp({ userProfile: true }, [() => asked.open() ?? slow.opened]);
  const there = setUp({ userProfile: true, storage: replicaOf(here.storage) }, [city("Berlin")]);
  vi.setSystemTime(1000);
  await here.memory.afterRun({ ...session, messages: exchange("I live in Paris") });
  await asked.opened;
  vi.setSystemTime(2000);
  await there.say("I moved to Berlin");
  slow.open(city("Paris"));
  await here.memory.drain();
  expect(await contents(here.memory)).toEqual(["city: Berlin"]);
});

test("two processes that set one profile field at once leave one value", async () => {
  const { memory, storage } = setUp();
  const managers = [memory, setUp({ storage: replicaOf(storage) }).memory];
  await Promise.all(
    managers.map((manager, n) =>
      manager.remember({ kind: "profile", field: "city", value: `City ${n}` }, { userId }),
    ),
  );
  expect(await contents(memory)).toHaveLength(1);
});

test("a memory that is deleted while the model is extracting does not come back", async () => {
  const { memory, say } = setUp({ userFacts: true }, [
    async () => (await memory.forget({ userId, factId: id })) && facts("User keeps bees"),
  ]);
  const { id } = await memory.remember("User keeps bees", { userId });
  await say("I keep bees");
  expect(await contents(memory)).toEqual([]);
});

test("two entities of different types may share a name", async () => {
  const { memory } = setUp();
  for (const type of ["person", "country", "Person"])
    await memory.remember({ kind: "entity", name: "Jordan", type }, { userId });
  expect(await contents(memory)).toEqual(["Jordan (Person)", "Jordan (country)"]);
});

test("one user's backlog does not cost another their extraction, and a listener that rejects harms nothing", async () => {
  const hold = gate();
  const warning = vi.spyOn(process, "emitWarning").mockImplementation(() => {});
  const answer = ({ messages }) =>
    messages[1].content.includes("bees") ? facts("User keeps bees") : hold.opened;
  const { memory, onError } = setUp(
    { userFacts: true, onUsage: () => Promise.reject(new Error("No")) },
    Array(101).fill(answer),
  );
  for (let n = 0; n < 1010; n++)
    await memory.afterRun({ userId: "flood", sessionId: `s${n}`, messages: exchange("Hi") });
  await memory.afterRun({ ...session, messages: exchange("I keep bees") });
  hold.open({});
  await memory.drain();
  expect([await contents(memory), onError.mock.calls.length]).toEqual([["User keeps bees"], 910]);
  expect(warning).toHaveBeenCalled();
  warning.mockRestore();
});
