import { Agent, defineTool, KeelsonError, Runs, Team } from "@keelson/core";
import { scriptedModel } from "@keelson/testing";
import {
  BasicTracerProvider,
  InMemorySpanExporter,
  SimpleSpanProcessor,
} from "@opentelemetry/sdk-trace-base";
import { describe, expect, it, vi } from "vitest";
import * as z from "zod";
import { httpTraceSink, TRACE_EXTENSION, traceRuns } from "../src/index.js";
import { openTelemetryObserver } from "../src/trace/opentelemetry.js";
import { dump, receiver } from "./a2a-fixtures.js";
import { ALICE, collect, eventsOf, message, serve, twoUsers } from "./harness.js";

const look = defineTool({
  name: "look",
  description: "Looks",
  parameters: z.object({ at: z.string(), password: z.string() }),
  execute: () => "seen ".repeat(5000),
});
const looking = () => ({
  agent: { tools: [look] },
  model: scriptedModel([
    { reasoning: "I should look.", toolCalls: [{ name: "look", args: { at: "sky", password: "hunter2" } }] },
    "Blue.",
  ]),
});
const TYPES = ["run.started", "reasoning", "tool.started", "tool.completed", "run.completed"];
const finish = async (runs, agent) =>
  runs.for("u").wait((await runs.for("u").start(agent, "go", { sessionId: "s" })).runId);

function spansOf(runs, options = {}) {
  const exporter = new InMemorySpanExporter();
  const tracer = new BasicTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] }).getTracer(
    "test",
  );
  runs.observe(openTelemetryObserver({ tracer, ...options }));
  return () => {
    const spans = exporter.getFinishedSpans();
    const nameOf = (id) => spans.find((span) => span.spanContext().spanId === id)?.name;
    return spans.map(({ name, attributes, status, events, parentSpanContext }) => ({
      name,
      parent: nameOf(parentSpanContext?.spanId),
      attributes,
      status,
      events,
    }));
  };
}

it("sideband artifacts follow the answer, hold no text, and are the same in a stream and in the task", async () => {
  const { open, rpc, get } = await serve({ ...looking(), traceArtifacts: true });
  const card = (await get("/.well-known/agent-card.json")).body;
  expect(card.capabilities.extensions).toMatchObject([{ uri: "urn:x-a2a:trace:v1" }]);
  const request = { jsonrpc: "2.0", id: 1, method: "message/stream", params: { message: message("x") } };
  const events = (await collect(eventsOf(await open("POST", "/", request)))).map(({ data }) => data.result);
  const streamed = events.flatMap(({ artifact }) =>
    artifact?.extensions?.includes(TRACE_EXTENSION) ? artifact : [],
  );
  const traces = streamed.map(({ parts }) => parts[0].data);
  expect(traces.map(({ type }) => type)).toEqual(TYPES);
  expect(traces.slice(1, 4).map(({ data }) => data)).toMatchObject([
    { text: "I should look." },
    { name: "look", args: { at: "sky", password: "[masked]" } },
    { isError: false, result: expect.stringMatching(/^(seen ){1600}… \(17000 more characters\)$/) },
  ]);
  expect(events.at(-1)).toMatchObject({ final: true });
  const [answer, ...stored] = (await rpc("tasks/get", { id: events[0].id })).body.result.artifacts;
  expect([answer.parts, stored]).toEqual([[{ kind: "text", text: "Blue." }], streamed]);
});

it("a custom sink hears of members too, and may hang or throw without harm to the run", async () => {
  const runs = new Runs();
  const { model, agent } = looking();
  const member = new Agent({ name: "scout", model, ...agent, registry: false });
  const heard = [];
  traceRuns(runs, { write: () => new Promise(() => {}) });
  traceRuns(runs, { write: () => JSON.parse("{") });
  const stop = traceRuns(runs, { write: (event) => heard.push(event) });
  const team = new Team({ name: "crew", mode: "handoff", members: [member], registry: false });
  expect((await finish(runs, team)).text).toBe("Blue.");
  expect(heard.filter(({ path }) => path).map(({ agent: name, type }) => [name, type])).toEqual(
    TYPES.map((type) => ["scout", type]),
  );
  expect(heard.at(-1)).toMatchObject({ agent: "crew", type: "run.completed", userId: "u", sessionId: "s" });
  await stop();
  await finish(runs, new Agent({ model: scriptedModel(["x"]) }));
  expect(heard.at(-1).agent).toBe("crew");
});

