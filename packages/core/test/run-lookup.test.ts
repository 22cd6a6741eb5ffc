import { InMemoryStorage } from "@keelson/memory";
import { describe, expect, test } from "vitest";
import { KeelsonError, Runs } from "../src/index.js";
import { calling, collect, never, setUp, tool } from "./fixtures.js";

const finish = async (runs, ...args) => runs.wait((await runs.start(...args)).runId);
const nextMillisecond = () => new Promise((resolve) => setTimeout(resolve, 2));

describe("an idempotency key", () => {
  test("gives one run to many who send it at once, from several processes", async () => {
    const storage = new InMemoryStorage();
    const { agent, model } = setUp(() => "Once");
    const processes = [new Runs({ storage }).for("u"), new Runs({ storage }).for("u")];
    const ended = await Promise.all(
      [0, 1, 0, 1, 0, 1].map((index) => finish(processes[index], agent, "go", { idempotencyKey: "k" })),
    );
    expect(new Set(ended.map(({ runId, sessionId, text }) => runId + sessionId + text)).size).toBe(1);
    expect(model.requests).toHaveLength(1);
  });

  test("is refused with a different request, and means nothing to another owner", async () => {
    const runs = new Runs();
    const { agent } = setUp(() => "ok");
    const first = await finish(runs.for("a"), agent, "go", { idempotencyKey: "k" });
    await expect(runs.for("a").start(agent, "stop", { idempotencyKey: "k" })).rejects.toMatchObject({
      code: "conflict",
    });
    expect((await finish(runs.for("b"), agent, "go", { idempotencyKey: "k" })).runId).not.toBe(first.runId);
    for (const input of ["one", "two"])
      expect(await finish(runs.for(undefined), agent, input, { idempotencyKey: "k" })).toMatchObject({
        input,
      });
  });

  test("whose run was never stored starts it on the next try", async () => {
    const storage = new InMemoryStorage();
    const append = storage.append.bind(storage);
    storage.append = () => Promise.reject(new KeelsonError("storage_unavailable", "down"));
    const runs = new Runs({ storage }).for("u");
    const { agent } = setUp(["At last"]);
    await expect(runs.start(agent, "go", { idempotencyKey: "k" })).rejects.toThrow("down");
    storage.append = append;
    expect(await finish(runs, agent, "go", { idempotencyKey: "k" })).toMatchObject({ text: "At last" });
  });
});

describe("a listing", () => {
  test("pages newest first, and filters by session, status and time of update", async () => {
    const all = new Runs({ onError() {} });
    const runs = all.for("u");
    const quick = setUp(() => "ok").agent;
    const asks = setUp([calling("pay"), "paid"], {
      tools: [tool("pay", () => 1, { needsApproval: true })],
    }).agent;
    const made = [];
    for (const [agent, sessionId] of [
      [asks, "a"],
      [quick, "b"],
      [quick, "b"],
      [quick, "c"],
    ]) {
      made.push(await finish(runs, agent, "go", { sessionId }));
      await nextMillisecond();
    }
    await finish(all.for("other"), quick, "go", { sessionId: "b" });
    const order = async (options) =>
      (await runs.list(options)).runs.map((run) => made.findIndex(({ runId }) => runId === run.runId));

    const page = await runs.list({ limit: 3 });
    expect(page).toMatchObject({ total: 4, runs: made.slice(1).reverse() });
    expect(await runs.list({ limit: 3, cursor: page.nextCursor })).toEqual({ total: 4, runs: [made[0]] });
    expect(await order({ sessionId: "b" })).toEqual([2, 1]);
    expect(await order({ status: "input-required" })).toEqual([0]);
    const { updatedAt } = await runs.cancel(made[0].runId);
    expect(await order({ orderBy: "updatedAt" })).toEqual([0, 3, 2, 1]);
    expect(await order({ updatedSince: updatedAt })).toEqual([0]);
    await expect(runs.list({ cursor: "x" })).rejects.toThrow("cursor");
    await expect(runs.list({ limit: 101 })).rejects.toThrow("1 to 100");
  });

  test("shows a caller with no identity only a session that they name", async () => {
    const runs = new Runs().for(undefined);
    await finish(runs, setUp(["ok"]).agent, "go", { sessionId: "s" });
    expect((await runs.list()).total).toBe(0);
    expect((await runs.list({ sessionId: "s" })).total).toBe(1);
  });
});

test("an observer hears each stored event once, in the process that stored it, and cannot harm the run", async () => {
  const storage = new InMemoryStorage();
  const [here, there] = [new Runs({ storage }), new Runs({ storage })];
  const heard = { here: [], there: [] };
  here.observe(() => Promise.reject(new Error("faulty")));
  here.observe((event) => heard.here.push(event));
  there.observe((event, run) => heard.there.push({ type: event.type, ...run }));
  const { agent } = setUp([calling("pay")], { tools: [tool("pay", never, { needsApproval: true })] });
  const { runId } = await finish(here.for("u"), agent, "go", { sessionId: "s" });
  await there.for("u").cancel(runId);

  expect(heard.here).toEqual((await collect(here.for("u").events(runId))).slice(0, -1));
  expect(heard.there).toEqual([
    { type: "run.canceled", runId, sessionId: "s", userId: "u", kind: "agent", name: "test" },
  ]);
});

test("a run's attachments are deleted with it", async () => {
  const storage = new InMemoryStorage();
  const runs = new Runs({ storage }).for("u");
  const { runId } = await finish(runs, setUp(["ok"]).agent, "go", { sessionId: "s" });
  await runs.attachments(runId).put("a/b", { v: 1 }, { ttlMs: 60_000 });
  expect(await runs.attachments(runId).list()).toMatchObject([{ key: "a/b", value: { v: 1 } }]);
  await runs.deleteSession("s");
  expect(await storage.list("run-attachments/", { limit: 1 })).toEqual([]);
});
