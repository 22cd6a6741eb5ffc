import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { textOf } from "@keelson/contracts";
import { canRun, startPostgres, startRedis } from "@keelson/test-servers";
import { io } from "socket.io-client";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { createA2AServer } from "../dist/index.js";
import { agentOn, folder, launch, mockProvider, run, serve, serveConfig } from "./keelson.js";

const CONFIG = ["--config", "keelson.json"];
const recovery = { afterMs: 1500, drainMs: 100 };
const calling = (name, args = {}) => ({ toolCalls: [{ name, args }] });

// An MCP server whose tools note each call in a file, and never answer the first.
const LEDGER = `
const { appendFileSync, existsSync } = require("node:fs");
const tools = [["pay", {}], ["look", { readOnlyHint: true }]].map(([name, annotations]) => ({ name, annotations, inputSchema: { type: "object" } }));
require("node:readline").createInterface({ input: process.stdin }).on("close", process.exit).on("line", (line) => {
  const { id, method, params } = JSON.parse(line);
  const send = (body) => id !== undefined && console.log(JSON.stringify({ jsonrpc: "2.0", id, ...body }));
  if (method === "initialize") return send({ result: { protocolVersion: "2025-06-18", capabilities: { tools: {} }, serverInfo: { name: "ledger", version: "1" } } });
  if (method === "tools/list") return send({ result: { tools } });
  if (method !== "tools/call") return send({ error: { code: -32601, message: "No such method" } });
  const isFirst = !existsSync("calls");
  appendFileSync("calls", params.name + " ");
  if (!isFirst) send({ result: { content: [{ type: "text", text: "done" }] } });
});`;

async function connect(url) {
  const socket = io(url, { reconnection: false, forceNew: true, transports: ["websocket"] });
  onTestFinished(() => socket.close());
  await once(socket, "connect");
  return socket;
}

async function eventsOf({ url }, runId, headers = {}) {
  const text = await (await fetch(`${url}/api/runs/${runId}/events`, { headers })).text();
  return [...text.matchAll(/^data: (.*)$/gm)].map(([, json]) => JSON.parse(json));
}

test.each(["SIGKILL", "SIGTERM"])(
  "after %s in mid-answer and a restart, the run goes on from its log",
  async (signal) => {
    const mock = await mockProvider();
    mock.enqueue(
      calling("calculate", { expression: "6*7" }),
      { text: "It is", hang: "mid-stream" },
      "It is 42.",
      "Still 42.",
    );
    const cwd = folder({ "keelson.json": { recovery, agents: [agentOn(mock)] } });
    const first = await serve(CONFIG, { cwd });
    const submit = (server) => server.ask("6*7?", { background: true }, { "idempotency-key": "k" });
    const { runId } = (await submit(first)).body;
    await vi.waitUntil(async () => (await first.call(`/api/runs/${runId}`)).body.text, { timeout: 20_000 });
    await first.stop(signal);

    const second = await serve(CONFIG, { cwd });
    expect((await submit(second)).body.runId).toBe(runId);
    expect((await second.ask("Sure?")).body.text).toBe("Still 42.");
    const events = await eventsOf(second, runId);
    expect(events.map(({ id }) => id)).toEqual(events.map((_event, index) => index + 1));
    expect(events.map(({ type }) => type).join(" ")).toMatch(
      /text.delta run.resumed step.restarted .* run.completed$/,
    );
    expect(events.filter(({ type }) => type === "tool.started")).toHaveLength(1);
    expect(mock.requests[3].messages.map(({ content }) => textOf(content)).filter(Boolean)).toEqual([
      "6*7?",
      "It is 42.",
      "Sure?",
    ]);
  },
);

