import { BufferMemory, InMemoryStorage, MemoryManager } from "@keelson/memory";
import { scriptedModel } from "@keelson/testing";
import { expect, test, vi } from "vitest";
import { Runs, Team } from "../src/index.js";
import { gate, never, setUp } from "./fixtures.js";

const userId = "ada";

test("what a user said in one session reaches the next, after the instructions and outside the input", async () => {
  const { agent, model } = setUp(() => "Noted.", { instructions: "Be brief." });
  await agent.run("I am allergic to peanuts", { userId });
  for (const caller of [userId, "bob", undefined])
    await agent.run("Any snacks with peanuts?", { userId: caller });
  expect(model.requests[1].messages).toEqual([
    { role: "system", content: "Be brief." },
    { role: "system", content: expect.stringContaining("user: I am allergic to peanuts") },
    { role: "user", content: "Any snacks with peanuts?" },
  ]);
  expect(model.requests.slice(2).map(({ messages }) => messages.length)).toEqual([2, 2]);
});

test("callers with no identity share no memory across sessions", async () => {
  const { agent, model } = setUp(() => "Noted.");
  for (const input of ["I am allergic to peanuts", "Peanuts?"]) await agent.run(input);
  expect(model.requests[1].messages).toHaveLength(1);
});

test("an extraction that hangs or fails neither delays nor fails a run", async () => {
  const memory = { storage: new InMemoryStorage(), userFacts: true, model: scriptedModel(never) };
  const { agent } = setUp(() => "Noted.", { memory });
  for (const input of ["One", "Two"]) expect((await agent.run(input, { userId })).text).toBe("Noted.");
});

test("the agent lends its model to its memory, whose tokens are counted apart", async () => {
  const script = [
    { text: "Noted.", usage: { totalTokens: 5 } },
    { text: '{"facts":[{"content":"User keeps bees"}]}', usage: { totalTokens: 90 } },
  ];
  const { agent } = setUp(script, { memory: { storage: new InMemoryStorage(), userFacts: true } });
  const { usage, runId, sessionId } = await agent.run("I keep bees", { userId });
  await agent.memory.drain();
  expect([usage.totalTokens, agent.memory.usage.totalTokens]).toEqual([5, 90]);
  expect(await agent.memory.getUserFacts().getFacts(userId)).toMatchObject([
    { sources: [{ sessionId, messageId: `${runId}:0` }] },
  ]);
});

test("agent.memory is the manager, or null", () => {
  const manager = new MemoryManager({ storage: new InMemoryStorage() });
  expect(setUp([], { memory: manager }).agent.memory).toBe(manager);
  for (const memory of [undefined, new BufferMemory()]) expect(setUp([], { memory }).agent.memory).toBeNull();
});

test("the memory tools work for the run's own user, whatever the model asks", async () => {
  const call = (name, args) => ({ toolCalls: [{ name, args }] });
  const script = [call("remember", { fact: "User keeps bees" }), "Done."];
  for (const _caller of [1, 2, 3]) script.push(call("recall", { query: "bees", userId }), "Done.");
  const { agent, model } = setUp(script, { memory: { storage: new InMemoryStorage(), tools: true } });
  for (const caller of [userId, userId, "bob", undefined]) await agent.run("Go", { userId: caller });
  const results = [3, 5, 7].map((index) => model.requests[index].messages.at(-1).content[0].content);
  expect(results).toEqual([
    expect.stringContaining("User keeps bees"),
    "[]",
    expect.stringContaining("no identity"),
  ]);
});

test("forgetting a user stops their run in flight, and neither its log nor its turn comes back", async () => {
  const storage = new InMemoryStorage();
  const answer = gate();
  const { agent, model } = setUp([() => answer.opened], { memory: { storage } });
  const runs = new Runs({ storage });
  await runs.for(userId).start(agent, "My secret");
  await vi.waitUntil(() => model.requests.length > 0);
  await agent.memory.forget({ userId });
  answer.open("Your secret is safe");
  await runs.close();
  expect(await storage.listLogs("", { limit: 9 })).toEqual([]);
});

test("a turn that was waiting for its session when its user was forgotten is not kept", async () => {
  const storage = new InMemoryStorage();
  const answer = gate();
  const { agent, model } = setUp(() => answer.opened, { memory: { storage } });
  const turns = ["One secret", "Another secret"].map((input) => agent.run(input, { userId, sessionId: "s" }));
  await vi.waitUntil(() => model.requests.length > 0);
  await agent.memory.forget({ userId });
  answer.open("Noted.");
  await Promise.all(turns);
  expect(await storage.listLogs("", { limit: 9 })).toEqual([]);
});

test("a member's remember tool keeps nothing once the user is forgotten", async () => {
  const storage = new InMemoryStorage();
  const remember = async () => {
    await team.memory.forget({ userId });
    return { toolCalls: [{ name: "remember", args: { fact: "A secret" } }] };
  };
  const { agent } = setUp([remember, "Done"], { memory: { storage, tools: true } });
  const team = new Team({ name: "crew", mode: "handoff", members: [agent], memory: { storage } });
  await team.run("go", { userId });
  expect(await storage.list("", { limit: 9 })).toEqual([]);
});
