import { afterEach, expect, test, vi } from "vitest";
import { InMemoryVectorStore, StoredMemory } from "../src/index.js";
import { dump, exchange, replicaOf, scan, session, setUp, topicEmbedder, userId } from "./managers.js";

afterEach(() => vi.useRealTimers());

const said = (id, content, more = {}) => ({
  id,
  role: "user",
  content,
  createdAt: "2024-05-08T13:56:00Z",
  ...more,
});

test("a remembered preference is the top hit among a thousand other facts", async () => {
  const { memory } = setUp();
  const fillers = [
    "prefers tea",
    "likes dark chocolate",
    "uses airplane mode",
    "has a seat preference",
    "owns a bike",
  ];
  for (let n = 0; n < 1000; n++) {
    await memory.remember(`User ${fillers[n % 5]} on day ${n}`, { userId });
    if (n === 500) await memory.remember("User prefers dark mode", { userId });
  }
  const [best, second] = await memory.recall("dark mode preference", { userId });
  expect(best).toMatchObject({ content: "User prefers dark mode", source: "fact" });
  expect(best.score).toBeGreaterThan(second.score);
});

test("an imported turn is recalled under its own id, speaker and time, with no model call", async () => {
  const { memory, model } = setUp({ userFacts: true, maxMessages: 1 }, []);
  const messages = [
    said("m1", "I adopted a greyhound", { name: "Ada" }),
    said("m2", "Lovely!", { role: "assistant", createdAt: new Date(0) }),
  ];
  expect(await memory.importTranscript({ ...session, messages })).toBe(2);
  expect((await memory.recall("greyhounds", { userId }))[0]).toEqual({
    id: "m1",
    content: "I adopted a greyhound",
    score: expect.any(Number),
    source: "turn",
    createdAt: Date.UTC(2024, 4, 8, 13, 56),
    sessionId: "s",
    role: "user",
    name: "Ada",
  });
  await memory.drain();
  expect(model.requests).toEqual([]);
});

test("importing again adds only what is new, the session goes on, and its export imports elsewhere", async () => {
  const { memory, say } = setUp();
  await memory.importTranscript({ ...session, messages: [said("m1", "One")] });
  expect(
    await memory.importTranscript({ ...session, messages: [said("m1", "One"), said("m2", "Two")] }),
  ).toBe(1);
  await say("Three");
  expect((await memory.read(session)).map(({ content }) => content)).toEqual([
    "One",
    "Two",
    "Three",
    "Noted.",
  ]);

  const { sessions } = await memory.export({ userId });
  const other = setUp().memory;
  await other.importTranscript({ userId, ...sessions[0] });
  expect((await other.export({ userId })).sessions).toEqual(sessions);
});

test.each([
  ["2024-05-08", Date.UTC(2024, 4, 8)],
  ["2024-05-08 13:56", Date.UTC(2024, 4, 8, 13, 56)],
  ["2024-05-08T13:56:00.123456+02", Date.UTC(2024, 4, 8, 11, 56, 0, 123)],
  ["2024-05-08T13:56:00-0130", Date.UTC(2024, 4, 8, 15, 26)],
])("the time %s is read the same in every time zone", async (createdAt, time) => {
  const { memory } = setUp();
  await memory.importTranscript({ ...session, messages: [said("m", "Greyhound", { createdAt })] });
  expect((await memory.recall("greyhound", { userId }))[0].createdAt).toBe(time);
});

test.each([
  [{ createdAt: "01/02/2024" }, "messages[1].createdAt must be"],
  [{ createdAt: "2024-02-30" }, "messages[1].createdAt must be"],
  [{ id: "m1" }, "messages[1].id repeats that of messages[0]"],
  [{ role: "human" }, "messages[1] needs a role"],
])("a transcript with %o is refused whole", async (fault, message) => {
  const { memory, storage } = setUp();
  await expect(
    memory.importTranscript({ ...session, messages: [said("m1", "One"), said("m2", "Two", fault)] }),
  ).rejects.toThrow(message);
  expect(await dump(storage)).toBe("[]");
});

