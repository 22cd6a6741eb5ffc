import { once } from "node:events";
import { Agent, Team, Workflow } from "@keelson/core";
import { SignJWT } from "jose";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { createAgentGateway, GATEWAY_EVENTS, jwtAuth, localAuth } from "../src/index.js";
import { ALICE, echoModel, heldModel, longWinded, twoUsers } from "./harness.js";
import { payingAgent } from "./payments.js";
import { HELLO, refusal, serveSockets } from "./sockets.js";

describe("a run over a socket", () => {
  it.each(["websocket", "polling"])("is acknowledged, and then streams its log, by %s", async (transport) => {
    const { connect, get } = await serveSockets({ namespace: "/agents" });
    const { socket, events, until } = await connect({}, { transports: [transport] });
    const [ack, eventsBefore] = await new Promise((resolve) =>
      socket.emit("agent.run", { ...HELLO, sessionId: "s" }, (reply) => resolve([reply, events.length])),
    );
    expect([ack, eventsBefore]).toMatchObject([{ ok: true, data: { sessionId: "s", status: "queued" } }, 0]);
    expect((await until("run.completed")).text).toBe('You said: "Hello"');
    const { text } = await get(`/api/runs/${ack.data.runId}/events`);
    expect(events).toEqual([...text.matchAll(/^data: (.*)/gm)].map(([, json]) => JSON.parse(json)));
  });

  it("may be a team's or a workflow's, from the live registry", async () => {
    const { connect, registry } = await serveSockets();
    const [team, workflow] = [await connect(), await connect()];
    const member = new Agent({ name: "m", model: echoModel(), registry: false });
    new Team({ name: "crew", mode: "handoff", members: [member], registry });
    new Workflow({ name: "flow", steps: [{ name: "s", agent: member }], registry });
    expect((await team.ask("teams.list")).data.teams).toMatchObject([{ name: "crew" }]);
    await team.ask("team.run", { name: "crew", input: "a" });
    await workflow.ask("workflow.run", { name: "flow", input: "b" });
    expect((await team.until("run.completed")).text).toBe('You said: "a"');
    expect((await workflow.until("run.completed")).text).toBe('You said: "b"');
    expect(await team.ask("agent.run", { name: "crew", input: "a" })).toEqual(
      refusal("not_found", "assistant"),
    );
  });

  it("is canceled by its own event, which stops the model", async () => {
    const { model, called } = heldModel();
    const { ask, until } = await (await serveSockets({ model })).connect();
    const { runId } = (await ask("agent.run", HELLO)).data;
    await called();
    expect((await ask("run.cancel", { runId })).data.status).toBe("canceled");
    await until("run.canceled");
    expect(model.requests[0].signal.aborted).toBe(true);
  });

  it("waits for an approval, takes it once, and streams on", async () => {
    const { execute, ...options } = payingAgent();
    const { ask, until } = await (await serveSockets(options)).connect();
    const { runId } = (await ask("agent.run", HELLO)).data;
    const answer = { runId, requestId: (await until("run.suspended")).requests[0].id, approved: true };
    expect(await ask("run.answer", { ...answer, args: {} })).toEqual(refusal("invalid_input"));
    expect(execute).not.toHaveBeenCalled();
    expect((await ask("run.answer", answer)).ok).toBe(true);
    expect(await ask("run.answer", answer)).toEqual(refusal("conflict"));
    expect((await until("run.completed")).text).toBe("Done");
    expect(execute).toHaveBeenCalledOnce();
  });

  it("starts once for one idempotency key, and sends nothing from the background or after unsubscribe", async () => {
    const { model, release } = heldModel();
    const { connect, runs } = await serveSockets({ model });
    const { ask, events, until } = await connect();
    const start = { ...HELLO, idempotencyKey: "k", background: true };
    const { runId, sessionId } = (await ask("agent.run", start)).data;
    expect((await ask("agent.run", start)).data.runId).toBe(runId);
    expect([(await ask("runs.list", { sessionId, limit: 5 })).data.total, events]).toEqual([1, []]);
    await ask("run.subscribe", { runId });
    await until("step.started");
    await ask("run.unsubscribe", { runId });
    release();
    await runs.for(undefined).wait(runId);
    expect((await ask("run.get", { runId })).data.status).toBe("completed");
    expect(events.at(-1).type).toBe("step.started");
  });

  it("takes provider keys from the payload, then the handshake, then the headers", async () => {
    const { connect, model, runs } = await serveSockets({ model: echoModel({ provider: "openai" }) });
    const extraHeaders = {
      "x-openai-api-key": "header",
      "x-google-api-key": "header",
      "x-groq-api-key": "header",
    };
    const { ask } = await connect({ apiKey: "handshake" }, { extraHeaders });
    for (const keys of [{ apiKey: "payload", keys: { gemini: "payload" } }, {}])
      await runs.for(undefined).wait((await ask("agent.run", { ...HELLO, ...keys })).data.runId);
    expect(model.requests.map(({ keys }) => keys)).toEqual([
      { openai: "payload", google: "payload", groq: "header" },
      { openai: "handshake", google: "header", groq: "header" },
    ]);
  });
});

