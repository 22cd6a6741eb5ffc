import { textOf } from "@keelson/contracts";
import { scriptedModel } from "@keelson/testing";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { Agent, KeelsonError, Team, Workflow } from "../src/index.js";
import { cluster, until } from "./crashes.js";
import { calling, collect, gate, never, roles, tool } from "./fixtures.js";

const types = (events) => events.map(({ type }) => type);
const resultsIn = (messages) => messages.flatMap(({ role, content }) => (role === "tool" ? content : []));
/** Calls each of `names` in a step of its own, and then repeats what they gave. */
const stepping = (...names) =>
  scriptedModel(({ messages }) => {
    const results = resultsIn(messages.slice(messages.findLastIndex(({ role }) => role === "user")));
    return names[results.length]
      ? calling(names[results.length])
      : results.map(({ content }) => content).join(" | ") || "Hi";
  });
/** It hangs on its first call. */
const hangsOnce = (result = "done") =>
  vi
    .fn()
    .mockImplementationOnce(never)
    .mockImplementation(() => result);

const paying =
  (execute, toolOptions = {}, options = {}) =>
  (setup) =>
    new Agent({
      name: "a",
      model: stepping("pay"),
      tools: [tool("pay", execute, toolOptions)],
      ...options,
      ...setup,
    });

/** The clock goes on from there. */
function skipAhead(ms) {
  const { now } = Date;
  Date.now = () => now() + ms;
  onTestFinished(() => void Object.assign(Date, { now }));
}

/** A second look for a run's agent shows that the first, which missed it, left the run as it was. */
async function lookedTwiceIn(registry) {
  const get = vi.spyOn(registry, "get");
  await vi.waitUntil(() => get.mock.calls.length >= 2, { timeout: 10_000, interval: 5 });
}

async function crashIn(execute, build) {
  const { boot, shared } = cluster(build);
  const first = boot();
  const runId = await first.start();
  await vi.waitUntil(() => execute.mock.calls.length > 0, { interval: 5 });
  first.freeze();
  return { first, next: boot(), boot, runId, shared };
}

describe("wherever its process dies, a run ends, with nothing finished repeated", () => {
  const agent = (model, tools, setup, name = "agent") => new Agent({ name, model, tools, ...setup });
  const KINDS = {
    agent: (models, tools, setup) => agent(models.worker, tools, setup),
    team: (models, tools, setup) =>
      new Team({
        name: "team",
        mode: "route",
        model: models.leader,
        members: [agent(models.worker, tools, { registry: false })],
        ...setup,
      }),
    workflow: (models, tools, setup) =>
      new Workflow({
        name: "workflow",
        steps: [
          { name: "count", run: () => ({ count: 1 }) },
          {
            name: "both",
            parallel: [
              { name: "read", tool: tools[0], args: () => ({}) },
              { name: "ask", agent: agent(models.worker, tools, { registry: false }) },
            ],
          },
        ],
        ...setup,
      }),
  };

  test.each(Object.keys(KINDS))("%s", async (kind) => {
    async function dieAfter(appends) {
      const [read, pay] = [vi.fn(() => "read"), vi.fn(() => "paid")];
      const tools = [tool("read", read, { idempotent: true }), tool("pay", pay)];
      const models = {
        worker: stepping("read", "pay"),
        leader: scriptedModel(() => calling("transfer_to_agent")),
      };
      const { boot, shared } = cluster((setup) => KINDS[kind](models, tools, setup));
      const first = boot();
      const runId = await first.start();
      first.freezeAfterAppends(appends);
      await vi.waitUntil(() => first.isFrozen() || first.all.inFlight === 0, {
        timeout: 10_000,
        interval: 2,
      });
      if (!first.isFrozen()) return false;
      const next = boot();
      const events = await collect(next.runs.events(runId));
      const inner = events.map((event) => (event.type === "child.event" ? event.event : event));
      const { text, status } = await next.runs.get(runId);
      expect(status).toBe("completed");
      expect(text).toMatch(
        pay.mock.calls.length === 1 ? /read \| (paid|The call was interrupted)/ : /outcome is unknown/,
      );
      expect(pay.mock.calls.length).toBeLessThanOrEqual(1);
      expect(inner.filter(({ type }) => type === "step.completed")).toHaveLength(kind === "team" ? 4 : 3);
      expect(models.worker.requests.length).toBeLessThanOrEqual(4);
      const history = await next.history();
      expect([history.filter(({ role }) => role === "user").length, textOf(history.at(-1).content)]).toEqual([
        1,
        text,
      ]);
      await vi.waitFor(async () => expect(await shared.list("open-runs/", { limit: 1 })).toEqual([]));
      return true;
    }
    const crashed = await Promise.all(Array.from({ length: 30 }, (_, index) => dieAfter(index + 1)));
    expect([crashed.filter(Boolean).length > 8, crashed.at(-1)]).toEqual([true, false]);
  });
});

