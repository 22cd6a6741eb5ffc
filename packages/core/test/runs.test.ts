import { inspect } from "node:util";
import { InMemoryStorage } from "@keelson/memory";
import { expect, test, vi } from "vitest";
import { KeelsonError, Runs } from "../src/index.js";
import { calling, collect, gate, never, setUp, tool } from "./fixtures.js";

const types = (events) => events.map(({ type }) => type);
const runnable = (stream) => ({ kind: "agent", name: "custom", stream });

async function until(events, type) {
  for await (const event of events) if (event.type === type) return event;
  throw new Error(`no ${type}`);
}

test("a run goes on with no reader, and another process reads the same events from any id", async () => {
  const storage = new InMemoryStorage();
  const { agent } = setUp([calling("ping"), "All is well"], { tools: [tool("ping", () => "pong")] });
  const here = new Runs({ storage }).for("u");
  const there = new Runs({ storage }).for("u");
  const { runId, status } = await here.start(agent, "go", { sessionId: "s" });
  expect(status).toBe("queued");

  const [live, remote] = await Promise.all([collect(here.events(runId)), collect(there.events(runId))]);
  expect(remote).toEqual(live);
  expect(live.map(({ id }) => id)).toEqual(live.map((_event, index) => index + 1));
  for (let after = 0; after <= live.length + 1; after++) {
    expect(await collect(there.events(runId, { after }))).toEqual(live.slice(after));
  }
  expect(await there.get(runId)).toMatchObject({ status: "completed", text: "All is well", sessionId: "s" });
});

test("thousands of deltas are stored in a few batches, with no text lost", async () => {
  const text = "word ".repeat(5000);
  const runs = new Runs().for("u");
  const events = await collect(runs.events((await runs.start(setUp([text]).agent, "go")).runId));
  const deltas = events.filter(({ type }) => type === "text.delta");
  expect(deltas.map((delta) => delta.text).join("")).toBe(text);
  expect(deltas.length).toBeLessThan(500);
});

test("a tool's start is in the log before the tool runs", async () => {
  const storage = new InMemoryStorage();
  const peek = async () => {
    const [{ key }] = await storage.listLogs("runs/", { limit: 1 });
    return (await storage.tail(key, 1))[0].value.event.type;
  };
  const runs = new Runs({ storage }).for("u");
  const { runId } = await runs.start(
    setUp([calling("peek"), "ok"], { tools: [tool("peek", peek)] }).agent,
    "go",
  );
  expect((await until(runs.events(runId), "tool.completed")).result.content).toBe("tool.started");
});

test("another owner's run does not exist", async () => {
  const runs = new Runs();
  const { runId } = await runs.for("alice").start(setUp(["hi"]).agent, "go");
  for (const other of [runs.for("bob"), runs.for(undefined)]) {
    for (const attempt of [
      other.get(runId),
      other.cancel(runId),
      other.wait(runId),
      collect(other.events(runId)),
    ]) {
      await expect(attempt).rejects.toMatchObject({ code: "not_found" });
    }
  }
  expect((await runs.for("alice").wait(runId)).status).toBe("completed");
});

test("cancel stops the work, and a final state never changes", async () => {
  const { agent, model } = setUp([never, "hi"]);
  const runs = new Runs().for("u");
  const hanging = await runs.start(agent, "go");
  await until(runs.events(hanging.runId), "step.started");
  expect((await runs.cancel(hanging.runId)).status).toBe("canceled");
  expect(model.requests[0].signal.aborted).toBe(true);

  const finished = await runs.wait((await runs.start(agent, "go")).runId);
  expect(await runs.cancel(finished.runId)).toEqual(finished);
});

test("a Runnable that ignores the signal is canceled without it", async () => {
  const runs = new Runs().for("u");
  const deaf = runnable(async function* () {
    yield await never();
  });
  expect((await runs.cancel((await runs.start(deaf, "go")).runId)).status).toBe("canceled");
});

test("a cancel from another process keeps the next tool from running", async () => {
  const storage = new InMemoryStorage();
  const answer = gate();
  const execute = vi.fn();
  const { agent } = setUp([() => answer.opened], { tools: [tool("pay", execute)] });
  const here = new Runs({ storage });
  const { runId } = await here.for("u").start(agent, "go");
  await until(here.for("u").events(runId), "step.started");
  await new Runs({ storage }).for("u").cancel(runId);
  answer.open(calling("pay"));

  expect((await here.for("u").wait(runId)).status).toBe("canceled");
  await here.close();
  expect(execute).not.toHaveBeenCalled();
  expect(types(await collect(here.for("u").events(runId))).at(-1)).toBe("run.canceled");
});

