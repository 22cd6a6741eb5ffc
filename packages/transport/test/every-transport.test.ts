import { inspect } from "node:util";
import { KeelsonError } from "@keelson/core";
import { InMemoryStorage } from "@keelson/memory";
import { scriptedModel } from "@keelson/testing";
import { describe, expect, it, vi } from "vitest";
import { createOpenAIRouter, GATEWAY_EVENTS } from "../src/index.js";
import { ALICE, BOB, runnable, twoUsers, watchConsole } from "./harness.js";
import { payingAgent } from "./payments.js";
import { HELLO, refusal, serveSockets } from "./sockets.js";

const COMPLETIONS = "/v1/chat/completions";
const chat = (content, more = {}) => ({ model: "assistant", messages: [{ role: "user", content }], ...more });

describe("a client that drops after one chunk", () => {
  async function setUp() {
    const served = await serveSockets({ authenticate: twoUsers });
    let release = () => {};
    const released = new Promise((resolve) => (release = resolve));
    const steps = vi.fn(async function* () {
      yield { type: "text.delta", text: "First" };
      await released;
      yield { type: "text.delta", text: " and last" };
      return "First and last";
    });
    served.registry.add(runnable("assistant", steps));
    return { ...served, release, steps };
  }

  it("resumes by event id on a new socket, with no gap or repeat", async () => {
    const { connect, release, io } = await setUp();
    const first = await connect({ token: "alice-token" });
    await first.ask("agent.run", HELLO);
    const { runId, id } = await first.until("text.delta");
    first.socket.io.engine.close();
    await vi.waitUntil(() => io.sockets.sockets.size === 0, { timeout: 10_000 });
    release();
    const second = await connect({ token: "alice-token" });
    await second.ask("run.subscribe", { runId, after: id });
    expect((await second.until("run.completed")).text).toBe("First and last");
    expect([...first.events, ...second.events].map((event) => event.id)).toEqual([1, 2, 3, 4, 5]);
  });

  it("gets the same run's whole answer from /v1, if it sent an Idempotency-Key", async () => {
    const { open, post, release, steps, server } = await setUp();
    const [stop, headers] = [new AbortController(), { ...ALICE, "idempotency-key": "k" }];
    const closed = new Promise((resolve) =>
      server.once("request", (_request, response) => response.on("close", resolve)),
    );
    await open("POST", COMPLETIONS, chat("Hi", { stream: true }), headers, stop.signal);
    stop.abort();
    await closed;
    const again = await open("POST", COMPLETIONS, chat("Hi", { stream: true }), headers);
    release();
    expect(await again.text()).toMatch(/"First".*" and last".*\[DONE]/s);
    expect((await post(COMPLETIONS, chat("Hi"), headers)).body.choices[0].message.content).toBe(
      "First and last",
    );
    expect(steps).toHaveBeenCalledOnce();
  });
});

describe("another user's id", () => {
  it("is not found by any socket event, or in a list", async () => {
    const { execute, ...options } = payingAgent();
    const { connect, get } = await serveSockets({ ...options, authenticate: twoUsers });
    const [alice, bob] = [await connect({ token: "alice-token" }), await connect({ token: "bob-token" })];
    await alice.ask("agent.run", { ...HELLO, sessionId: "s", userId: "bob" });
    const { runId, requests } = await alice.until("run.suspended");
    for (const event of ["run.get", "run.cancel", "run.subscribe", "run.answer", "run.resume"])
      expect(await bob.ask(event, { runId, requestId: requests[0].id, approved: true })).toEqual(
        refusal("not_found"),
      );
    expect((await bob.ask("runs.list", { sessionId: "s" })).data.runs).toEqual([]);
    expect((await get("/api/runs?sessionId=s", BOB)).body.runs).toEqual([]);
    expect([bob.events, execute.mock.calls]).toEqual([[], []]);
    expect((await alice.ask("run.get", { runId })).data.status).toBe("input-required");
  });

  it("opens nothing of theirs as a session or an idempotency key, on a socket or /v1", async () => {
    const { connect, post, get, model } = await serveSockets({ authenticate: twoUsers });
    const ids = { "x-session-id": "s", "idempotency-key": "k" };
    const { runId } = (await post(COMPLETIONS, chat("Private matter"), { ...ALICE, ...ids })).body.keelson;
    expect(
      (await post(COMPLETIONS, chat("Which matter?", { user: "alice" }), { ...BOB, ...ids })).status,
    ).toBe(200);
    const bob = await connect({ token: "bob-token" });
    await bob.ask("agent.run", { ...HELLO, sessionId: "s", userId: "alice" });
    await bob.until("run.completed");
    expect(model.requests).toHaveLength(3);
    expect(JSON.stringify(model.requests.slice(1))).not.toContain("Private");
    expect((await get(`/api/runs/${runId}`, BOB)).status).toBe(404);
  });
});

