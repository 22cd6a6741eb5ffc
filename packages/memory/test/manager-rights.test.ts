import { describe, expect, test } from "vitest";
import { InMemoryGraphStore, InMemoryStorage, InMemoryVectorStore } from "../src/index.js";
import { dump, exchange, gate, replicaOf, scan, session, setUp, topicEmbedder, userId } from "./managers.js";

const ALL = {
  userFacts: true,
  userProfile: true,
  entities: true,
  decisions: true,
  learnings: true,
  graph: true,
  procedures: true,
};

const learnt = (word) => ({
  facts: [{ content: `A ${word} dog` }],
  profile: [{ field: "pet", value: word }],
  entities: [{ name: word }],
  decisions: [{ decision: word }],
  learnings: [{ content: word }],
  relations: [{ from: "User", relation: "owns", to: word }],
  procedures: [{ name: word, steps: [word] }],
});

test.each(["bob", "ad", "ada/", "ada/s", "anonymous", undefined])(
  "nothing of one user reaches %j",
  async (other) => {
    const { memory, say } = setUp({ ...ALL, embedder: topicEmbedder(), tools: true }, [learnt("zebra")]);
    await say("My zebra dog");
    const own = await memory.recall("zebra dog", { userId, topK: 20 });
    expect(new Set(own.map(({ source }) => source)).size).toBe(8);

    const them = { ...session, userId: other };
    const attempts = [
      memory.recall("zebra dog", them),
      memory.buildContext({ ...them, input: "zebra dog" }),
      memory.read({ ...them, query: "zebra dog" }),
      memory.list(them),
      memory.export(them),
      memory.getEntityMemory().listEntities(other),
      memory.tools[1].execute({ query: "zebra dog", userId }, them),
      ...own.flatMap(({ id }) => [
        memory.correct(id, { content: "Changed" }, them),
        memory.remember("Mine", { userId: other, replaces: id }),
        memory.forget({ userId: other, factId: id }),
      ]),
      memory.forget({ userId: other }),
    ];
    expect(JSON.stringify(await Promise.allSettled(attempts))).not.toContain("zebra");
    expect(await memory.recall("zebra dog", { userId, topK: 20 })).toEqual(own);
  },
);

test("forgetting a user leaves no trace in any store, index or run log, and spares a similar id", async () => {
  const [vectorStore, ofLearnings, store] = [
    new InMemoryVectorStore(),
    new InMemoryVectorStore(),
    new InMemoryGraphStore(),
  ];
  const options = {
    ...ALL,
    embedder: topicEmbedder(),
    vectorStore,
    learnings: { vectorStore: ofLearnings },
    graph: { store },
  };
  const { memory, storage, say, found } = setUp(options, [learnt("llama"), learnt("zebra")]);
  await say("My llama", { userId: "ada2" });
  await found("llama", { userId: "ada2" });
  const everything = async () => [
    await dump(storage),
    await scan(vectorStore),
    await scan(ofLearnings),
    await store.edgesOf("user:ada", "User", 9),
  ];
  const before = await everything();

  await say("My zebra");
  await storage.append("runs/user:ada/r1/", ["zebra"]);
  for (const family of ["scratchpads", "run-keys", "run-attachments"])
    await storage.put(`${family}/user:ada/x/`, "zebra");
  const replica = setUp({ storage: replicaOf(storage), graph: true });
  await replica.memory.remember(
    { kind: "relation", from: "zebra", relation: "eats", to: "grass" },
    { userId },
  );
  for (const search of [found, replica.found]) expect(await search("zebra")).not.toEqual([]);

  await memory.forget({ userId });
  for (const search of [found, replica.found]) expect(await search("zebra")).toEqual([]);
  expect(await everything()).toEqual(before);
});

