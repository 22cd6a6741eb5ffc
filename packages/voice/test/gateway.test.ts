import { once } from "node:events";
import { createServer } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import { defineTool, KeelsonError } from "@keelson/contracts";
import { Server } from "socket.io";
import { io as dial } from "socket.io-client";
import { expect, onTestFinished, test, vi } from "vitest";
import * as z from "zod";
import { createVoiceGateway } from "../src/index.js";
import { KEY, speech } from "./support/mock-service.js";
import { setUp, until, watch } from "./support/set-up.js";

async function serve(options = {}, agentOptions = {}) {
  const voice = await setUp("openai", agentOptions);
  const users = new Set(["ada", "bob", "cy"]);
  const authenticate = ({ headers }) => {
    const userId = headers.authorization?.slice(7);
    if (!users.has(userId)) throw new KeelsonError("unauthorized", "Who are you?");
    return { userId };
  };
  const http = createServer().listen(0, "127.0.0.1");
  await once(http, "listening");
  const io = new Server(http);
  const gateway = createVoiceGateway({ io, agents: [voice.agent], authenticate, ...options });
  onTestFinished(() => gateway.close().then(() => io.close()));
  function client(token) {
    const socket = dial(`http://127.0.0.1:${http.address().port}/voice`, {
      auth: { token },
      forceNew: true,
      reconnection: false,
      transports: ["websocket"],
    });
    onTestFinished(() => void socket.close());
    const events = [];
    socket.on("voice.event", (event) => events.push(event));
    return { socket, send: (...args) => socket.emitWithAck(...args), ...watch(events) };
  }
  return { ...voice, users, gateway, client };
}

const refusal = (code) => ({ ok: false, error: { code, message: expect.any(String) } });

test("a socket talks, with its own key, and can call again after stopping", async () => {
  const { mock, client, stored } = await serve();
  const { send, next, events } = client("ada");
  expect(await send("voice.start", { sessionId: "s", apiKey: `${KEY}-ada` })).toEqual({
    ok: true,
    data: { sessionId: "s" },
  });
  expect(await send("voice.audio", new Int16Array(240))).toEqual({ ok: true, data: {} });
  await until(() => expect(mock.audioBytes).toBe(480));
  await send("voice.text", { text: "Hello." });
  expect((await next("audio")).data).toEqual(Buffer.alloc(480, 7));
  await send("voice.stop");
  expect(events.at(-1).type).toBe("closed");
  expect((await stored())[0]).toBe("user: Hello.");
  expect((await send("voice.start")).ok).toBe(true);
  expect(mock.keys).toEqual([`${KEY}-ada`, KEY]);
});

test("no one gets in without a token, or by an authenticate that returns nothing", async () => {
  for (const options of [{}, { authenticate() {} }]) {
    const { client } = await serve(options);
    const [error] = await once(client(undefined).socket, "connect_error");
    expect(error.data.code).toBe("unauthorized");
  }
  expect(() => createVoiceGateway({ io: new Server(), agents: [] })).toThrow("`authenticate`");
});

test("the owner comes from the token, and another's session id opens nothing of theirs", async () => {
  const { mock, agent, client } = await serve();
  await agent.history.write([{ role: "user", content: "Ada's secret" }], { userId: "ada", sessionId: "s" });
  const { send, next } = client("bob");
  expect(await send("voice.start", { sessionId: "s", userId: "ada" })).toEqual(refusal("invalid_input"));
  await send("voice.start", { sessionId: "s" });
  await send("voice.text", { text: "Hi." });
  await next("turn.completed");
  expect([mock.instructions, ...mock.context]).toEqual(["", "user: Hi."]);
});

test("bad and oversized payloads are refused, with or without an ack", async () => {
  const { client } = await serve({ maxAudioBytes: 100 });
  const { send, socket } = client("ada");
  expect(await send("voice.text", { text: "Early" })).toEqual(refusal("conflict"));
  expect(await send("voice.start", { name: "nobody" })).toEqual(refusal("not_found"));
  const starts = await Promise.all([send("voice.start"), send("voice.start")]);
  expect(starts.map(({ ok }) => ok)).toEqual([true, false]);
  expect(await send("voice.audio", Buffer.alloc(102))).toEqual(refusal("limit_exceeded"));
  expect(await send("voice.text", { text: "x".repeat(100_001) })).toEqual(refusal("limit_exceeded"));
  for (const event of ["voice.audio", "voice.text", "voice.played", "voice.interrupt", "voice.answer"])
    expect(await send(event, 7)).toEqual(refusal("invalid_input"));
  socket.emit("voice.audio", "AAAA");
  expect((await once(socket, "request.failed"))[0]).toMatchObject({ event: "voice.audio" });
});

test("calls are capped, and one ends with its socket, storing its turn and freeing its slot", async () => {
  const { mock, client, stored } = await serve({ maxSessions: 2, maxSessionsPerUser: 1 });
  const [ada, again, bob, cy] = ["ada", "ada", "bob", "cy"].map(client);
  await bob.send("voice.start");
  expect((await client("bob").send("voice.start")).error.message).toContain("for one user");
  await ada.send("voice.start", { sessionId: "s" });
  expect((await cy.send("voice.start")).error.message).toContain("2 calls at once");
  mock.script.push({ text: "A long story.", audioMs: 60_000, unfinished: true });
  await ada.send("voice.text", { text: "Tell me." });
  await ada.next("audio");
  ada.socket.close();
  await until(async () => expect(await stored()).toEqual(["user: Tell me."]));
  await until(() => expect(mock.openSockets).toBe(1));
  await until(async () => expect((await again.send("voice.start")).ok).toBe(true));
});

