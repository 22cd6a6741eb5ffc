import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { applyRetention, moveUser } from "@keelson/core";
import { BufferMemory, eraseDerived, InMemoryStorage, StoredMemory } from "@keelson/memory";
import { SqliteStorage } from "@keelson/memory-sqlite";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { allPages, BACKENDS, keysOf, replica } from "./index-setup.js";
import { folder, run } from "./keelson.js";

const idsOf = ({ sessions }) => sessions.map(({ sessionId }) => sessionId);
const linesOf = ({ messages }) =>
  messages.map(({ role, content, status }) => `${typeof content === "string" ? content : role} ${status}`);
const MEMORIES = {
  "a manager": (storage) => ({ storage }),
  "a stored history": (storage) => new StoredMemory({ storage }),
  "a history with no ids": () => new BufferMemory(),
  "no memory": () => undefined,
};

for (const { name, open, isMissing } of BACKENDS) {
  describe.skipIf(isMissing)(`sessions on ${name}`, () => {
    test("messages keep their ids and the order in which they were sent, with any memory", async () => {
      const shared = await open();
      for (const [id, memory] of Object.entries(MEMORIES)) {
        const { say, approve, sessions } = replica(shared, { memory });
        const waiting = await say(id, "Pay the rent");
        expect(await sessions.get(id), id).toMatchObject({
          title: "Pay the rent",
          name: "clerk",
          status: "input-required",
          createdAt: waiting.createdAt,
          updatedAt: waiting.updatedAt,
        });
        await say(id, "Fail now");
        await say(id, "Hello");
        const before = await sessions.get(id);
        const later = ["Fail now failed", "Hello completed", "Noted. completed"];
        expect(linesOf(before), id).toEqual([
          "Pay the rent input-required",
          "assistant input-required",
          ...later,
        ]);

        await approve(waiting);
        const after = await sessions.get(id);
        const paid = ["Pay the rent", "assistant", "tool", "Done."].map((line) => `${line} completed`);
        expect(linesOf(after), id).toEqual([...paid, ...later]);
        expect(after).toMatchObject({ title: "Pay the rent", createdAt: waiting.createdAt });
        expect(after.messages.slice(0, 4)).toMatchObject(
          [0, 1, 2, 3].map((n) => ({ id: `${waiting.runId}:${n}`, runId: waiting.runId })),
        );
        expect(after.messages.toSpliced(2, 2).map(({ id }) => id)).toEqual(
          before.messages.map(({ id }) => id),
        );
      }
    });

    test("search finds words in titles and messages, in any case and script, for their owner alone", async () => {
      const shared = await open();
      const [{ say, runs, sessions: near }, { sessions, costOf }] = [replica(shared), replica(shared)];
      await say("de", "Hello");
      await say("de", "Die GRÖSSE der Straße");
      await say("ru", "Привет, МОСКВА");
      await say("ja", "東京の天気はどうですか");
      await say("waits", "Pay the plumber");
      await say("failed", "Fail to be or not");
      await say("theirs", "The plumber", runs.for("bob"));
      await say("org", "The plumber", runs.for({ userId: "ada", orgId: "acme" }));
      await say("nobody", "The plumber", runs.for(undefined));
      const find = async (query) => idsOf(await sessions.list({ query }));
      const queries = [
        "größe hello",
        "москва",
        "天気",
        "PLUMBERS",
        "to be",
        "plumber москва",
        "?!",
        "Lisbon",
      ];
      const found = [];
      for (const query of queries) found.push(await find(query));
      expect(found).toEqual([["de"], ["ru"], ["ja"], ["waits"], ["failed"], [], [], []]);

      await near.rename("ru", "Trip to\n Lisbon ");
      await say("ja", "And Lisbon?");
      expect(await find("lisbon")).toEqual(["ja", "ru"]);
      expect(await runs.for(undefined).sessions.list({ query: "plumber" })).toEqual({ sessions: [] });
      await near.delete("ja");
      expect(await find("lisbon")).toEqual(["ru"]);

      const few = await costOf(() => find("absent"));
      for (let n = 0; n < 15; n++) await say(`more${n}`, "Hello");
      await find("absent");
      expect((await costOf(() => find("absent"))).calls).toBeLessThanOrEqual(few.calls);
    });

    test("a title outlasts the index and a move, and goes with its session or user", async () => {
      const shared = await open();
      const { say, sessions, runs, agent } = replica(shared);
      await say("a/b%", "Hello");
      await say("other", "Pay up");
      expect(await sessions.rename("a/b%", "Mine")).toMatchObject({ sessionId: "a/b%", title: "Mine" });
      await sessions.rename("other", "Gone");
      await expect(runs.for("bob").sessions.rename("other", "His")).rejects.toMatchObject({
        code: "not_found",
      });
      for (const title of ["", " \n", "x".repeat(201), 7])
        await expect(sessions.rename("other", title)).rejects.toThrow("1 to 200 characters");
      await sessions.delete("other");
      expect(await keysOf(shared, "/other/")).toEqual([]);
      await eraseDerived(shared);
      expect((await sessions.list()).sessions).toMatchObject([{ title: "Mine" }]);

      const user = { userId: "ada", orgId: "acme" };
      await say("first", "Hello", runs.for(user));
      await runs.for(user).sessions.list();
      await moveUser(shared, user);
      expect((await runs.for(user).sessions.list()).sessions).toMatchObject([
        { title: "Hello" },
        { title: "Mine" },
      ]);
      expect([await sessions.list(), (await runs.for(user).list()).total]).toEqual([{ sessions: [] }, 2]);
      await agent.memory.forget(user);
      expect(await keysOf(shared, ":ada")).toEqual([]);
    });
  });
}