describe("a socket's credentials", () => {
  it("may come in auth or in the header", async () => {
    const { connect } = await serveSockets({ authenticate: twoUsers });
    for (const given of [
      [{ token: "alice-token" }],
      [{ token: "Bearer alice-token" }],
      [{}, { extraHeaders: ALICE }],
    ])
      expect((await (await connect(...given)).ask("agents.list")).ok).toBe(true);
    await expect(connect({ token: "wrong" })).rejects.toMatchObject({ code: "unauthorized" });
    await expect(connect({ token: ["alice-token"] })).rejects.toMatchObject({ code: "invalid_input" });
  });

  it("stop working when a JWT expires, also for a run that is streaming", async () => {
    vi.useFakeTimers({ toFake: ["Date"] });
    onTestFinished(() => void vi.useRealTimers());
    const secret = "s".repeat(32);
    const { model, release } = heldModel("Secret");
    const { connect } = await serveSockets({ model, authenticate: jwtAuth({ secret }) });
    const jwt = new SignJWT({ sub: "carol" }).setProtectedHeader({ alg: "HS256" }).setExpirationTime("30s");
    const { ask, until, events } = await connect({ token: await jwt.sign(Buffer.from(secret)) });
    await ask("agent.run", HELLO);
    await until("step.started");
    vi.setSystemTime(Date.now() + 40_000);
    release();
    expect((await until("stream.failed")).error.code).toBe("unauthorized");
    expect(JSON.stringify(events)).not.toContain("Secret");
    expect(await ask("agents.list")).toEqual(refusal("unauthorized", "expired"));
  });

  it("are, with no tokens, a local Host and Origin, and never come by JSONP", async () => {
    const { connect } = await serveSockets({ authenticate: localAuth() });
    expect((await (await connect()).ask("agents.list")).ok).toBe(true);
    for (const more of [
      { extraHeaders: { origin: "https://other.test" } },
      { extraHeaders: { host: "other.test" } },
      { query: { j: "0" } },
    ])
      await expect(connect({}, more)).rejects.toMatchObject({ code: "forbidden" });
  });
});

describe("a client that misbehaves", () => {
  it("is told of each bad payload, with or without an ack, and is served on", async () => {
    const { socket, ask, until } = await (await serveSockets()).connect();
    const payloads = ["text", 7, [], { name: 1, runId: {}, limit: 0 }, { input: Buffer.from("x") }];
    for (const event of GATEWAY_EVENTS.filter((name) => !/^(agents|teams|workflows)/.test(name)))
      for (const payload of payloads)
        expect([event, await ask(event, payload)]).toEqual([event, refusal("invalid_input")]);
    for (const event of ["agent.rnu", "constructor"])
      expect(await ask(event)).toEqual(refusal("not_found", "agent.run"));

    socket.emit("run.get");
    expect((await once(socket, "request.failed"))[0]).toMatchObject({
      event: "run.get",
      error: { code: "invalid_input" },
    });
    for (const event of ["error", 7, ...GATEWAY_EVENTS]) socket.emit(event, null, "not a function");
    socket.emit("agent.run", HELLO);
    await until("run.completed");
  });

  it("leaves the app's own events to the app", async () => {
    const { io, connect } = await serveSockets();
    io.on("connection", (socket) => socket.on("mine", (_payload, ack) => setTimeout(ack, 20, "Mine")));
    expect(await (await connect()).ask("mine")).toBe("Mine");
  });

  it("cannot follow more runs, or have more events waiting, than the limits", async () => {
    let gate: unknown;
    const authenticate = async () => (await gate) ?? {};
    const { ask } = await (
      await serveSockets({ model: heldModel().model, maxSubscriptions: 1, authenticate })
    ).connect();
    const { runId } = (await ask("agent.run", HELLO)).data;
    expect(await ask("agent.run", HELLO)).toEqual(refusal("overloaded", "limit of 1 runs"));
    await ask("run.cancel", { runId });
    await vi.waitUntil(async () => (await ask("agent.run", HELLO)).ok, { timeout: 10_000 });

    let open = () => {};
    gate = new Promise((resolve) => (open = resolve));
    const waiting = Array.from({ length: 100 }, () => ask("agents.list"));
    expect(await ask("agents.list")).toEqual(refusal("overloaded", "100 unanswered"));
    open();
    expect((await Promise.all(waiting)).every(({ ok }) => ok)).toBe(true);
  });

  it("has little buffered for it while it reads nothing, and then loses nothing", async () => {
    const { connect, registry, runs, io } = await serveSockets();
    const [chunk, count] = ["x".repeat(100_000), 300];
    registry.add(longWinded(chunk, count));
    const { socket, ask, events, until } = await connect();
    const { runId } = (await ask("agent.run", { ...HELLO, background: true })).data;
    await runs.for(undefined).wait(runId);
    const { conn } = io.sockets.sockets.get(socket.id);
    let mostBuffered = 0;
    conn.on("packetCreate", (packet) => {
      const queued = [...conn.writeBuffer, packet].reduce((sum, { data = "" }) => sum + data.length, 0);
      mostBuffered = Math.max(mostBuffered, queued + conn.transport.socket.bufferedAmount);
    });
    socket.io.engine.transport.ws.pause();
    socket.emit("run.subscribe", { runId });
    await vi.waitUntil(() => conn.transport.socket.bufferedAmount > 0, { timeout: 10_000 });
    socket.io.engine.transport.ws.resume();
    await until("run.completed");
    expect(mostBuffered).toSatisfy((bytes) => bytes > chunk.length && bytes < 8 * chunk.length);
    expect(events.filter(({ text }) => text === chunk)).toHaveLength(count);
  });
});

it("refuses options that cannot work", () => {
  expect(() => createAgentGateway({})).toThrow("{ io }");
  expect(() => createAgentGateway({ io: { of() {} }, maxSubscriptions: 0 })).toThrow("maxSubscriptions");
});
