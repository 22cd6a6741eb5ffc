import { defineKeyFamily, keyFamilies } from "@keelson/contracts";
import { InMemoryGraphStore, InMemoryStorage, InMemoryVectorStore, MemoryManager } from "@keelson/memory";
import { expect, onTestFinished, test } from "vitest";
import { moveUser, Registry, Runs } from "../src/index.js";
import { calling, gate, setUp, tool } from "./fixtures.js";
import { contentsOf, replicaOf, tracesOf } from "./stored-keys.js";

const ada = { userId: "ada" };
const acme = { userId: "ada", orgId: "acme" };
const HOUR = 3_600_000;
const hello = [{ role: "user", content: "My zebra" }];
const notes = defineKeyFamily({ pattern: "notes/<book>/<owner>/<id>/", kind: "record", holds: "A note" });
const audit = defineKeyFamily({ pattern: "audit/<owner>/", kind: "log", holds: "What happened" });
const totals = defineKeyFamily({ pattern: "totals/<owner>/", kind: "record", holds: "A sum", derived: true });
const tickets = defineKeyFamily({
  pattern: "tickets/<id>/",
  kind: "record",
  holds: "A ticket",
  ownerOf: (ticket) => ticket,
  onMove: (ticket, owner) => ({ ...ticket, ...owner }),
});

function serve(storage, pay = () => "Paid") {
  const tools = [tool("pay", pay, { needsApproval: true })];
  const script = ({ messages }) => (messages.at(-1).role === "tool" ? "Done" : calling("pay"));
  const { agent } = setUp(script, { tools, memory: { storage, graph: false }, registry: false });
  const runs = new Runs({ storage, registry: new Registry([agent]) });
  onTestFinished(() => runs.close());
  return { agent, runs };
}

async function filled() {
  const storage = new InMemoryStorage();
  const memory = new MemoryManager({ storage, graph: true, retentionMs: HOUR });
  for (const owner of [ada, { userId: "ada2" }]) {
    await memory.write(hello, { ...owner, sessionId: "a/b" });
    await memory.remember({ kind: "relation", from: "Ada", relation: "owns", to: "zebra" }, owner);
    for (const book of ["x", "y"]) await storage.put(notes.key(book, owner, "1"), { book }, { ttlMs: HOUR });
    await storage.put(tickets.key(owner.userId), owner);
  }
  await storage.append(audit.key(ada), [1, 2, 3, 4]);
  await storage.trim(audit.key(ada), 3);
  const { agent, runs } = serve(storage);
  const mine = runs.for(ada);
  const waiting = await mine.wait(
    (await mine.start(agent, "Pay", { sessionId: "s", idempotencyKey: "k" })).runId,
  );
  await runs.close();
  return { storage, memory, waiting };
}

/** What `before` should have become. Feeds and the notes for the index are not moved. */
function moved(before) {
  const entries = Object.entries(before).filter(
    ([key]) => !/^(memory-changes|run-notes)\/user:ada\/$/.test(key),
  );
  return {
    ...Object.fromEntries(
      entries.map(([key, value]) => [key.replace("/user:ada/", "/org4:acme:user:ada/"), value]),
    ),
    "tickets/ada/": acme,
  };
}

test("a move takes every family, with its positions and expiries, and leaves other users alone", async () => {
  const { storage } = await filled();
  const before = await contentsOf(storage);
  const expiries = async (owner) => [
    (
      await storage.listLogs(
        keyFamilies()
          .find(({ name }) => name === "sessions")
          .key(owner),
        { limit: 1 },
      )
    )[0].expiresAt,
    (await storage.get(notes.key("y", owner, "1"))).expiresAt,
  ];
  const due = await expiries(ada);

  expect((await moveUser(storage, acme)).moved).toBeGreaterThan(8);
  expect(await contentsOf(storage)).toEqual(moved(before));
  expect(await expiries(acme)).toEqual(due.map((time) => expect.closeTo(time, -3)));
  expect(await moveUser(storage, acme)).toEqual({ moved: 0 });
});

test("a waiting run finishes for its new owner, and is no longer the old one's", async () => {
  const { storage, waiting } = await filled();
  await moveUser(storage, acme);
  const paidBy = [];
  const { agent, runs } = serve(storage, (_args, { userId, orgId }) => paidBy.push({ userId, orgId }));
  const answer = (owner) => runs.for(owner).answer(waiting.runId, waiting.requests[0].id, { approved: true });

  await expect(answer(ada)).rejects.toMatchObject({ code: "not_found" });
  await answer(acme);
  expect((await runs.for(acme).wait(waiting.runId)).status).toBe("completed");
  expect(paidBy).toEqual([acme]);
  expect(await agent.history.entries("s", acme)).toHaveLength(1);
  const again = await runs.for(acme).start(agent, "Pay", { sessionId: "s", idempotencyKey: "k" });
  expect(again.runId).toBe(waiting.runId);
});