test("a message has one id on every page, in the export and in recall, and after a restart", async () => {
  const shared = new InMemoryStorage();
  const { say, approve, agent } = replica(shared);
  const waiting = await say("s", "Pay the zookeeper");
  for (let n = 0; n < 60; n++) await say("s", n === 48 ? "Fail" : `Turn ${n}`);
  await approve(waiting);
  const { sessions } = replica(shared);
  const messages = await allPages((cursor) => sessions.get("s", { cursor }), "messages");
  const said = messages.filter(({ role }) => role === "user").map(({ content }) => content);
  expect(said).toEqual([
    "Pay the zookeeper",
    ...Array.from({ length: 60 }, (_, n) => (n === 48 ? "Fail" : `Turn ${n}`)),
  ]);
  const exported = (await agent.memory.export({ userId: "ada" })).sessions[0].messages.map(({ id }) => id);
  expect(exported.sort()).toEqual(
    messages.filter(({ status }) => status === "completed").map(({ id }) => id),
  );
  expect((await agent.memory.recall("zookeeper", { userId: "ada" }))[0].id).toBe(messages[0].id);
});

test.each([0, 60])(
  "sessions that were written with no run are listed and found, beside %i others",
  async (others) => {
    const { say, sessions, agent } = replica(new InMemoryStorage());
    for (let n = 0; n < others; n++) await say(`s${n}`, "Hello");
    await sessions.list();
    const messages = [{ id: "m1", role: "user", content: "An old walrus", createdAt: "2020-01-01" }];
    await agent.memory.importTranscript({ userId: "ada", sessionId: "imported", messages });
    await new Promise((resolve) => setTimeout(resolve, 20));
    await agent.run("A direct walrus", { userId: "ada", sessionId: "direct" });
    const rest = { kind: "agent", name: "clerk", status: "completed" };
    expect((await sessions.list({ limit: 2 })).sessions).toMatchObject([
      { sessionId: "direct", title: "A direct walrus", ...rest },
      { sessionId: "imported", title: "An old walrus", createdAt: Date.UTC(2020, 0, 1), ...rest },
    ]);
    await say("imported", "More");
    expect(idsOf(await sessions.list({ query: "walrus" }))).toEqual(["imported", "direct"]);
    expect(await sessions.get("imported")).toMatchObject({
      title: "An old walrus",
      messages: [{ id: "m1" }, { content: "More" }, {}],
    });
    await agent.memory.forget({ userId: "ada", sessionId: "direct" });
    expect(idsOf(await sessions.list({ query: "walrus" }))).toEqual(["imported"]);
  },
);

