import { Agent, defineTool, Registry, Runs } from "@keelson/core";
import { InMemoryStorage } from "@keelson/memory";
import { canRun, startRedis } from "@keelson/test-servers";
import { scriptedModel } from "@keelson/testing";
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import * as z from "zod";
import { RedisQueue } from "../src/index.js";

const PATIENT = { timeout: 20_000, interval: 20 };

test("a faulty address is named, without its password", () => {
  for (const url of ["localhost:6379", "redis://:pass/word@127.0.0.1", undefined])
    expect(() => new RedisQueue({ url })).toThrow(
      /^The queue's url has the form redis:\/\/user:password@host/,
    );
});

describe.skipIf(!canRun("redis"))("on Redis", () => {
  const shared = {};
  beforeAll(async () => {
    shared.redis = await startRedis({ settings: { appendonly: "no" } });
  });
  afterAll(() => shared.redis?.stop());

  /** Replicas on one storage and one queue, each with an agent that answers with the replica's name. */
  function deployment({ redis = shared.redis, reply = (name) => name, agent = {}, memory = {} } = {}) {
    const [storage, prefix] = [new InMemoryStorage(), `test-${crypto.randomUUID()}`];
    return (name, { presenceTtlMs = 1000, ...options } = {}) => {
      const outages = [];
      const queue = new RedisQueue({
        url: redis.url,
        prefix,
        lockMs: 1000,
        onError: (error) => outages.push(error),
        ...options,
      });
      const registry = new Registry();
      const model = scriptedModel((request) => reply(name, request));
      const runnable = new Agent({
        name: "a",
        model,
        memory: { storage, queue, ...memory },
        registry,
        ...agent,
      });
      const all = new Runs({ storage, queue, registry, presenceTtlMs });
      const close = async () => {
        await all.close({ graceMs: 0 });
        await queue.close();
      };
      onTestFinished(close);
      const runs = all.for("u");
      const start = async (input = "go", more = {}) => (await runs.start(runnable, input, more)).runId;
      const ask = async (...args) => runs.wait(await start(...args));
      return { queue, all, runs, runnable, model, outages, start, ask, close };
    };
  }

  test("a run that one replica accepts is executed by another, unless it has the caller's key", async () => {
    const boot = deployment();
    const [front] = [boot("front", { concurrency: 0 }), boot("back")];
    expect((await front.ask()).text).toBe("back");
    expect((await front.ask("go", { apiKey: "sk-MARKER" })).text).toBe("front");
  });

  test("no process does more at once than its concurrency, and a session's turns keep their order", async () => {
    const busy = { one: 0, two: 0 };
    const peaks = { one: 0, two: 0 };
    const boot = deployment({
      async reply(name) {
        peaks[name] = Math.max(peaks[name], ++busy[name]);
        await new Promise((resolve) => setTimeout(resolve, 20));
        busy[name]--;
        return name;
      },
      memory: { recall: false },
    });
    const replicas = [boot("one", { concurrency: 2 }), boot("two", { concurrency: 2 })];
    const runIds = [];
    for (let turn = 0; turn < 40; turn++)
      runIds.push(await replicas[turn % 2].start(`${turn}`, { sessionId: `s${turn % 8}` }));
    await Promise.all(runIds.map((runId) => replicas[0].runs.wait(runId)));
    expect(Object.values(peaks).every((peak) => peak === 1 || peak === 2)).toBe(true);
    const history = await replicas[0].runnable.history.read({ userId: "u", sessionId: "s3" });
    expect(history.filter(({ role }) => role === "user").map(({ content }) => content)).toEqual([
      "3",
      "11",
      "19",
      "27",
      "35",
    ]);
    await vi.waitFor(
      async () =>
        expect(await replicas[0].queue.counts("runs")).toEqual({ waiting: 0, active: 0, delayed: 0 }),
      PATIENT,
    );
  });

  test("a run may be approved, or canceled while it waits in the queue, on any replica", async () => {
    const pay = vi.fn(() => "paid");
    const tools = [
      defineTool({
        name: "pay",
        description: "Pays",
        parameters: z.object({}),
        needsApproval: true,
        execute: pay,
      }),
    ];
    const reply = (name, { messages }) =>
      messages.at(-1).role === "tool" ? name : { toolCalls: [{ name: "pay" }] };
    const boot = deployment({ reply, agent: { tools } });
    const front = boot("front", { concurrency: 0 });
    const [unwanted, wanted] = [
      await front.start("1", { sessionId: "s" }),
      await front.start("2", { sessionId: "s" }),
    ];
    expect((await front.runs.cancel(unwanted)).status).toBe("canceled");
    const back = boot("back");
    await front.runs.answer(wanted, (await front.runs.wait(wanted)).requests[0].id, { approved: true });
    expect([(await front.runs.wait(wanted)).text, pay.mock.calls.length, back.model.requests.length]).toEqual(
      ["back", 1, 2],
    );
  });

  test("a replica that closes hands its run to another", async () => {
    const boot = deployment({ reply: (name) => (name === "old" ? new Promise(() => {}) : name) });
    const old = boot("old");
    const runId = await old.start();
    await vi.waitUntil(() => old.model.requests.length > 0, PATIENT);
    const next = boot("next");
    await old.close();
    expect((await next.runs.wait(runId)).text).toBe("next");
  });

  test("a job that comes again before its run may be taken over keeps its place ahead of new runs", async () => {
    const boot = deployment({ reply: (name) => (name === "old" ? new Promise(() => {}) : name) });
    const old = boot("old", { lockMs: 200 });
    const interrupted = await old.start("interrupted");
    await vi.waitUntil(() => old.model.requests.length > 0, PATIENT);
    // Its job's lock lapses, while its presence is still renewed.
    await old.queue.close();
    const { client, prefix } = boot("front", { concurrency: 0 }).queue;
    await vi.waitUntil(() => client.status === "ready", PATIENT);
    const [job] = await client.keys(`${prefix}:runs:*${interrupted}-1`);
    const deliveries = await client.hget(job, "ats");
    const next = boot("next", { concurrency: 1, lockMs: 2000, presenceTtlMs: 60_000 });
    await vi.waitUntil(async () => (await client.hget(job, "ats")) !== deliveries, PATIENT);
    const later = await next.start("later");
    await old.all.close({ graceMs: 0 });
    await next.runs.wait(later);
    expect(next.model.requests.map(({ messages }) => messages.at(-1).content)).toEqual([
      "interrupted",
      "later",
    ]);
  });

  test("past its limit of waiting runs, it refuses more", async () => {
    const front = deployment()("front", { concurrency: 0, maxWaiting: 2 });
    await Promise.all([front.start(), front.start()]);
    await vi.waitFor(() => expect(front.start()).rejects.toThrow("limit of 2 runs waiting"), {
      ...PATIENT,
      interval: 300,
    });
  });

  test("runs that Redis lost, or was down for, are queued again from the storage", async () => {
    const redis = await startRedis({ settings: { appendonly: "no" } });
    onTestFinished(() => redis.stop());
    const boot = deployment({ redis });
    const front = boot("front", { concurrency: 0 });
    const lost = await front.start();
    await vi.waitUntil(async () => (await front.queue.counts("runs")).waiting === 1, PATIENT);
    await redis.down({ crash: true });
    const meanwhile = await front.start();
    await expect(front.queue.checkReady()).rejects.toMatchObject({ code: "storage_unavailable" });
    boot("back");
    await redis.up();
    for (const runId of [lost, meanwhile]) expect((await front.runs.wait(runId)).text).toBe("back");
    expect(front.outages).toHaveLength(1);
    expect(front.outages[0].message).not.toContain(new URL(redis.url).password);
  });

  test("memory learns through the queue, whose jobs hold no words and no key; a keyed turn is learnt from where it ran", async () => {
    const learn = (name, { messages }) => {
      const [pet] = /zebras|yaks/.exec(JSON.stringify(messages).split("keep ").at(-1));
      return JSON.stringify({
        facts: [{ content: `User has ${pet}, says ${name}`, replaces: [], messages: [1] }],
        confirmed: [],
      });
    };
    const boot = deployment({
      reply: (name, request) => (request.output ? learn(name, request) : "Nice."),
      memory: { userFacts: true },
    });
    const front = boot("front", { concurrency: 0 });
    const facts = async () =>
      (await front.runnable.memory.list({ userId: "u" })).memories.map(({ content }) => content).sort();
    await front.ask("I keep yaks", { apiKey: "sk-MARKER" });
    await front.runnable.run("I keep zebras", { userId: "u" });
    await front.runnable.memory.drain();
    expect(await facts()).toEqual(["User has yaks, says front"]);

    const keys = await front.queue.client.keys(`${front.queue.prefix}:extractions:turn-*`);
    expect(keys).toHaveLength(1);
    expect(JSON.stringify(await front.queue.client.hgetall(keys[0]))).not.toMatch(/zebras|MARKER/);
    boot("back");
    await vi.waitFor(async () => expect(await facts()).toContain("User has zebras, says back"), PATIENT);
  });
});
