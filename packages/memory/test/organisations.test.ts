import { scriptedModel } from "@keelson/testing";
import { describe, expect, test, vi } from "vitest";
import {
  BufferMemory,
  CompositeMemory,
  InMemoryVectorStore,
  processExtractions,
  SummaryMemory,
  VectorMemory,
} from "../src/index.js";
import { dump, exchange, scan, setUp, topicEmbedder, userId } from "./managers.js";

const owners = [{ userId, orgId: "acme" }, { userId, orgId: "globex" }, { userId }];
const [acme, globex, alone] = owners;
const nameOf = ({ orgId = "nowhere" }) => orgId;
const contents = (items) => items.map(({ content }) => content).sort();

async function threeOwners() {
  const vectorStore = new InMemoryVectorStore();
  const set = setUp({ userFacts: true, graph: true, embedder: topicEmbedder(), vectorStore });
  for (const owner of owners) {
    await set.memory.remember(`Has a dog in ${nameOf(owner)}`, owner);
    await set.memory.remember(
      { kind: "relation", from: "Ada", relation: "visits", to: nameOf(owner) },
      owner,
    );
    await set.say(`My dog likes ${nameOf(owner)}`, owner);
    await set.found("pet", owner);
  }
  return { ...set, vectorStore };
}

describe("the same user id in two organisations and in none", () => {
  test("is shown only its own memory", async () => {
    const { memory } = await threeOwners();
    for (const owner of owners) {
      const shown = [
        await memory.recall("pet", owner),
        await memory.list(owner),
        await memory.export(owner),
        await memory.buildContext({ ...owner, input: "Ada dog" }),
        await memory.read({ ...owner, sessionId: "s" }),
        await memory.getUserFacts().getFacts(owner),
        await memory.getGraphMemory().listRelations(owner),
      ];
      for (const result of shown)
        expect(new Set(JSON.stringify(result).match(/acme|globex|nowhere/g))).toEqual(
          new Set([nameOf(owner)]),
        );
    }
    expect(contents(await memory.getUserFacts().getFacts(userId))).toEqual(["Has a dog in nowhere"]);
  });

  test("changes only its own memory", async () => {
    const { memory } = await threeOwners();
    const [{ id }] = await memory.getUserFacts().getFacts(acme);
    await expect(memory.correct(id, { content: "x" }, globex)).rejects.toMatchObject({ code: "not_found" });
    await expect(memory.remember("x", { ...alone, replaces: id })).rejects.toMatchObject({
      code: "not_found",
    });
    expect(await memory.forget({ ...globex, factId: id })).toBe(false);
    await memory.correct(id, { content: "Has a cat" }, acme);
    await memory.forget({ ...globex, sessionId: "s" });
    await memory.importTranscript({ ...acme, sessionId: "old", messages: exchange("Hi") });

    const sessions = (await memory.entries()).map((entry) => `${nameOf(entry)} ${entry.sessionId}`);
    expect(sessions.sort()).toEqual(["acme old", "acme s", "nowhere s"]);
    expect(contents(await memory.getUserFacts().getFacts(acme))).toEqual(["Has a cat"]);
  });

  test.each([acme, { userId, orgId: undefined }])("is forgotten as %o alone", async (owner) => {
    const { memory, storage, vectorStore } = await threeOwners();
    await memory.forget(owner);
    const left = owners.map(nameOf).filter((name) => name !== nameOf(owner));
    expect(new Set((await dump(storage)).match(/acme|globex|nowhere/g))).toEqual(new Set(left));
    expect(new Set((await scan(vectorStore)).map((item) => item.owner)).size).toBe(2);
  });

  test.each([{ orgID: "acme" }, { orgId: "" }, { orgId: null }])("is not forgotten by %o", async (typo) => {
    const { memory, storage } = await threeOwners();
    const before = await dump(storage);
    await expect(memory.forget({ userId, ...typo })).rejects.toMatchObject({ code: "invalid_input" });
    expect(await dump(storage)).toBe(before);
  });
});