test("a replica sees each write, correction and deletion at once, and ranks as a fresh process does", async () => {
  const here = setUp();
  const there = setUp({ storage: replicaOf(here.storage) });
  expect(await there.found("greyhound")).toEqual([]);
  await here.say("My greyhound is called Bolt");
  expect(await there.found("greyhound")).toContain("My greyhound is called Bolt");
  const { id } = await here.memory.remember("User walks a greyhound", { userId });
  await here.say("The greyhound sleeps all day", { sessionId: "t" });
  await here.memory.correct(id, { content: "User walks two greyhounds" }, { userId });
  await here.memory.forget(session);

  const results = await there.memory.recall("greyhound", { userId });
  expect(JSON.stringify(results)).toMatch(/two greyhounds/);
  expect(JSON.stringify(results)).not.toMatch(/Bolt|walks a/);
  expect(await setUp({ storage: replicaOf(here.storage) }).memory.recall("greyhound", { userId })).toEqual(
    results,
  );
});

test("a replica that is far behind, or whose session was replaced, starts afresh", async () => {
  const here = setUp();
  const there = setUp({ storage: replicaOf(here.storage) });
  await here.say("An old greyhound");
  await there.found("greyhound");
  await here.memory.clear("s", { userId });
  await here.say("A new greyhound");
  expect(await there.found("greyhound", { topK: 1 })).toEqual(["A new greyhound"]);

  await here.memory.remember("User keeps bees", { userId });
  for (let n = 0; n < 600; n++) await here.say(`Filler ${n}`);
  expect(await there.found("bees")).toEqual(["User keeps bees"]);
  expect((await here.storage.tail("memory-changes/user:ada/", 999)).length).toBeLessThan(520);
});

test("a warm query makes one storage call, whatever other users do", async () => {
  const { memory, storage, found } = setUp();
  await memory.remember("User keeps bees", { userId });
  await found("bees");
  await memory.remember("User keeps wasps", { userId: "bob" });
  const spies = ["get", "list", "read", "tail", "listLogs"].map((method) => vi.spyOn(storage, method));
  await found("bees");
  expect(spies.flatMap(({ mock }) => mock.calls)).toHaveLength(1);
});

test("past the cache's bound, the user who was active longest ago is loaded again", async () => {
  const { memory, storage } = setUp({ maxCacheBytes: 1 });
  for (const user of ["ada", "bob"]) await memory.remember("User keeps bees", { userId: user });
  const list = vi.spyOn(storage, "list");
  await memory.recall("bees", { userId: "bob" });
  expect(list).not.toHaveBeenCalled();
  expect(await memory.recall("bees", { userId })).toHaveLength(1);
  expect(list).toHaveBeenCalledOnce();
});

test("an expired session is not recalled, and one that another provider wrote is", async () => {
  const { say, found, storage } = setUp({ retentionMs: 5000 });
  await found("greyhound");
  await say("My greyhound");
  expect(await found("greyhound")).not.toEqual([]);
  vi.setSystemTime(Date.now() + 6000);
  expect(await found("greyhound")).toEqual([]);
  await new StoredMemory({ storage }).write(exchange("A plain greyhound"), session);
  vi.setSystemTime(Date.now() + 31_000);
  expect(await found("greyhound")).toContain("A plain greyhound");
});

test("an embedder finds what shares no word, each text is embedded once, and its tokens are counted", async () => {
  const [embedder, vectorStore] = [topicEmbedder(), new InMemoryVectorStore()];
  const { memory, say, found, storage } = setUp({ embedder, vectorStore });
  await memory.remember("User drives an old car", { userId });
  await say("We got a puppy");
  expect(await found("Any pets?")).toEqual(["We got a puppy"]);

  const replica = setUp({ embedder, vectorStore, storage: replicaOf(storage) });
  expect(await replica.found("Which vehicle?")).toEqual(["User drives an old car"]);
  await say("I want a refund");
  await found("money");
  expect(await replica.found("money")).toEqual(["I want a refund"]);
  const documents = embedder.embed.mock.calls
    .filter(([, { purpose }]) => purpose === "document")
    .flatMap(([texts]) => texts);
  expect(documents).toHaveLength(5);
  expect(memory.usage.totalTokens).toBe(7);
  expect(JSON.stringify(await scan(vectorStore))).not.toMatch(/puppy|car|refund/);
});