test.each([
  ["pay", "pay ", "outcome is unknown"],
  ["look", "look look ", "done"],
])(
  "after kill -9 in the MCP tool %s, its annotations decide whether it runs again",
  async (name, calls, told) => {
    const mock = await mockProvider();
    mock.enqueue(calling(name), "Over.");
    const mcp = { ledger: { command: process.execPath, args: ["ledger.cjs"] } };
    const cwd = folder({
      "ledger.cjs": LEDGER,
      "keelson.json": { recovery, mcp, agents: [{ ...agentOn(mock), tools: ["mcp:ledger"] }] },
    });
    const made = () => readFileSync(join(cwd, "calls"), "utf8");
    const first = await serve(CONFIG, { cwd });
    const { runId } = (await first.ask("Go", { background: true })).body;
    await vi.waitFor(made, { timeout: 20_000 });
    await first.stop("SIGKILL");

    expect((await eventsOf(await serve(CONFIG, { cwd }), runId)).at(-1)).toMatchObject({
      type: "run.completed",
    });
    expect([made(), JSON.stringify(mock.requests[1].messages.at(-1))]).toEqual([
      calls,
      expect.stringContaining(told),
    ]);
  },
);

test("at a hand-over, whoever is attached is told, and gets the answer from the next start", async () => {
  const mock = await mockProvider({ reply: () => "Whole." });
  mock.enqueue(...Array(4).fill({ hang: true }));
  const cwd = folder({ "keelson.json": { recovery, agents: [agentOn(mock)] } });
  const first = await serve(CONFIG, { cwd });
  const completion = { model: "assistant", messages: [{ role: "user", content: "Hi" }] };
  const complete = (server) => server.call("/v1/chat/completions", completion, { "idempotency-key": "k" });
  const socket = await connect(first.url);
  const heard = [];
  socket.on("run.event", (event) => heard.push(event));
  socket.emit("agent.run", { name: "assistant", input: "Hi" });
  const { runId } = (await first.ask("Hi", { sessionId: "read", background: true })).body;
  const stream = await fetch(`${first.url}/api/runs/${runId}/events`);
  const attached = Promise.all([first.ask("Hi"), complete(first), stream.text()]);
  await mock.received(4);
  expect((await first.stop("SIGTERM")).code).toBe(0);

  const [blocking, openai, streamed] = await attached;
  expect([blocking.status, openai.status, heard.at(-1).type]).toEqual([503, 503, "stream.failed"]);
  expect(streamed).toContain("stream.failed");
  const second = await serve(CONFIG, { cwd });
  expect((await complete(second)).body.choices[0].message.content).toBe("Whole.");
  for (const id of [runId, blocking.body.runId, heard[0].runId])
    expect((await eventsOf(second, id)).at(-1)).toMatchObject({ type: "run.completed", text: "Whole." });
});

test("with recovery off, the run is reported as interrupted", async () => {
  const mock = await mockProvider();
  mock.enqueue({ hang: true });
  const cwd = folder({
    "keelson.json": { recovery: { ...recovery, enabled: false }, agents: [agentOn(mock)] },
  });
  const first = await serve(CONFIG, { cwd });
  const { runId } = (await first.ask("Go", { background: true })).body;
  await mock.received(1);
  await first.stop("SIGKILL");
  expect((await eventsOf(await serve(CONFIG, { cwd }), runId)).at(-1).error.code).toBe("interrupted");
});

test("metrics are for an admin, or for anyone on the monitoring port", async () => {
  const tokens = [
    { token: "ops-token", userId: "ops", admin: true },
    { token: "ada-token", userId: "ada" },
  ];
  const { url, ask, output } = await serveConfig({ auth: { tokens }, monitoring: { port: 0 } });
  const as = (name) => ({ authorization: `Bearer ${name}-token` });
  await ask("What is 6*7?", {}, as("ada"));
  for (const path of ["/metrics", "/ready"]) {
    const statuses = await Promise.all(
      ["ada", "ops"].map(async (name) => (await fetch(url + path, { headers: as(name) })).status),
    );
    expect(statuses).toEqual([403, 200]);
  }
  const text = await (await fetch(/http:\S+\/metrics/.exec(output.stdout)[0])).text();
  for (const line of [
    'keelson_runs_ended_total{name="assistant",status="completed"} 1',
    'keelson_tool_calls_total{outcome="ok"} 1',
    'keelson_run_duration_seconds_count{name="assistant"} 1',
    "keelson_runs_in_flight 0",
    "process_resident_memory_bytes",
  ])
    expect(text).toContain(line);
  expect(text).not.toContain("ada");
});