test("messages that were forgotten do not come back from their runs", async () => {
  const { say, sessions, agent } = replica(new InMemoryStorage());
  await say("s", "Hello");
  await say("s", "My secret");
  expect(idsOf(await sessions.list({ query: "secret" }))).toEqual(["s"]);
  await agent.memory.forget({ userId: "ada", sessionId: "s" });
  expect([(await sessions.get("s")).messages, idsOf(await sessions.list({ query: "secret" }))]).toEqual([
    [],
    [],
  ]);
});

test("a session that was forgotten and used again takes its title from what is left", async () => {
  const { say, sessions, agent } = replica(new InMemoryStorage());
  await say("s", "My secret");
  await agent.memory.forget({ userId: "ada", sessionId: "s" });
  await say("s", "Hello");
  expect((await sessions.list()).sessions).toMatchObject([{ title: "Hello" }]);
});

test("an accent neither splits a word nor hides a short one", async () => {
  const { say, sessions } = replica(new InMemoryStorage());
  await say("s", "Mañana à Zürich, Straße");
  const found = [];
  for (const query of ["Ana", "rich", "stra", "à", "zurich"])
    found.push(idsOf(await sessions.list({ query })));
  expect(found).toEqual([[], [], [], ["s"], ["s"]]);
});

test("a title must show something, and keeps no control character", async () => {
  const { say, sessions } = replica(new InMemoryStorage());
  await say("s", "Hello");
  for (const title of ["\0", "\u200b \u200b"])
    await expect(sessions.rename("s", title)).rejects.toMatchObject({ code: "invalid_input" });
  expect((await sessions.rename("s", "Our\0trip 👩‍👧")).title).toBe("Our trip 👩‍👧");
});

describe("retention", () => {
  const HOUR = 3_600_000;
  function later(hours) {
    vi.setSystemTime(Date.now() + hours * HOUR);
    onTestFinished(() => vi.useRealTimers());
  }

  test.each([
    ["history", 10, 1],
    ["runs", 1, 10],
  ])(
    "a session and its title last as long as its %s, and leave nothing",
    async (_, sessionHours, runHours) => {
      const shared = new InMemoryStorage();
      const memory = (storage) => new StoredMemory({ storage, retentionMs: sessionHours * HOUR });
      const { say, sessions, mine } = replica(shared, { memory, retentionMs: runHours * HOUR });
      await say("s", "Hello");
      await sessions.rename("s", "Kept");
      later(8);
      await say("s", "Again");
      await sessions.list();
      later(8);
      expect((await sessions.list()).sessions).toMatchObject([{ title: "Kept", name: "clerk" }]);
      expect((await mine.list()).total).toBe(runHours === 10 ? 1 : 0);
      later(3);
      expect(await keysOf(shared, ":ada")).toEqual([]);
    },
  );

  test("a changed setting reaches the lists, and keeps a title while the runs stay", async () => {
    const shared = new InMemoryStorage();
    const { say, sessions, mine } = replica(shared);
    for (let n = 0; n < 60; n++) await say(`s${n}`, "Hello");
    await sessions.rename("s59", "Kept");
    await applyRetention(shared, { sessionsMs: HOUR });
    later(2);
    expect((await sessions.list()).sessions[0].title).toBe("Kept");
    await applyRetention(shared, { sessionsMs: HOUR, runsMs: 3 * HOUR });
    later(2);
    expect([await mine.list(), await sessions.list()]).toMatchObject([{ total: 0 }, { sessions: [] }]);
  });
});

test.each([
  ["a rename", ({ sessions }) => sessions.rename("s", "Secret")],
  ["a first list", ({ sessions }) => sessions.list()],
  ["a cancel", ({ mine }, { runId }) => mine.cancel(runId)],
])("nothing of %s outlives a forget that comes before any one of its storage calls", async (_, work) => {
  for (let moment = 0, isReached = true; isReached; moment++) {
    const shared = new InMemoryStorage();
    const first = replica(shared);
    await first.say("s", "Hello");
    const waiting = await first.say("s", "Pay");
    await first.runs.close();
    let calls = 0;
    isReached = false;
    const watch = async () => {
      if (calls++ !== moment) return;
      isReached = true;
      await first.agent.memory.forget({ userId: "ada" });
    };
    const second = replica(shared, { watch });
    await work(second, waiting).catch((error) => expect(error.code).toBe("not_found"));
    await second.runs.close();
    if (isReached) expect(await keysOf(shared, ":ada"), `at call ${moment}`).toEqual([]);
  }
});