describe("a tool whose outcome is unknown", () => {
  test("is not run again, and the model is told", async () => {
    const pay = hangsOnce();
    const { next, runId } = await crashIn(pay, paying(pay));
    expect((await next.runs.wait(runId)).text).toContain("Its outcome is unknown");
    expect(pay).toHaveBeenCalledOnce();
  });

  test("is run again if it is idempotent, under the same key", async () => {
    const pay = hangsOnce();
    const { next, runId } = await crashIn(pay, paying(pay, { idempotent: true }));
    expect((await next.runs.wait(runId)).text).toBe("done");
    await next.runs.wait(await next.start());
    const [before, again, other] = pay.mock.calls.map(([, { idempotencyKey }]) => idempotencyKey);
    expect([again, other === before]).toEqual([before, false]);
  });

  test("may be put to a person, who is asked anew after a second crash", async () => {
    const pay = vi.fn(never);
    const { next, boot, runId } = await crashIn(pay, paying(pay, {}, { onUnknownOutcome: "ask" }));
    const [request] = (await next.runs.wait(runId)).requests;
    expect(request).toMatchObject({ kind: "approval", tool: "pay", isRepeat: true });
    await next.runs.answer(runId, request.id, { approved: true });
    await vi.waitUntil(() => pay.mock.calls.length === 2);
    next.freeze();
    const { runs } = boot();
    await runs.answer(runId, (await runs.wait(runId)).requests[0].id, {
      approved: false,
      reason: "It went through.",
    });
    expect((await runs.wait(runId)).text).toMatch(/unknown.*chose not to repeat it.*It went through/);
    expect(pay).toHaveBeenCalledTimes(2);
  });

  test.each([
    [
      "a tool step fails, whatever its retries",
      (run) => ({ tool: tool("pay", run), args: () => ({}) }),
      {},
      "failed",
      1,
    ],
    [
      "a tool step may ask",
      (run) => ({ tool: tool("pay", run), args: () => ({}) }),
      { onUnknownOutcome: "ask" },
      "input-required",
      1,
    ],
    ["a function runs again", (run) => ({ run }), {}, "completed", 2],
    ["a function may opt out", (run) => ({ run, idempotent: false }), {}, "failed", 1],
  ])("in a workflow: %s", async (_name, step, options, status, calls) => {
    const act = hangsOnce({});
    const retry = { maxRetries: 3, backoffMs: 1 };
    const { next, runId } = await crashIn(
      act,
      (setup) =>
        new Workflow({ name: "w", steps: [{ name: "act", ...step(act) }], retry, ...options, ...setup }),
    );
    expect([(await next.runs.wait(runId)).status, act.mock.calls.length]).toEqual([status, calls]);
    expect(
      new Set(act.mock.calls.map(([, { idempotencyKey }]) => idempotencyKey.length + idempotencyKey)).size,
    ).toBe(1);
  });
});

test.each([
  ["an agent's", (agent) => agent, (event) => event],
  [
    "a member's",
    (agent, setup) => new Workflow({ name: "w", steps: [{ name: "ask", agent }], ...setup }),
    (event) => event.event ?? {},
  ],
])("readers are told when %s half-written answer starts again", async (_name, wrap, unwrap) => {
  const stalls = {
    ...scriptedModel([]),
    async *stream() {
      yield { type: "text.delta", text: "Half" };
      await never();
    },
  };
  const build = (model) => (setup) => wrap(new Agent({ name: "a", model, ...setup }), setup);
  const { boot } = cluster(build(scriptedModel(["Whole"])));
  const first = boot({ build: build(stalls) });
  const runId = await first.start();
  await until(first.runs.events(runId), (event) => unwrap(event).type === "text.delta");
  first.freeze();
  const told = (await collect(boot().runs.events(runId)))
    .map(unwrap)
    .filter(({ type }) => /delta|restarted/.test(type));
  expect(told.map(({ type, text }) => text ?? type)).toEqual(["Half", "step.restarted", "Whole"]);
});