describe("the HTTP sink", () => {
  const write = (sink, count) => Array.from({ length: count }, (_, id) => sink.write({ id }));

  it("posts batches with its headers, and what is left when it closes", async () => {
    const collector = await receiver();
    const sink = httpTraceSink({
      url: collector.url,
      headers: { Authorization: "Bearer t" },
      maxBatch: 2,
      flushMs: 60_000,
    });
    write(sink, 5);
    await collector.received(3);
    sink.write({ id: 5 });
    await sink.close();
    expect(collector.requests.flatMap(({ body }) => body.events.map(({ id }) => id))).toEqual([
      0, 1, 2, 3, 4, 5,
    ]);
    expect(Math.max(...collector.requests.map(({ body }) => body.events.length))).toBe(2);
    expect(collector.requests[0].headers.authorization).toBe("Bearer t");
  });

  it("holds a bounded number for a collector that hangs, and then says how many it dropped", async () => {
    let held = { end() {} };
    const collector = await receiver((count, response) => {
      if (count === 1) held = response;
      else response.end();
    });
    const sink = httpTraceSink({ url: collector.url, maxBatch: 10, maxQueued: 10 });
    write(sink, 1000);
    await collector.received(1);
    held.end();
    await sink.close();
    expect(collector.requests.map(({ body }) => [body.events.length, body.dropped])).toEqual([
      [10, 0],
      [10, 980],
    ]);
  });

  it("tries again, and reports a batch that it gives up without the address's secrets", async () => {
    const collector = await receiver((_count, response) => response.sendStatus(503));
    const onError = vi.fn();
    const sink = httpTraceSink({ url: `${collector.url}/?key=SECRET`, flushMs: 1, onError });
    write(sink, 2);
    await sink.close();
    expect(collector.requests).toHaveLength(3);
    expect(onError.mock.calls).toMatchObject([
      [{ message: `2 trace events did not reach ${collector.url}: it answered 503.` }],
    ]);
  });

  it("names a faulty setting, and not its value", () => {
    expect(() => httpTraceSink({ url: "collector" })).toThrow("url must be an http");
    expect(() => httpTraceSink({ url: "http://127.0.0.1", headers: { Key: "SEC\nRET" } })).toThrow(
      /^[^\n]*"Key"[^S]*$/,
    );
  });
});

describe("OpenTelemetry", () => {
  it("reports no span for runs that were queued here and ended elsewhere", () => {
    const end = vi.fn();
    const observe = openTelemetryObserver({ tracer: { startSpan: () => ({ end }) } });
    for (let count = 0; count < 20_010; count++)
      observe({ type: "run.queued", at: count }, { runId: `run-${count}`, kind: "agent", name: "a" });
    expect(end).not.toHaveBeenCalled();
    for (const runId of ["run-0", "run-20009"]) observe({ type: "run.canceled", at: 30_000 }, { runId });
    expect(end).toHaveBeenCalledOnce();
  });

  it("has a span for the agent, each model call and each tool, with no content unless asked", async () => {
    const runs = new Runs();
    const [spans, withContent] = [spansOf(runs), spansOf(runs, { captureContent: true })];
    const { model, agent } = looking();
    const scout = new Agent({ name: "scout", model, ...agent, registry: false });
    const { usage } = await finish(
      runs,
      new Team({ name: "crew", mode: "handoff", members: [scout], registry: false }),
    );
    const chat = {
      "gen_ai.operation.name": "chat",
      "gen_ai.provider.name": model.provider,
      "gen_ai.request.model": model.modelId,
    };
    expect(spans()).toMatchObject([
      {
        name: `chat ${model.modelId}`,
        parent: "invoke_agent scout",
        attributes: { ...chat, "gen_ai.response.finish_reasons": ["tool-calls"] },
      },
      { name: "execute_tool look", parent: "invoke_agent scout", attributes: { "gen_ai.tool.name": "look" } },
      { name: `chat ${model.modelId}`, parent: "invoke_agent scout", attributes: chat },
      { name: "invoke_agent scout", parent: "invoke_agent crew" },
      {
        name: "invoke_agent crew",
        parent: undefined,
        attributes: {
          "gen_ai.agent.name": "crew",
          "gen_ai.conversation.id": "s",
          "gen_ai.usage.output_tokens": usage.outputTokens,
        },
      },
    ]);
    expect(JSON.stringify(spans())).not.toMatch(/sky|seen|Blue/);
    expect(withContent()[1].attributes["gen_ai.tool.call.arguments"]).toBe(
      '{"at":"sky","password":"[masked]"}',
    );
  });

  it("marks the call and the run that failed", async () => {
    const runs = new Runs();
    const spans = spansOf(runs);
    await finish(
      runs,
      new Agent({ model: scriptedModel([new KeelsonError("provider_quota", "No credit.")]) }),
    );
    const failed = { status: { code: 2 }, attributes: { "error.type": "provider_quota" } };
    expect(spans()).toMatchObject([
      { name: "chat", ...failed },
      { name: "invoke_agent agent", ...failed },
    ]);
  });
});

it("with tracing on, a token and a provider key are in no trace, span, reply or stored row", async () => {
  const model = scriptedModel(
    ({ keys }) => new KeelsonError("provider_auth", `Bad key ${Object.values(keys)}`),
  );
  const { rpc, runs, storage } = await serve({ model, authenticate: twoUsers, traceArtifacts: true });
  const collector = await receiver();
  const stop = traceRuns(runs, httpTraceSink({ url: collector.url }));
  const spans = spansOf(runs, { captureContent: true });
  const sent = message("x", { metadata: { apiKey: "sk-MARKER" } });
  const { text } = await rpc("message/send", { message: sent }, { ...ALICE, "x-api-key": "sk-MARKER" });
  await stop();
  for (const seen of [
    text,
    JSON.stringify(collector.requests),
    JSON.stringify(spans()),
    await dump(storage),
  ]) {
    expect(seen).toContain("Bad key [key]");
    expect(seen).not.toMatch(/MARKER|alice-token/);
  }
});