test("a socket that leaves while its call connects leaves nothing open", async () => {
  const { mock, client } = await serve({ maxSessions: 1 });
  mock.ignoresSetup = true;
  const { socket } = client("ada");
  socket.emit("voice.start");
  await until(() => expect(mock.openSockets).toBe(1));
  socket.close();
  await until(() => expect(mock.openSockets).toBe(0));
  mock.ignoresSetup = false;
  expect((await client("bob").send("voice.start")).ok).toBe(true);
});

test("an approval is answered once, and only on the socket that was asked", async () => {
  const execute = vi.fn(() => "Paid.");
  const pay = defineTool({
    name: "pay",
    description: "Pays",
    parameters: z.object({}),
    needsApproval: true,
    execute,
  });
  const { mock, client } = await serve({}, { tools: [pay] });
  mock.script.push({ calls: [{ name: "pay", args: {} }] });
  const { send, next } = client("ada");
  await send("voice.start");
  await send("voice.text", { text: "Pay." });
  const answer = { requestId: (await next("input.requested")).request.id, approved: true };
  expect(await client("bob").send("voice.answer", answer)).toEqual(refusal("not_found"));
  expect(execute).not.toHaveBeenCalled();
  expect((await send("voice.answer", answer)).ok).toBe(true);
  expect(await send("voice.answer", answer)).toEqual(refusal("not_found"));
  await next("turn.completed");
  expect(execute).toHaveBeenCalledOnce();
});

test("an approval that has run out cannot be answered", async () => {
  const pay = defineTool({
    name: "pay",
    description: "Pays",
    parameters: z.object({}),
    needsApproval: true,
    execute() {},
  });
  const { mock, client } = await serve({}, { tools: [pay], approvalTimeoutMs: 20 });
  mock.script.push({ calls: [{ name: "pay", args: {} }] });
  const { send, next } = client("ada");
  await send("voice.start");
  await send("voice.text", { text: "Pay." });
  const { request } = await next("input.requested");
  expect((await next("input.withdrawn")).requestId).toBe(request.id);
  expect(await send("voice.answer", { requestId: request.id, approved: true })).toEqual(refusal("not_found"));
});

test("a socket that reads nothing loses its call, rather than filling the server", async () => {
  const { mock, client } = await serve({}, { maxBufferedBytes: 2_000_000 });
  const { send, socket } = client("ada");
  await send("voice.start");
  const { ws } = socket.io.engine.transport;
  ws.pause();
  onTestFinished(() => ws.terminate());
  const place = { response_id: "r", item_id: "i", output_index: 0, content_index: 0 };
  for (let sent = 0; sent < 1000 && mock.openSockets > 0; sent++) {
    mock.send({ type: "response.output_audio.delta", ...place, delta: speech(2000) });
    await sleep(2);
  }
  await until(() => expect(mock.openSockets).toBe(0));
  // These pieces were sent by hand, so the mock does not know them when they are truncated.
  mock.refusals.length = 0;
});

test("a call ends when its token is revoked, and when the gateway closes", async () => {
  const { client, users, gateway } = await serve({ reauthenticateMs: 20 });
  const [ada, bob] = ["ada", "bob"].map(client);
  await ada.send("voice.start");
  await bob.send("voice.start");
  users.delete("ada");
  expect((await ada.next("closed")).error.code).toBe("unauthorized");
  await gateway.close();
  expect((await bob.next("closed")).error.message).toContain("shutting down");
  expect(await bob.send("voice.start")).toEqual(refusal("overloaded"));
});

test("a call carries the whole caller, and stores under its organisation", async () => {
  const caller = { userId: "ada", orgId: "acme", roles: ["pilot"], locals: { plan: "gold" } };
  const instructions = vi.fn(() => "Be brief.");
  const { client, stored } = await serve(
    { authenticate: () => ({ ...caller, admin: true }) },
    { instructions },
  );
  const { send, next } = client("ada");
  await send("voice.start", { sessionId: "s" });
  await send("voice.text", { text: "Hello." });
  await next("audio");
  await send("voice.stop");
  expect(instructions.mock.calls).toEqual([[{ ...caller, sessionId: "s", runId: expect.any(String) }]]);
  expect((await stored({ ...caller, sessionId: "s" }))[0]).toBe("user: Hello.");
  expect(await stored()).toEqual([]);
});

test("a call ends when its credentials come to name another organisation", async () => {
  const caller = { userId: "ada", orgId: "acme" };
  const { send, next } = (await serve({ authenticate: () => caller, reauthenticateMs: 20 })).client("ada");
  await send("voice.start");
  caller.orgId = "globex";
  expect((await next("closed")).error.code).toBe("unauthorized");
});

test("nothing more of a call is stored once its user has been forgotten", async () => {
  const { client, agent } = await serve();
  const { send, next } = client("ada");
  await send("voice.start", { sessionId: "s" });
  await agent.memory.forget({ userId: "ada" });
  await send("voice.text", { text: "As I was saying." });
  await next("audio");
  await send("voice.stop");
  expect(await agent.memory["~storage"].listLogs("", { limit: 9 })).toEqual([]);
});