test("a run with the caller's key waits for the key, and never uses the server's", async () => {
  const pay = hangsOnce();
  const model = stepping("pay");
  const { boot } = cluster(
    (setup) => new Agent({ name: "a", model, tools: [tool("pay", pay, { idempotent: true })], ...setup }),
  );
  const first = boot();
  const runId = await first.start("go", { apiKey: "sk-mine", idempotencyKey: "k" });
  await vi.waitUntil(() => pay.mock.calls.length > 0);
  first.freeze();
  const next = boot();
  expect(await next.runs.wait(runId)).toMatchObject({ status: "auth-required", missingKeys: ["scripted"] });
  expect((await next.runs.list({ status: "auth-required" })).total).toBe(1);
  await expect(next.runs.resume(runId, {})).rejects.toMatchObject({ code: "missing_api_key" });
  await Promise.all([
    next.runs.resume(runId, { apiKey: "sk-mine" }),
    next.start("go", { apiKey: "sk-mine", idempotencyKey: "k" }),
  ]);
  expect(await next.runs.wait(runId)).toMatchObject({
    status: "completed",
    text: "done",
    missingKeys: undefined,
  });
  expect([model.requests.map(({ keys }) => keys.scripted), pay.mock.calls.length]).toEqual([
    ["sk-mine", "sk-mine"],
    2,
  ]);
});

test.each([
  ["an answer", () => calling("pay")],
  ["a failure", () => new KeelsonError("provider_unavailable", "The connection was reset.")],
])("a paused process that wakes up to %s changes neither the run nor the history", async (_name, late) => {
  const pay = vi.fn(() => "paid");
  const [woken, finish] = [gate(), gate()];
  const build = (script) => (setup) =>
    new Agent({ name: "a", model: scriptedModel(script), tools: [tool("pay", pay)], ...setup });
  const { boot } = cluster(build([() => finish.opened]));
  const paused = boot({ build: build([calling("pay"), () => woken.opened]) });
  const runId = await paused.start();
  await until(paused.runs.events(runId), (event) => event.type === "step.started" && event.step === 2);
  paused.freeze();
  const next = boot();
  await vi.waitUntil(() => next.runnable.model.requests.length > 0);
  woken.open(late());
  paused.thaw();
  await vi.waitUntil(() => paused.all.inFlight === 0);
  finish.open("All paid.");
  expect(await paused.runs.wait(runId)).toMatchObject({ status: "completed", text: "All paid." });
  expect(roles(await next.history())).toEqual(["user", "assistant", "tool", "assistant"]);
  expect(pay).toHaveBeenCalledOnce();
});

test("closing hands over what has not finished, without waiting for the presence to lapse", async () => {
  const read = hangsOnce();
  const { boot } = cluster(
    (setup) =>
      new Agent({
        name: "a",
        model: stepping("read"),
        tools: [tool("read", read, { idempotent: true })],
        ...setup,
      }),
  );
  const old = boot({ presenceTtlMs: 3_600_000 });
  const runId = await old.start();
  await vi.waitUntil(() => read.mock.calls.length > 0);
  const told = expect(old.runs.wait(runId)).rejects.toThrow(`ask again for run ${runId}`);
  await old.all.close({ graceMs: 0 });
  await told;
  expect([await old.history(), old.errors]).toEqual([[], []]);
  expect(await boot().runs.wait(runId)).toMatchObject({ status: "completed", text: "done" });
});