test("a move that is cut short at any write can be made again", async () => {
  let failAt = 0;
  for (let failed = true; failed; failAt++) {
    const { storage } = await filled();
    const before = await contentsOf(storage);
    let writes = 0;
    const crashing = replicaOf(storage, (method) => {
      if (/put|delete|append|trim|drop/.test(method) && writes++ >= failAt) throw new Error("Crashed");
    });
    failed = await moveUser(crashing, acme).then(
      () => false,
      (error) => error.message === "Crashed" || Promise.reject(error),
    );
    await moveUser(storage, acme);
    expect(await contentsOf(storage), `at write ${failAt}`).toEqual(moved(before));
  }
  expect(failAt).toBeGreaterThan(20);
});

test("what is written at any moment of a move is not lost", async () => {
  for (let moment = 0, isReached = true; isReached; moment++) {
    const { storage } = await filled();
    let calls = 0;
    isReached = false;
    const busy = replicaOf(storage, async () => {
      if (calls++ !== moment || !(await storage.get(notes.key("x", ada, "1")))) return;
      isReached = true;
      await storage.put(notes.key("x", ada, "1"), "Changed");
    });
    await moveUser(busy, acme).catch((error) => expect(error.message).toMatch(/Nothing is lost/));
    await moveUser(storage, acme);
    if (isReached)
      expect(await tracesOf(storage, "Changed"), `at call ${moment}`).toEqual([notes.key("x", acme, "1")]);
  }
});

test.each([
  [
    "a session",
    (_storage, memory) => memory.write([{ role: "user", content: "Other" }], { ...acme, sessionId: "a/b" }),
    "a%2Fb",
  ],
  ["a record", (storage) => storage.put(notes.key("y", acme, "1"), "Other"), "notes/y/"],
])("a move is refused, and changes nothing, if %s differs in the organisation", async (_name, write, key) => {
  const { storage, memory } = await filled();
  await write(storage, memory);
  const before = await contentsOf(storage);
  await expect(moveUser(storage, acme)).rejects.toMatchObject({
    code: "conflict",
    message: expect.stringContaining(key),
  });
  expect(await contentsOf(storage)).toEqual(before);
});

test("a move is refused while a run is executing, or a turn is open", async () => {
  const { storage, memory, waiting } = await filled();
  const [paying, paid] = [gate(), gate()];
  const runs = serve(storage, () => paying.open() ?? paid.opened).runs.for(ada);
  await runs.answer(waiting.runId, waiting.requests[0].id, { approved: true });
  await paying.opened;
  await expect(moveUser(storage, acme)).rejects.toThrow(
    `Run ${waiting.runId} of "ada" is queued or executing`,
  );
  paid.open("Paid");
  await runs.wait(waiting.runId);

  const unlock = await memory.lock({ ...ada, sessionId: "other" });
  await expect(moveUser(storage, acme)).rejects.toThrow('Work for "ada" is in progress');
  await unlock();
  expect(await tracesOf(storage, "acme")).toEqual([]);
});

test("a process that has both owners cached sees the move, and derived data follows", async () => {
  const storage = new InMemoryStorage();
  const [vectorStore, store] = [new InMemoryVectorStore(), new InMemoryGraphStore()];
  const embed = async (texts) => ({ vectors: texts.map(() => [1, 1]) });
  const embedder = { provider: "test", modelId: "flat", embed };
  const memory = new MemoryManager({ storage: replicaOf(storage), embedder, vectorStore, graph: { store } });
  const found = async (owner) => (await memory.recall("animals", owner)).map(({ content }) => content).sort();
  await memory.remember({ kind: "relation", from: "Ada", relation: "owns", to: "zebra" }, ada);
  await memory.remember("Keeps bees", acme);
  for (const owner of [ada, acme]) {
    await storage.put(totals.key(owner), (await found(owner)).length + Number("orgId" in owner));
  }
  const unlock = await memory.lock({ ...acme, sessionId: "open" });

  await moveUser(storage, { ...acme, vectorStores: [vectorStore], graphStores: [store] });
  await memory.write(hello, { ...acme, sessionId: "open" });
  await unlock();

  expect(await found(ada)).toEqual([]);
  expect(await found(acme)).toEqual(["Ada owns zebra", "Keeps bees", "My zebra"]);
  expect(await vectorStore.query("user:ada", [1, 1], { topK: 1 })).toEqual([]);
  expect(await store.edgesOf("user:ada", "Ada", 9)).toEqual([]);
  expect(await store.edgesOf("org4:acme:user:ada", "Ada", 9)).toHaveLength(1);
  expect(await storage.list(totals.key(), { limit: 9 })).toEqual([]);
});