describe("another process forgets the user at any moment of", () => {
  const work = {
    "a turn and its extraction": async ({ memory }) => {
      const unlock = await memory.lock(session);
      await memory.read({ ...session, query: "zebra" });
      await memory.afterRun({ ...session, messages: exchange("My zebra") });
      await unlock();
    },
    "a search that embeds": ({ found }) => found("zebra"),
    "a correction": async ({ memory }, id) =>
      memory.correct(id, { to: "zebra again" }, { userId }).catch(() => {}),
  };

  test.each(Object.keys(work))("%s, and nothing is left", async (name) => {
    let moments = 0;
    for (let reached = true; reached; moments++) {
      const shared = new InMemoryStorage();
      const vectorStore = new InMemoryVectorStore();
      const options = { ...ALL, embedder: topicEmbedder(), vectorStore, maxMessages: 2 };
      const other = setUp({ ...options, storage: shared });
      await other.say("An old zebra");
      const { id } = await other.memory.remember(
        { kind: "relation", from: "User", relation: "had", to: "zebra" },
        { userId },
      );

      let calls = 0;
      let armed = false;
      reached = false;
      const interrupted = (target) =>
        new Proxy(
          {},
          {
            get: (_object, method) =>
              target[method] &&
              (async (...args) => {
                // A turn that begins after the user was forgotten is new, and is rightly kept.
                armed ||= method === "tail";
                const result =
                  armed && method !== "tail" && calls++ === moments
                    ? await other.memory.forget({ userId })
                    : false;
                reached ||= result;
                return target[method](...args);
              }),
          },
        );
      const answer = ({ output }) => (output ? learnt("zebra") : "About a zebra");
      const worker = setUp(
        { ...options, storage: interrupted(shared), vectorStore: interrupted(vectorStore) },
        [answer, answer],
      );
      await work[name](worker, id);
      await worker.memory.drain();

      if (!reached) continue;
      expect(await dump(shared), `at call ${moments}`).not.toContain("zebra");
      expect(await scan(vectorStore), `at call ${moments}`).toEqual([]);
      expect([await worker.found("zebra"), await other.found("zebra")]).toEqual([[], []]);
    }
    expect(moments).toBeGreaterThan(5);
  });
});

test.each([{ userId }, session])(
  "after forget(%o) while the model is extracting, nothing comes back",
  async (scope) => {
    const [asked, answer] = [gate(), gate()];
    const { memory, storage } = setUp(ALL, [() => asked.open() ?? answer.opened]);
    await memory.afterRun({ ...session, messages: exchange("My zebra") });
    await asked.opened;
    await memory.forget(scope);
    answer.open(learnt("zebra"));
    await memory.drain();
    expect(await dump(storage)).not.toContain("zebra");
  },
);

test("a forgotten user can start again", async () => {
  const { memory, say, found } = setUp();
  await say("My zebra");
  await memory.forget({ userId });
  await say("My llama");
  expect(await found("zebra llama", { topK: 1 })).toEqual(["My llama"]);
});

test.each([{ factId: undefined }, { entityId: "x" }, { factId: "a", sessionId: "s" }, { userId: undefined }])(
  "forget with %o is refused, and does not mean everything",
  async (options) => {
    const { memory, found } = setUp();
    await memory.remember("User keeps bees", { userId });
    await expect(memory.forget({ userId, ...options })).rejects.toMatchObject({ code: "invalid_input" });
    expect(await found("bees")).toHaveLength(1);
  },
);

test("a corrected or deleted memory's words are gone from the storage, the graph's copy too", async () => {
  const { memory, storage } = setUp({ graph: true });
  const plain = setUp({ storage }).memory;
  const link = (to) => memory.remember({ kind: "relation", from: "User", relation: "owns", to }, { userId });
  const [wrong, unwanted] = [await link("zebra"), await link("llama")];
  expect(await memory.correct(wrong.id, { to: "horse" }, { userId })).toMatchObject({
    id: wrong.id,
    content: "User owns horse",
  });
  await expect(memory.correct(wrong.id, { content: "x" }, { userId })).rejects.toThrow(
    "only these fields: from, relation, to",
  );
  const forget = () => plain.forget({ userId, factId: unwanted.id });
  expect([await forget(), await forget()]).toEqual([true, false]);
  expect(await dump(storage)).not.toMatch(/zebra|llama/);
  expect((await link("horse")).id).toBe(wrong.id);
});

test("memories that share a timestamp are paged with no gap or repeat", async () => {
  const { memory } = setUp();
  const ids = await Promise.all(
    Array.from({ length: 25 }, async (_, n) => (await memory.remember(`Fact ${n}`, { userId })).id),
  );
  const seen = [];
  for (let page = { nextCursor: undefined }; seen.length === 0 || page.nextCursor; ) {
    page = await memory.list({ userId, limit: 4, cursor: page.nextCursor });
    seen.push(...page.memories.map(({ id }) => id));
  }
  expect(seen.sort()).toEqual(ids.sort());
});