test("a run that cannot be found again by name is reported as interrupted when its process is gone", async () => {
  const storage = new InMemoryStorage();
  const dead = new Runs({ storage, presenceTtlMs: 3_600_000 }).for("u");
  const { runId } = await dead.start(setUp([never], { registry: false }).agent, "go");
  await until(dead.events(runId), "step.started");
  const successor = new Runs({ storage }).for("u");
  expect((await successor.get(runId)).status).toBe("running");

  for (const { key } of await storage.list("workers/", { limit: 9 })) await storage.delete(key);
  expect(await successor.wait(runId)).toMatchObject({ status: "failed", error: { code: "interrupted" } });
});

test("a write whose reply was lost is neither repeated nor fatal", async () => {
  const storage = new InMemoryStorage();
  const append = storage.append.bind(storage);
  let calls = 0;
  storage.append = async (...args) => {
    const last = await append(...args);
    if (args[0].startsWith("runs/") && ++calls === 2)
      throw new KeelsonError("storage_unavailable", "Connection reset.");
    return last;
  };
  const runs = new Runs({ storage }).for("u");
  const { runId } = await runs.start(setUp(["Hi"]).agent, "go");
  expect((await runs.wait(runId)).status).toBe("completed");
  expect(types(await collect(runs.events(runId))).join(" ")).toBe(
    "run.queued run.started step.started text.delta step.completed run.completed",
  );
});

test("an output that cannot be stored fails the run, and does not leave it hanging", async () => {
  const runs = new Runs().for("u");
  const odd = runnable(async function* () {
    yield { type: "run.completed", text: "", output: 1n };
  });
  const state = await runs.wait((await runs.start(odd, "go")).runId);
  expect(state).toMatchObject({ status: "failed", error: { message: expect.stringContaining("not JSON") } });
});

test.each([
  ["coded", (key) => new KeelsonError("provider_auth", `Bad key ${key}`)],
  ["uncoded", (key) => new Error("Failed", { cause: { headers: { authorization: key } } })],
])("a key in a %s error reaches neither the storage nor the logger", async (_kind, errorWith) => {
  const storage = new InMemoryStorage();
  const onError = vi.fn();
  const runs = new Runs({ storage, onError }).for("u");
  const { agent } = setUp([({ keys }) => errorWith(keys.scripted)]);
  const state = await runs.wait((await runs.start(agent, "go", { apiKey: "sk-marker" })).runId);
  const [{ key }] = await storage.listLogs("", { limit: 1 });
  expect(state.status).toBe("failed");
  expect(onError).toHaveBeenCalledOnce();
  const seen = [state, onError.mock.calls, await storage.read(key, { limit: 99 })];
  expect(inspect(seen, { depth: null })).not.toContain("sk-marker");
});

test("a run past the limit is refused until another ends", async () => {
  const runs = new Runs({ maxInFlight: 2 }).for("u");
  const { agent } = setUp(never);
  const starts = await Promise.allSettled([1, 2, 3].map(() => runs.start(agent, "go")));
  expect(starts.map(({ reason }) => reason?.code)).toEqual([undefined, undefined, "overloaded"]);
  await runs.cancel(starts[0].value.runId);
  await runs.start(agent, "go");
});

test("closing lets quick runs finish, interrupts the rest, and takes no more", async () => {
  const runs = new Runs();
  const mine = runs.for("u");
  const quick = await mine.start(setUp(["hi"]).agent, "go");
  const slow = await mine.start(setUp([never]).agent, "go");
  await runs.close({ graceMs: 50 });
  expect((await mine.get(quick.runId)).status).toBe("completed");
  expect((await mine.get(slow.runId)).error.code).toBe("interrupted");
  await expect(mine.start(setUp([]).agent, "go")).rejects.toThrow("shutting down");
  await expect(runs.checkReady()).rejects.toThrow("shutting down");
});

test("deleting a session's runs leaves those of a session whose id starts the same", async () => {
  const runs = new Runs().for("u");
  const doomed = await runs.start(setUp([never]).agent, "go", { sessionId: "abc" });
  const kept = await runs.start(setUp(["hi"]).agent, "go", { sessionId: "abc123" });
  expect(await runs.deleteSession("abc")).toBe(1);
  await expect(runs.get(doomed.runId)).rejects.toMatchObject({ code: "not_found" });
  expect((await runs.wait(kept.runId)).status).toBe("completed");
});

test("a run's log expires after the retention", async () => {
  const storage = new InMemoryStorage();
  const runs = new Runs({ storage, retentionMs: 60_000 }).for("u");
  const { runId } = await runs.wait((await runs.start(setUp(["hi"]).agent, "go")).runId);
  vi.setSystemTime(Date.now() + 61_000);
  try {
    await expect(runs.get(runId)).rejects.toMatchObject({ code: "not_found" });
  } finally {
    vi.useRealTimers();
  }
});