test("a session's turns keep their order across processes, and across a crash", async () => {
  const hold = hangsOnce();
  const { first, next, boot } = await crashIn(
    hold,
    (setup) =>
      new Agent({
        name: "a",
        model: stepping("hold"),
        tools: [tool("hold", hold, { idempotent: true })],
        ...setup,
      }),
  );
  const processes = [next, boot(), boot()];
  const runIds = [];
  for (let turn = 0; turn < 9; turn++) runIds.push(await processes[turn % 3].start(`${turn}`));
  await processes[0].runs.cancel(runIds[4]);
  processes[1].freeze();
  await next.runs.wait(runIds.at(-1));
  const said = (await next.history()).filter(({ role }) => role === "user").map(({ content }) => content);
  expect(said).toEqual(["go", "0", "1", "2", "3", "5", "6", "7", "8"]);
  expect(first.errors).toEqual([]);
});

test("a run outlasts a database that is down for longer than it waits", async () => {
  const [paid, pay] = [gate(), vi.fn(() => paid.opened)];
  const { boot } = cluster(paying(pay), { outageMs: 1 });
  const only = boot();
  const runId = await only.start();
  await vi.waitUntil(() => pay.mock.calls.length > 0);
  only.setDown(true);
  paid.open("paid");
  await vi.waitUntil(() => only.all.inFlight === 0);
  only.setDown(false);
  expect((await only.runs.wait(runId)).status).toBe("completed");
  expect(pay).toHaveBeenCalledOnce();
});

test("a run that fails keeps its finished tool work in the history, though its process dies right then", async () => {
  const model = scriptedModel([calling("pay"), new KeelsonError("provider_quota", "No credit.")]);
  const { boot } = cluster(
    (setup) => new Agent({ name: "a", model, tools: [tool("pay", () => "paid")], ...setup }),
  );
  const first = boot();
  first.all.observe(({ type }) => type === "run.ending" && first.freezeAfterAppends(1));
  const runId = await first.start();
  await vi.waitUntil(first.isFrozen);
  const next = boot();
  expect(await next.runs.wait(runId)).toMatchObject({ status: "failed", error: { code: "provider_quota" } });
  expect([roles(await next.history()), model.requests.length]).toEqual([["user", "assistant", "tool"], 2]);
});

test("a run that kills every process that takes it up is given up", async () => {
  const processes = [];
  const poison = tool(
    "poison",
    () => {
      processes.at(-1).freeze();
      processes.push(boot());
      return never();
    },
    { idempotent: true },
  );
  const { boot } = cluster(
    ({ registry }) => new Agent({ name: "a", model: stepping("poison"), tools: [poison], registry }),
  );
  processes.push(boot());
  const runId = await processes[0].start();
  const { error } = await boot({ recover: false }).runs.wait(runId);
  expect([error.message, processes.length]).toEqual([expect.stringContaining("interrupted 11 times"), 12]);
});

test("a run whose agent no longer exists waits a minute for a process that has it, and then fails", async () => {
  const pay = hangsOnce();
  const { boot } = cluster(paying(pay));
  const first = boot();
  const runId = await first.start();
  await vi.waitUntil(() => pay.mock.calls.length > 0);
  first.freeze();
  const { runs, registry } = boot({ build() {} });
  await lookedTwiceIn(registry);
  expect((await runs.get(runId)).status).toBe("running");
  skipAhead(61_000);
  expect((await runs.wait(runId)).error.message).toContain('its agent, "a", no longer exists');
});

test("a run that is missing from the list of open runs is put back by its reader", async () => {
  const pay = hangsOnce();
  const { next, runId, shared } = await crashIn(pay, paying(pay));
  for (const { key } of await shared.list("open-runs/", { limit: 9 })) await shared.delete(key);
  expect(types(await collect(next.runs.events(runId))).at(-1)).toBe("run.completed");
});

const openRuns = (shared) => shared.list("open-runs/", { limit: 9 });

test("a sweep that is paused while a run is being accepted does not take it off the list", async () => {
  const { boot, shared } = cluster(paying(never), { presenceTtlMs: 1000 });
  const [front, sweeping] = [boot({ presenceTtlMs: 3_600_000 }), boot()];
  front.freezeAfter((method, key) => method === "put" && key.startsWith("open-runs/"));
  sweeping.freezeAfter((method) => method === "tail");
  const accepted = front.start();
  await vi.waitUntil(sweeping.isFrozen, { timeout: 5000, interval: 5 });
  front.thaw();
  await accepted;
  skipAhead(1100);
  sweeping.thaw();
  // Its next sweep begins only when the paused one has ended.
  sweeping.freezeAfter((method, key) => method === "list" && key.startsWith("open-runs/"));
  await vi.waitUntil(sweeping.isFrozen, { timeout: 5000, interval: 5 });
  expect(await openRuns(shared)).toHaveLength(1);
});