describe("a call without a token", () => {
  it("is refused on every route of /v1", async () => {
    const { send } = await serveSockets({ authenticate: twoUsers });
    const routes = createOpenAIRouter().stack.flatMap(({ route }) => route ?? []);
    expect(routes).toHaveLength(3);
    for (const { methods, path } of routes) {
      const { status, body } = await send(Object.keys(methods)[0].toUpperCase(), `/v1${path}`);
      expect([path, status, body.error.type]).toEqual([path, 401, "authentication_error"]);
    }
  });

  it("is refused at a socket's handshake, and on every event once the token is gone", async () => {
    let revoked = false;
    const authenticate = (request) => twoUsers(revoked ? { headers: {} } : request);
    const { connect, model } = await serveSockets({ authenticate });
    await expect(connect()).rejects.toMatchObject({ code: "unauthorized" });
    const { ask } = await connect({ token: "alice-token" });
    revoked = true;
    for (const event of [...GATEWAY_EVENTS, "unknown"])
      expect([event, await ask(event, HELLO)]).toEqual([event, refusal("unauthorized")]);
    expect(model.requests).toEqual([]);
  });
});

it("a token or key sent to a socket or /v1 is in no reply, log or stored row", async () => {
  const [printed, heard, storage] = [watchConsole(), [], new InMemoryStorage()];
  const writes = [vi.spyOn(storage, "append"), vi.spyOn(storage, "put")];
  const onError = (...args) => heard.push(args);
  const model = scriptedModel(({ keys }) => new KeelsonError("provider_auth", `Bad: ${Object.values(keys)}`));
  const { connect, post } = await serveSockets({
    model,
    authenticate: twoUsers,
    onError,
    runsOptions: { onError, storage },
  });

  const { ask, until, events } = await connect({ token: "alice-token", keys: { google: "sk-handshake" } });
  const replies = [await ask("agent.run", { ...HELLO, apiKey: "sk-payload", idempotencyKey: "k" })];
  expect((await until("run.failed")).error.message).toBe("Bad: [key],[key]");
  for (const bad of [{ apiKey: "sk-two words" }, { keys: { "sk-misplaced!": "x" } }])
    replies.push(await ask("agent.run", { ...HELLO, ...bad }));
  expect(replies.map(({ ok }) => ok)).toEqual([true, false, false]);
  replies.push(await connect({ token: "sk-wrong-token" }).catch((error) => error));
  for (const stream of [false, true]) {
    const { text, headers } = await post(COMPLETIONS, chat("x", { stream, apiKey: "sk-in-body" }), {
      ...ALICE,
      "x-groq-api-key": "sk-header",
    });
    expect(text).toContain("Bad: [key],[key]");
    replies.push(text, [...headers]);
  }
  const seen = inspect([replies, events, printed, heard, writes.map(({ mock }) => mock.calls)], {
    depth: null,
  });
  expect(seen).toContain("run.queued");
  expect(seen).not.toMatch(/sk-\w|alice-token/);
});
