import { KeelsonError } from "@keelson/core";
import { scriptedModel } from "@keelson/testing";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import {
  collect,
  eventsOf,
  heldModel,
  longWinded,
  message,
  rawRequest,
  serve,
  watchConsole,
} from "./harness.js";

const STREAM = "/api/agents/assistant/stream";

describe("the event stream", () => {
  it("numbers every event, and closes after the final one", async () => {
    const answer = "One\n\ndata: two\r\n\u0000 three";
    const { open } = await serve({ model: scriptedModel([answer]) });
    const response = await open("POST", STREAM, { input: "x" });
    expect(response.headers.get("content-type")).toBe("text/event-stream");
    const events = await collect(eventsOf(response));
    const { runId } = events[0].data;
    expect(events.map(({ id, data }) => [id, data.runId])).toEqual(events.map((_, n) => [`${n + 1}`, runId]));
    const deltas = events.filter(({ data }) => data.type === "text.delta");
    expect(deltas.map(({ data }) => data.text).join("")).toBe(answer);
    expect(events.at(-1).data).toMatchObject({ type: "run.completed", text: answer });
  });

  it("lets the run go on when the client drops, and resumes by event id", async () => {
    const { model, release } = heldModel();
    const { open } = await serve({ model });
    const drop = new AbortController();
    const { value: first } = await eventsOf(
      await open("POST", STREAM, { input: "x" }, {}, drop.signal),
    ).next();
    drop.abort();
    const replay = (headers) => open("GET", `/api/runs/${first.data.runId}/events`, undefined, headers);
    const resumed = await replay({ "last-event-id": first.id });
    release();
    const rest = await collect(eventsOf(resumed));
    expect(rest.at(-1).data).toMatchObject({ type: "run.completed", text: "At last." });
    expect([first, ...rest]).toEqual(await collect(eventsOf(await replay({}))));
    for (const id of [rest.at(-1).id, "9999"]) {
      expect(await (await replay({ "last-event-id": id })).text()).toBe("");
    }
  });

  it("ends with the run's failure", async () => {
    const { open } = await serve({
      model: scriptedModel([new KeelsonError("provider_unavailable", "Down.")]),
    });
    const events = await collect(eventsOf(await open("POST", STREAM, { input: "x" })));
    expect(events.at(-1).data).toMatchObject({ type: "run.failed", error: { message: "Down." } });
  });

  it("answers in plain JSON what is known to be wrong before it starts", async () => {
    const { post, get } = await serve();
    expect(await post(STREAM, { input: " " })).toMatchObject({ status: 400, body: { error: {} } });
    expect(await get("/api/runs/none/events")).toMatchObject({ status: 404, body: { error: {} } });
    const { body } = await post("/api/agents/assistant/run", { input: "x" });
    const refused = await get(`/api/runs/${body.runId}/events`, { "last-event-id": "-1" });
    expect([refused.status, refused.body.error.message]).toEqual([
      400,
      expect.stringContaining("Last-Event-ID"),
    ]);
  });
});

const STREAMS = [
  ["REST", STREAM, { input: "x" }],
  [
    "A2A JSON-RPC",
    "/",
    { jsonrpc: "2.0", id: 1, method: "message/stream", params: { message: message("x") } },
  ],
  ["A2A REST 0.3", "/a2a/rest/v1/message:stream", { message: message("x") }],
  ["A2A REST 1.0", "/a2a/rest/message:stream", { message: message("x") }],
];

describe.each(STREAMS)("a stream over %s", (_name, path, body) => {
  it("sends heartbeats as comments, and stops them when the client drops", async () => {
    const { model, called } = heldModel();
    const { open } = await serve({ model });
    vi.useFakeTimers({ toFake: ["setInterval", "clearInterval"] });
    onTestFinished(() => void vi.useRealTimers());
    const drop = new AbortController();
    const response = await open("POST", path, body, {}, drop.signal);
    const comment = new Promise((resolve) => collect(eventsOf(response, resolve)).catch(() => {}));
    await called();
    vi.advanceTimersByTime(15_000);
    expect(await comment).toBe("heartbeat");
    const timers = vi.getTimerCount();
    drop.abort();
    await vi.waitUntil(() => vi.getTimerCount() === timers - 1, { timeout: 10_000 });
    expect(model.requests[0].signal.aborted).toBe(false);
  });

  it("says so when the log cannot be read, and prints nothing", async () => {
    const printed = watchConsole();
    const { open, runs } = await serve({ model: heldModel().model });
    const owned = runs.for(undefined);
    vi.spyOn(runs, "for").mockReturnValue(owned);
    const read = owned.events.bind(owned);
    vi.spyOn(owned, "events").mockImplementation(async function* (runId, options) {
      // The stream opens with the first event, and the database goes down after it.
      if (!options?.after) yield (await read(runId).next()).value;
      throw new KeelsonError("storage_unavailable", "The database is down.");
    });
    const events = await collect(eventsOf(await open("POST", path, body)));
    expect(JSON.stringify(events.at(-1).data)).toContain("The database is down.");
    expect(printed).toEqual([]);
  });
});

// Over REST, 0.3 has no chunks to fall behind on.
it.each([
  ...STREAMS.filter(([name]) => name !== "A2A REST 0.3"),
  [
    "/v1",
    "/v1/chat/completions",
    { model: "assistant", messages: [{ role: "user", content: "x" }], stream: true },
  ],
])("buffers little over %s for a client that stops reading, and loses nothing", async (_name, path, body) => {
  const { url, server, registry, runs } = await serve({ streamArtifacts: true });
  const [chunk, count] = ["x".repeat(100_000), 300];
  registry.add(longWinded(chunk, count));
  let sending = {};
  let mostBuffered = 0;
  server.prependListener("request", (_request, response) => {
    sending = response;
    const { write } = response;
    response.write = (...args) => {
      const hasRoom = write.apply(response, args);
      mostBuffered = Math.max(mostBuffered, response.writableLength);
      return hasRoom;
    };
  });
  const options = { method: "POST", headers: { "content-type": "application/json" } };
  const { response } = await rawRequest(url + path, options, (request) => request.end(JSON.stringify(body)));
  await runs.close();
  await vi.waitUntil(() => sending.listenerCount("drain") > 0, { timeout: 10_000 });
  const text = Buffer.concat(await collect(response)).toString();
  expect(mostBuffered).toSatisfy((bytes) => bytes > chunk.length && bytes < 5 * chunk.length);
  expect(text.split("\n").filter((line) => line.includes(chunk.slice(-100)))).toHaveLength(count);
  expect(text).toContain("The end");
});
