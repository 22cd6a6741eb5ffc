import { defineKeyFamily } from "@keelson/contracts";
import { InMemoryStorage, MemoryManager, StoredMemory } from "@keelson/memory";
import { scriptedModel } from "@keelson/testing";
import { describe, expect, onTestFinished, test } from "vitest";
import { Agent, Registry, Runs, Team, Workflow } from "../src/index.js";
import { calling, gate, tool } from "./fixtures.js";
import { replicaOf, tracesOf } from "./stored-keys.js";

const zelda = { userId: "zelda", orgId: "acme" };
const forget = (storage) => new MemoryManager({ storage }).forget(zelda);
const agentOf = (name, first, options = {}) => {
  const model = scriptedModel(({ messages }) => (messages.at(-1).role === "tool" ? "Done" : first));
  return new Agent({ name, model, registry: false, ...options });
};
const REMEMBER = { toolCalls: [{ name: "remember", args: { fact: "Keeps bees" } }] };
const keeper = (storage) =>
  agentOf("keeper", REMEMBER, { memory: { storage, tools: true, summaries: false } });
const workflow = (name, ...steps) => new Workflow({ name, steps, registry: false });
const team = (member, options = {}) =>
  new Team({ name: "team", mode: "handoff", members: [member], registry: false, ...options });

/** Each has `wait` awaited after it has begun, and before anything in it remembers. */
const PARENTS = {
  "a workflow with no memory": (storage, wait) =>
    workflow("flow", { name: "wait", run: wait }, { name: "keep", agent: keeper(storage) }),
  "a team in a workflow": (storage, wait) =>
    workflow("flow", { name: "wait", run: wait }, { name: "keep", agent: team(keeper(storage)) }),
  "a team whose memory is on another storage": (storage, wait) =>
    team(PARENTS["a workflow with no memory"](storage, wait), { memory: { storage: new InMemoryStorage() } }),
  "a team with a plain provider": (storage, wait) =>
    team(PARENTS["a workflow with no memory"](storage, wait), { memory: new StoredMemory({ storage }) }),
  "a team with a manager, whose member hides it": (storage, wait) => {
    const inner = keeper(storage);
    async function* stream(input, context) {
      await wait();
      yield* inner.stream(input, context);
    }
    return team({ kind: "agent", name: "wrapper", stream }, { memory: { storage, summaries: false } });
  },
  "an agent that has it as a tool": (storage, wait) => {
    const steps = [
      calling("wait"),
      { toolCalls: [{ name: "ask_keeper", args: { input: "Keep it" } }] },
      "Done",
    ];
    const tools = [tool("wait", wait), keeper(storage)];
    return new Agent({ name: "outer", model: scriptedModel(steps), tools, registry: false });
  },
  "an agent that has only its tools": (storage, wait) => {
    const tools = [tool("wait", wait), ...new MemoryManager({ storage, tools: true }).tools];
    return new Agent({
      name: "outer",
      model: scriptedModel([calling("wait"), REMEMBER, "Done"]),
      tools,
      registry: false,
    });
  },
};