test("a queued extraction is for the turn's owner, and its listeners are told who that is", async () => {
  const jobs = [];
  let take = async (_job) => {};
  const queue = {
    add: async (_kind, _id, data) => void jobs.push(JSON.parse(JSON.stringify(data))),
    process: (_kind, handler) => (take = handler),
  };
  const onUsage = vi.fn();
  const script = ["Likes tea", "Likes coffee"].map((content) => ({ facts: [{ content, messages: [1] }] }));
  const { memory, say } = setUp({ userFacts: true, queue, onUsage }, script);
  processExtractions(queue, () => memory);
  for (const owner of [acme, alone])
    await say("Hello", { ...owner, agentName: "a", locals: { plan: "gold" } });
  // With no organisation, a job is what it was before there were any.
  expect(Object.keys(jobs[1])).toEqual(["userId", "sessionId", "epoch", "turn", "agentName"]);
  for (const job of jobs) await take(job);

  expect(contents((await memory.list(acme)).memories)).toEqual(["Likes tea"]);
  expect(contents((await memory.list(alone)).memories)).toEqual(["Likes coffee"]);
  expect(onUsage.mock.calls.map(([, about]) => about)).toStrictEqual(
    [acme, alone].map((owner) => ({ task: "extraction", ...owner, sessionId: "s" })),
  );
});

describe("a run's keys", () => {
  const keys = { test: "sk-own" };
  const call = { ...acme, sessionId: "s", keys };
  const keysOf = (mock, at) => mock.mock.calls.map((args) => args[at].keys);

  test("reach the embedder and the reranker from the recall tool", async () => {
    const embedder = topicEmbedder();
    const reranker = vi.fn(async (_query, texts) => texts.map(() => 1));
    const { memory } = setUp({ tools: true, embedder, reranker });
    const context = Object.defineProperty({ ...acme, sessionId: "s", runId: "r" }, "keys", { value: keys });
    const [remember, recall] = memory.tools;
    for (const fact of ["Has a dog", "Has a puppy"]) await remember.execute({ fact }, context);

    expect(await recall.execute({ query: "pet" }, context)).toHaveLength(2);
    expect([...keysOf(embedder.embed, 1), ...keysOf(reranker, 2)]).toEqual([keys, keys, keys]);
    expect(await memory.recall("dog", alone)).toEqual([]);
  });

  test("reach a MemoryManager's summary and extraction", async () => {
    const { model, say } = setUp({ userFacts: true, maxMessages: 2 }, Array(3).fill({}));
    for (const text of ["One", "Two"]) await say(text, call);
    expect(model.requests.map((request) => request.keys)).toEqual([keys, keys, keys]);
  });

  test("reach a VectorMemory's embedder", async () => {
    const embedder = topicEmbedder();
    const memory = new CompositeMemory({ providers: [new VectorMemory({ embedder, maxMessages: 2 })] });
    for (const text of ["My dog", "My car"]) await memory.write(exchange(text), call);
    await memory.read({ ...call, query: "pet" });
    expect(keysOf(embedder.embed, 1)).toEqual([keys, keys]);
  });

  test("reach a tier that summarises as it is refilled, or as it catches up", async () => {
    const model = scriptedModel(() => "A summary");
    const [buffer, summarizing] = [new BufferMemory(), new SummaryMemory({ model, maxMessages: 2 })];
    const memory = new CompositeMemory({ providers: [buffer, summarizing] });
    await buffer.write(exchange("Before"), call);
    await memory.write(exchange("Refills"), call);
    vi.spyOn(summarizing, "write").mockRejectedValueOnce(new Error("Down"));
    await expect(memory.write(exchange("Missed"), call)).rejects.toThrow("Down");
    await memory.read(call);
    expect(model.requests.map((request) => request.keys)).toEqual([keys, keys, keys]);
  });
});