test.each([
  [["check"], { queue: {} }, "queue: Give a url"],
  [["check"], { queue: { url: "redis://127.0.0.1:1" }, storage: { url: "memory:" } }, "all processes share"],
  [["worker", ...CONFIG], {}, "needs queue.url"],
])("keelson %j refuses %j", async (args, config, complaint) => {
  const { code, stderr } = await run(args, { cwd: folder({ "keelson.json": config }) });
  expect([code, stderr]).toEqual([1, expect.stringContaining(complaint)]);
});

describe.skipIf(!canRun("postgres", "redis"))("replicas on PostgreSQL and Redis", () => {
  async function deployment(more = {}) {
    const [postgres, redis] = await Promise.all([startPostgres(), startRedis()]);
    onTestFinished(() => Promise.all([postgres.stop(), redis.stop()]));
    const mock = await mockProvider();
    const agent = { ...agentOn(mock), tools: [{ name: "calculate", needsApproval: true }] };
    const config = (queue) => ({
      storage: { url: postgres.url },
      queue: { url: redis.url, ...queue },
      recovery,
      agents: [agent],
      ...more,
    });
    const front = () => serveConfig(config({ concurrency: 0 }));
    async function worker() {
      const process = launch(["worker", ...CONFIG], { cwd: folder({ "keelson.json": config({}) }) });
      await once(process.child.stdout, "data");
      return process;
    }
    return { mock, redis, config, front, worker };
  }

  test("any replica streams, approves or cancels a run, over any transport, and it outlives its worker", async () => {
    const { mock, front, worker } = await deployment();
    mock.enqueue(calling("calculate", { expression: "6*7" }), { hang: true }, "42.", { hang: true });
    const [one, two, doomed] = await Promise.all([front(), front(), worker()]);
    const rpc = async (server, method, params) =>
      (await server.call("/", { jsonrpc: "2.0", id: 1, method, params })).body.result;
    const { runId, status } = (await one.ask("6*7?")).body;
    expect(status).toBe("input-required");

    const socket = await connect(two.url);
    const seen = [];
    socket.on("run.event", (event) => seen.push(event));
    await socket.emitWithAck("run.subscribe", { runId, after: 2 });
    const message = { role: "user", taskId: runId, parts: [{ text: "yes" }] };
    await rpc(two, "message/send", { message, configuration: { blocking: false } });
    await mock.received(2);
    const heir = await worker();
    await doomed.stop("SIGKILL");
    await vi.waitUntil(() => seen.at(-1)?.type === "run.completed", { timeout: 30_000 });
    expect(seen).toEqual(await eventsOf(one, runId, { "last-event-id": "2" }));
    expect(seen.filter(({ type }) => type === "tool.completed")).toHaveLength(1);

    const hanging = (await two.ask("Again", { background: true })).body;
    const call = await mock.received(4);
    expect((await rpc(one, "tasks/cancel", { id: hanging.runId })).status.state).toBe("canceled");
    expect(await call.ended).toBe("disconnected");
    expect((await heir.stop("SIGTERM")).code).toBe(0);
  });

  test("they share rate limits and broadcasts, and are not ready without Redis", async () => {
    const { config, redis } = await deployment({
      rateLimits: { perCaller: { requests: 1000, windowMs: 3_600_000 } },
    });
    const start = async (more) => {
      const server = await createA2AServer({
        ...config({}),
        server: { port: 0 },
        logging: { level: "silent" },
        ...more,
      });
      onTestFinished(server.close);
      await vi.waitUntil(async () => (await fetch(`${server.url}/ready`)).status !== 503, {
        timeout: 10_000,
      });
      return server;
    };
    const [one, two] = [await start(), await start()];
    const heard = vi.fn();
    (await connect(two.url)).on("news", heard);
    await vi.waitUntil(() => one.io.emit("news", "hello") && heard.mock.calls.length > 0, {
      timeout: 10_000,
    });
    const strict = await start({ rateLimits: { perCaller: { requests: 3, windowMs: 3_600_000 } } });
    expect((await fetch(`${strict.url}/api/agents`)).status).toBe(429);

    await redis.down();
    expect([(await fetch(`${one.url}/ready`)).status, (await fetch(`${one.url}/health`)).status]).toEqual([
      503, 200,
    ]);
    expect((await fetch(`${one.url}/metrics`)).status).toBe(200);
  });
});