describe.each(Object.entries(PARENTS))("a member's remember, under %s,", (_name, create) => {
  test("is kept", async () => {
    const storage = new InMemoryStorage();
    await create(storage, () => {}).run("Hello", zelda);
    expect(await tracesOf(storage, "bees")).toContainEqual(
      expect.stringMatching(/^memories\/org4:acme:user:zelda\//),
    );
  });

  test("leaves nothing once another process has forgotten the user", async () => {
    const storage = new InMemoryStorage();
    await create(replicaOf(storage), () => forget(storage).then(() => {})).run("Hello", zelda);
    expect(await tracesOf(storage, "zelda")).toEqual([]);
  });
});

test("a run that begins after the forget remembers, while an older one on the session does not", async () => {
  const storage = new InMemoryStorage();
  const [waiting, go] = [gate(), gate()];
  const older = PARENTS["a workflow with no memory"](storage, () => waiting.open() ?? go.opened);
  const running = older.run("Hello", { ...zelda, sessionId: "s" });
  await waiting.opened;
  await forget(storage);
  await team(keeper(storage)).run("Hello", { ...zelda, sessionId: "s" });
  const memory = new MemoryManager({ storage });
  const before = await memory.list(zelda);
  go.open();
  await running;
  expect(before.memories).toHaveLength(1);
  expect(await memory.list(zelda)).toEqual(before);
});

test("a resumed run's member leaves nothing, though the runs are on another storage", async () => {
  const storage = new InMemoryStorage();
  const asking = agentOf("asking", calling("pay"), {
    tools: [tool("pay", () => "Paid", { needsApproval: true })],
  });
  const flow = workflow(
    "flow",
    { name: "ask", agent: asking },
    { name: "wait", run: () => forget(storage).then(() => {}) },
    { name: "keep", agent: keeper(replicaOf(storage)) },
  );
  const runs = new Runs({ registry: new Registry([flow]) }).for(zelda);
  const { runId, requests } = await runs.wait((await runs.start(flow, "Hello")).runId);
  await runs.answer(runId, requests[0].id, { approved: true });
  expect((await runs.wait(runId)).status).toBe("completed");
  expect(await tracesOf(storage, "zelda")).toEqual([]);
});

describe("a tool's own key family", () => {
  const drafts = defineKeyFamily({ pattern: "drafts/<owner>/<session>/", kind: "record", holds: "A draft" });
  const orders = defineKeyFamily({ pattern: "orders/<owner>/<id>/", kind: "record", holds: "An order" });

  test.each([
    ["a manager", (storage) => ({ storage })],
    ["a plain provider", (storage) => new StoredMemory({ storage })],
  ])("is erased again with the session, under %s", async (_name, memoryOn) => {
    const storage = new InMemoryStorage();
    const write = tool("write", async (_args, context) => {
      await forget(storage);
      await storage.put(drafts.key(context, context.sessionId), "Dear all");
    });
    await agentOf("writer", calling("write"), { tools: [write], memory: memoryOn(replicaOf(storage)) }).run(
      "Hi",
      zelda,
    );
    expect(await tracesOf(storage, "zelda")).toEqual([]);
  });

  test.each([true, false])("can ask whether the user was forgotten: %s", async (isForgotten) => {
    const storage = new InMemoryStorage();
    const memory = new MemoryManager({ storage });
    const write = tool("write", async (_args, context) => {
      if (isForgotten) await forget(storage);
      await storage.put(orders.key(context, "1"), "Honey");
      if (await memory.wasForgotten(context)) await storage.delete(orders.key(context, "1"));
    });
    await agentOf("writer", calling("write"), { tools: [write], memory }).run("Hi", zelda);
    expect(await tracesOf(storage, "Honey")).toHaveLength(isForgotten ? 0 : 1);
  });
});

describe("another process forgets the user at any moment after runs were accepted, and nothing is left of", () => {
  const approving = (memory) =>
    agentOf("payer", calling("pay"), { memory, tools: [tool("pay", () => "Paid", { needsApproval: true })] });
  const RUNNABLES = {
    "an agent that remembers": keeper,
    "an agent with a plain provider that waits for approval": (storage) =>
      approving(new StoredMemory({ storage })),
    "a workflow that waits, and then has a member remember": (storage) =>
      workflow(
        "flow",
        { name: "ask", agent: approving(undefined) },
        { name: "keep", agent: keeper(storage) },
      ),
  };
  const cases = Object.keys(RUNNABLES).flatMap((name) => [
    [name, true, false],
    [name, false, false],
    [name, true, true],
  ]);

  test.each(cases)("%s (recover: %s, while the runs go on: %s)", async (name, recover, overlaps) => {
    let moments = 0;
    for (let isReached = true; isReached; moments++) {
      const shared = new InMemoryStorage();
      const accepted = gate();
      let calls = 0;
      let forgetting: Promise<unknown> | undefined;
      const storage = replicaOf(shared, async (method, key) => {
        // The first run is held at its second event, so that the other is accepted while it is open.
        if (method === "append" && key.startsWith("runs/") && (await shared.tail(key, 1)).length > 0)
          await accepted.opened;
        if (isArmed && calls++ === moments) forgetting = forget(shared);
        if (!overlaps) await forgetting;
      });
      let isArmed = false;
      const runnable = RUNNABLES[name](storage);
      const all = new Runs({ storage, recover, registry: new Registry([runnable]) });
      onTestFinished(() => all.close());
      const runs = all.for(zelda);
      const started = [];
      for (const idempotencyKey of ["one", "two"])
        started.push(await runs.start(runnable, "Hello", { sessionId: "s", idempotencyKey }));
      isArmed = true;
      accepted.open();

      for (const { runId } of started) {
        await runs.attachments(runId).put("webhook", { v: 1 }, { ttlMs: 60_000 });
        const finish = async () => {
          const { requests } = await runs.wait(runId);
          if (requests?.[0]) await runs.answer(runId, requests[0].id, { approved: true });
          await runs.wait(runId);
        };
        await finish().catch((error) => expect(error.code).toBe("not_found"));
      }
      await all.close();
      await runnable.memory?.drain();
      await forgetting;

      isReached = forgetting !== undefined;
      if (isReached) expect(await tracesOf(shared, "zelda"), `at call ${moments}`).toEqual([]);
    }
    expect(moments).toBeGreaterThan(20);
  });
});