test.each([
  [undefined, ["User takes the puppy in the car"]],
  [0.8, []],
])("with a minSimilarity of %s, a cosine of 0.7 gives %j", async (minSimilarity, expected) => {
  const { memory, found } = setUp({ embedder: topicEmbedder(), minSimilarity });
  await memory.remember("User takes the puppy in the car", { userId });
  await memory.remember("User wants a refund", { userId });
  expect(await found("pet")).toEqual(expected);
});

test("a match by both words and meaning beats a match by one", async () => {
  const { memory, found } = setUp({ embedder: topicEmbedder() });
  for (const fact of ["User has a puppy", "User has a brown coat", "User has a brown dog"])
    await memory.remember(fact, { userId });
  expect((await found("brown pet"))[0]).toBe("User has a brown dog");
});

test("a large backlog is embedded in the background, and a failing embedder leaves the words", async () => {
  const embedder = topicEmbedder();
  const { memory, found, onError } = setUp({ embedder });
  const messages = Array.from({ length: 300 }, (_, n) =>
    said(`m${n}`, n === 7 ? "We got a puppy" : `Filler ${n}`),
  );
  await memory.importTranscript({ ...session, messages });
  const working = embedder.embed.getMockImplementation();
  embedder.embed
    .mockRejectedValueOnce(new Error("down"))
    .mockImplementationOnce(working)
    .mockRejectedValueOnce(new Error("down"));
  for (const _attempt of [1, 2, 3]) {
    expect((await found("puppy"))[0]).toBe("We got a puppy");
    await memory.drain();
  }
  expect(onError.mock.calls.map(([, { task }]) => task)).toEqual(["recall", "embedding"]);
  expect(await found("pets")).toEqual(["We got a puppy"]);
});

test("the vectors of a deleted memory or session go with it", async () => {
  const vectorStore = new InMemoryVectorStore();
  const { memory, say, found } = setUp({ embedder: topicEmbedder(), vectorStore });
  const { id } = await memory.remember("User has a dog", { userId });
  await say("We got a puppy");
  await found("pets");
  await memory.forget({ userId, factId: id });
  expect(await scan(vectorStore)).toHaveLength(2);
  await memory.forget(session);
  expect(await scan(vectorStore)).toEqual([]);
});

test("learnings go to their own vector store, with or without an embedder", async () => {
  const vectorStore = new InMemoryVectorStore();
  const { memory, found } = setUp({ learnings: { vectorStore } });
  await memory.remember({ kind: "learning", content: "Refunds for long delays are approved" }, { userId });
  await memory.remember("User asked about refunds", { userId });
  expect(await found("refunds delays", { sources: ["learning"] })).toEqual([
    "Refunds for long delays are approved",
  ]);
  expect(await scan(vectorStore)).toHaveLength(1);
});

test("a reranker has the last word, unless it fails", async () => {
  const reranker = vi.fn(async (_query, texts) => texts.map((_text, index) => index));
  const { memory, found, storage, onError } = setUp({ reranker });
  for (const fact of ["Bees", "User keeps bees", "Bees sting"]) await memory.remember(fact, { userId });
  const plain = await setUp({ storage }).found("bees");
  expect(await found("bees", { topK: 2 })).toEqual([plain[2], plain[1]]);
  reranker.mockResolvedValueOnce([1]);
  expect(await found("bees")).toEqual(plain);
  expect(onError).toHaveBeenCalledOnce();
});