test("a run that was canceled while its process was cut off does not enter the history after later turns", async () => {
  const pay = hangsOnce();
  const { boot } = cluster(paying(pay));
  const away = boot();
  const runId = await away.start("first");
  await vi.waitUntil(() => pay.mock.calls.length > 0);
  away.setDown(true);
  const other = boot({ presenceTtlMs: 3_600_000 });
  await other.runs.cancel(runId);
  await other.runs.wait(await other.start("second"));
  away.setDown(false);
  await vi.waitUntil(() => away.all.inFlight === 0, { timeout: 5000 });
  const said = (await other.history()).filter(({ role }) => role === "user");
  expect(said.map(({ content }) => content)).toEqual(["second"]);
});

test("a run that is canceled from another process keeps its tool work in the history", async () => {
  const pay = hangsOnce();
  const { boot } = cluster(paying(pay), { presenceTtlMs: 5000 });
  const [one, other] = [boot(), boot()];
  const runId = await one.start();
  await vi.waitUntil(() => pay.mock.calls.length > 0);
  await other.runs.cancel(runId);
  await vi.waitUntil(() => one.all.inFlight === 0, { timeout: 10_000 });
  expect(roles(await other.history())).toEqual(["user", "assistant", "tool"]);
});

test("what a sweep cannot read is reported once, and holds up no other run", async () => {
  const pay = hangsOnce();
  const { next, runId, shared } = await crashIn(pay, paying(pay));
  const stints = [{ runId: "newer", from: 1, ordered: true, at: 0 }];
  await shared.put("open-runs/user:u/a/", { v: 2 });
  await shared.put("open-runs/user:u/b/", { v: 1, userId: "u", sessionId: "b", stints });
  await shared.append("runs/user:u/newer/", [{ v: 2 }]);
  expect((await next.runs.wait(runId)).status).toBe("completed");
  expect(next.errors.map(({ message }) => message).sort()).toEqual([
    expect.stringMatching(/cannot take an unfinished run up.*A stored list of open runs/),
    expect.stringMatching(/cannot take an unfinished run up.*A stored run/),
  ]);
});

test("after a long stop, a run waits for a process that is still filling its registry", async () => {
  const pay = hangsOnce();
  const { boot } = cluster(paying(pay));
  const first = boot();
  const runId = await first.start();
  await vi.waitUntil(() => pay.mock.calls.length > 0);
  first.freeze();
  skipAhead(3_600_000);
  const setups = [];
  const { runs, registry } = boot({ build: (setup) => void setups.push(setup) });
  await lookedTwiceIn(registry);
  paying(pay)(setups[0]);
  expect((await runs.wait(runId)).status).toBe("completed");
});

test.each([
  ["its session is deleted", ({ next }) => next.runs.deleteSession("s")],
  ["its user is forgotten", ({ next }) => next.runnable.memory.forget({ userId: "u" })],
  ["its log expires", ({ shared, runId }) => shared.expire(`runs/user:u/${runId}/`, { ttlMs: 1 })],
])("if %s while its process is paused, nothing of a run is left or comes back", async (_name, remove) => {
  const [paid, pay] = [gate(), vi.fn(() => paid.opened)];
  const crash = await crashIn(pay, paying(pay));
  const { first, next, shared } = crash;
  await remove(crash);
  await vi.waitFor(async () => expect(await openRuns(shared)).toEqual([]), { timeout: 5000 });
  paid.open("paid");
  first.thaw();
  await vi.waitUntil(() => first.all.inFlight === 0, { timeout: 5000 });
  const left = [await shared.listLogs("runs/", { limit: 9 }), await openRuns(shared), await next.history()];
  expect([left.flat(), first.errors, next.errors]).toEqual([[], [], []]);
});