test("turns that never waited read as the model had them, whatever the replicas' clocks say", async () => {
  const { say, sessions } = replica(new InMemoryStorage());
  await say("s", "First");
  onTestFinished(() => vi.useRealTimers());
  vi.setSystemTime(Date.now() - 20_000);
  await say("s", "Second");
  expect((await sessions.get("s")).messages.map(({ content }) => content)).toEqual([
    "First",
    "Noted.",
    "Second",
    "Noted.",
  ]);
});

test("a session whose run died with its process, and cannot be recovered, is listed as failed", async () => {
  const shared = new InMemoryStorage();
  const event = { type: "run.queued", kind: "agent", name: "clerk", sessionId: "s", input: "Hello" };
  await shared.append("runs/user:ada/r/", [{ v: 1, event, at: Date.now(), worker: "dead" }]);
  expect((await replica(shared).sessions.list()).sessions).toMatchObject([
    { title: "Hello", status: "failed" },
  ]);
});

test("deleting all runs leaves no title or index, and an expired run's words are not found", async () => {
  const shared = new InMemoryStorage();
  const { say, sessions, mine } = replica(shared, { memory: () => undefined, retentionMs: 60_000 });
  onTestFinished(() => vi.useRealTimers());
  await say("s", "A walrus");
  vi.setSystemTime(Date.now() + 40_000);
  await say("s", "Hello");
  expect(idsOf(await sessions.list({ query: "walrus" }))).toEqual(["s"]);
  vi.setSystemTime(Date.now() + 40_000);
  expect([idsOf(await sessions.list({ query: "walrus" })), (await sessions.get("s")).title]).toEqual([
    [],
    "Hello",
  ]);
  await sessions.rename("s", "Mine");
  await mine.deleteAll();
  expect(await keysOf(shared, ":ada")).toEqual([]);
});

test("an import brings titles, and reaches an index that was built before it", async () => {
  const [from, to] = [folder(), folder()].map((cwd) => {
    const storage = new SqliteStorage(join(cwd, "keelson.db"));
    onTestFinished(() => storage.close());
    return { cwd, ...replica(storage) };
  });
  await from.say("old", "Hello");
  await from.sessions.rename("old", "Brought along");
  for (let n = 0; n < 60; n++) await to.say(`s${n}`, "Hello");
  await to.sessions.list();

  writeFileSync(join(to.cwd, "all.jsonl"), (await run(["export"], { cwd: from.cwd })).stdout);
  expect((await run(["import", "all.jsonl"], { cwd: to.cwd })).code).toBe(0);
  expect((await to.mine.list()).total).toBe(61);
  expect((await to.sessions.list({ query: "brought" })).sessions).toMatchObject([{ title: "Brought along" }]);
});

test("a turn shows, or stays forgotten, whatever memory its agent has by now", async () => {
  const shared = new InMemoryStorage();
  const [remembering, plain] = [replica(shared), replica(shared, { memory: MEMORIES["no memory"] })];
  await plain.say("kept", "Hello");
  expect(linesOf(await remembering.sessions.get("kept"))).toEqual(["Hello completed", "Noted. completed"]);
  await remembering.say("gone", "Hello");
  await new StoredMemory({ storage: shared }).clear("gone", { userId: "ada" });
  expect(linesOf(await plain.sessions.get("gone"))).toEqual([]);
});

test("a turn with no run moves its session up the list, though its runs have not been listed yet", async () => {
  const { say, sessions, agent } = replica(new InMemoryStorage());
  for (const id of ["s", "t"]) await say(id, "Hello");
  await agent.run("Hello", { userId: "ada", sessionId: "s" });
  expect(idsOf(await sessions.list())).toEqual(["s", "t"]);
});
