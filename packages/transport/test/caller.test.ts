import { Agent, defineTool, KeelsonError } from "@keelson/core";
import { scriptedModel } from "@keelson/testing";
import { SignJWT } from "jose";
import { describe, expect, it, vi } from "vitest";
import * as z from "zod";
import { bearerAuth, createRateLimits, jwtAuth } from "../src/index.js";
import { message } from "./harness.js";
import { payingAgent } from "./payments.js";
import { serveSockets } from "./sockets.js";

const ACME = { userId: "sam", orgId: "acme", roles: ["staff"], locals: { plan: "hidden-plan" } };
const authenticate = bearerAuth({
  tokens: [
    { token: "acme", ...ACME },
    { token: "globex", userId: "sam", orgId: "globex" },
    { token: "plain", userId: "sam" },
    { token: "shop", userId: "shop", service: true, roles: ["backend"], locals: { plan: "pinned" } },
    { token: "acme-shop", userId: "shop", service: true, orgId: "acme" },
  ],
});
const as = (token, more = {}) => ({ authorization: `Bearer ${token}`, ...more });
const RUN = "/api/agents/assistant/run";

/** An agent whose tool notes its caller, with middleware that copies a local into the call's arguments. */
async function setUp(options = {}) {
  const seen = [];
  const who = defineTool({
    name: "who",
    description: "Notes the caller",
    parameters: z.object({}),
    execute: (_args, { userId, orgId, roles, locals }) => void seen.push({ userId, orgId, roles, locals }),
  });
  const model = scriptedModel(({ messages }) =>
    messages.at(-1).role === "tool" ? "Done" : { toolCalls: [{ name: "who" }] },
  );
  const middleware = [
    { name: "plan", tool: ({ context }, next) => next({ args: { plan: context.locals.plan } }) },
  ];
  return {
    seen,
    ...(await serveSockets({ model, agent: { tools: [who], middleware }, authenticate, ...options })),
  };
}

/** Each runs the agent with these extra fields in its request, and gives all that the client was sent. */
const TRANSPORTS = {
  REST: async ({ post }, token, fields) => (await post(RUN, { input: "Hi", ...fields }, as(token))).text,
  SSE: async ({ post }, token, fields) =>
    (await post("/api/agents/assistant/stream", { input: "Hi", ...fields }, as(token))).text,
  "/v1": async ({ post }, token, fields) =>
    (
      await post(
        "/v1/chat/completions",
        { model: "assistant", messages: [{ role: "user", content: "Hi" }], ...fields },
        as(token),
      )
    ).text,
  A2A: async ({ rpc }, token, fields) =>
    (await rpc("message/stream", { message: message("Hi", { metadata: fields }) }, as(token))).text,
  async "Socket.IO"({ connect }, token, fields) {
    const { ask, until, events } = await connect({ token });
    const ack = await ask("agent.run", { name: "assistant", input: "Hi", ...fields });
    await until("run.completed");
    return JSON.stringify([ack, events]);
  },
};

describe.each(Object.entries(TRANSPORTS))("over %s", (_name, run) => {
  it("an end user is their token's caller, whatever they send, and is sent no locals", async () => {
    const served = await setUp();
    const forged = { locals: { plan: "forged", more: 1 }, orgId: "globex", roles: ["admin"], userId: "eve" };
    const sent = [await run(served, "acme", forged)];
    expect(served.seen).toEqual([ACME]);
    const [{ runId, sessionId }] = (await served.get("/api/runs", as("acme"))).body.runs;
    for (const path of [
      "runs",
      `runs/${runId}`,
      `runs/${runId}/events`,
      "sessions",
      `sessions/${sessionId}`,
      "memories/export",
    ])
      sent.push((await served.get(`/api/${path}`, as("acme"))).text);
    sent.push((await served.rpc("tasks/get", { id: runId }, as("acme"))).text);
    expect(sent.filter((text) => text.includes(runId) || text.includes(sessionId))).toHaveLength(sent.length);
    expect(sent.join()).not.toContain("hidden-plan");
  });

  it("a service's request adds locals, and cannot change those of its token", async () => {
    const served = await setUp();
    await run(served, "shop", { locals: { plan: "other", company: "Acme" } });
    expect(served.seen).toEqual([
      { userId: "shop", roles: ["backend"], locals: { plan: "pinned", company: "Acme" } },
    ]);
  });
});

describe("a service", () => {
  it("names its user's organisation, and gives them its locals and none of its roles", async () => {
    const { post, seen, connect } = await setUp();
    await post(RUN, { input: "Hi", locals: { n: 1 } }, as("shop", { "x-user-id": "42", "x-org-id": "acme" }));
    const { ask, until } = await connect({ token: "shop", userId: "42", orgId: "acme" });
    await ask("agent.run", { name: "assistant", input: "Hi", locals: { n: 1 } });
    await until("run.completed");
    expect(seen).toEqual(
      Array(2).fill({
        userId: "service[shop]:42",
        orgId: "acme",
        roles: [],
        locals: { plan: "pinned", n: 1 },
      }),
    );
  });

  it.each([
    [as("acme-shop", { "x-org-id": "globex" }), {}, 403, "another organisation"],
    [as("shop", { "x-org-id": " " }), {}, 400, "X-Org-Id must be ASCII and not empty"],
    [as("shop"), { locals: "plan" }, 400, "locals must be a JSON object"],
    [as("shop"), { locals: { a: "x".repeat(20_000) } }, 413, "limit of 16384 bytes"],
  ])("is told what is wrong with request %#", async (headers, fields, status, words) => {
    const { post, seen } = await setUp();
    const reply = await post(RUN, { input: "Hi", ...fields }, headers);
    expect([reply.status, reply.body.error.message, seen]).toEqual([
      status,
      expect.stringContaining(words),
      [],
    ]);
  });
});

it("one user id in two organisations shares no run, session, memory or allowance", async () => {
  const rateLimits = createRateLimits({ perCaller: { requests: 8, windowMs: 600_000 } });
  const { post, get, send, rpc } = await setUp({ rateLimits });
  const { runId } = (await post(RUN, { input: "Private matter", sessionId: "s" }, as("acme"))).body;
  await post("/api/memories", { content: "Private fact" }, as("acme"));
  // An end user's header counts for nothing.
  for (const other of [as("globex", { "x-org-id": "acme" }), as("plain", { "x-org-id": "acme" })]) {
    for (const path of [`runs/${runId}`, "sessions/s"])
      expect((await get(`/api/${path}`, other)).status).toBe(404);
    expect((await rpc("tasks/get", { id: runId }, other)).body.error).toBeDefined();
    for (const path of ["runs", "sessions", "memories/search?q=Private", "memories/export"])
      expect(await get(`/api/${path}`, other)).toMatchObject({
        status: 200,
        text: expect.not.stringContaining("Private"),
      });
    expect((await send("DELETE", "/api/memories", undefined, other)).status).toBe(204);
  }
  expect((await get("/api/memories/export", as("acme"))).text).toMatch(/Private fact.*Private matter/);
  expect((await get(`/api/runs/${runId}`, as("acme"))).status).toBe(200);
});

describe("a JWT", () => {
  const secret = "s".repeat(32);
  const mapping = {
    orgClaim: "org.id",
    rolesClaim: "roles",
    localsClaims: { plan: "app.plan", seats: "seats" },
  };
  async function identify(claims, options = mapping) {
    const jwt = new SignJWT({ sub: "sam", ...claims })
      .setProtectedHeader({ alg: "HS256" })
      .setExpirationTime("1h");
    return jwtAuth({ secret, ...options })({ headers: as(await jwt.sign(Buffer.from(secret))) });
  }

  it("supplies the whole caller from the claims that are mapped, and from no other", async () => {
    const claims = { org: { id: 7 }, roles: ["staff"], app: { plan: "pro" }, locals: { a: 1 }, orgId: "x" };
    expect(await identify(claims)).toEqual({
      userId: "sam",
      orgId: "7",
      roles: ["staff"],
      locals: { plan: "pro" },
    });
    expect(await identify(claims, {})).toEqual({ userId: "sam" });
    expect(await identify({ roles: "team lead" })).toEqual({
      userId: "sam",
      roles: ["team lead"],
      locals: {},
    });
    expect((await identify({ scope: "read  write" }, { rolesClaim: "scope" })).roles).toEqual([
      "read",
      "write",
    ]);
  });

  it("cannot name its user as an older memory knows another organisation's", async () => {
    await expect(identify({ sub: "org[acme]:sam" })).rejects.toThrow('starts with "org["');
  });

  it.each([{ org: { id: ["a", "b"] } }, { org: { id: "" } }, { roles: [{}] }, { seats: "x".repeat(20_000) }])(
    "is refused for unfit claims %#",
    async (claims) => {
      await expect(identify(claims)).rejects.toMatchObject({
        code: "unauthorized",
        message: expect.stringContaining("claims cannot be used"),
      });
    },
  );
});

it("a faulty token entry or claim mapping is named at the start", () => {
  expect(() => bearerAuth({ tokens: [{ token: "t", userId: "u", roles: "staff" }] })).toThrow(
    "tokens[0].roles must be a list",
  );
  expect(() => jwtAuth({ secret: "s".repeat(32), localsClaims: ["plan"] })).toThrow(
    "localsClaims must name a claim",
  );
});

it("an input that middleware refuses is an error with its code, and no run", async () => {
  const input = () => Promise.reject(new KeelsonError("forbidden", "Not on this topic."));
  const { post, get } = await setUp({ runsOptions: { middleware: [{ name: "topic", input }] } });
  expect(await post(RUN, { input: "Hi" }, as("acme"))).toMatchObject({
    status: 403,
    body: { error: { message: "Not on this topic." } },
  });
  expect((await get("/api/runs", as("acme"))).body.runs).toEqual([]);
});

it.each(["REST", "A2A", "Socket.IO"])(
  "an approval over %s runs the tool of the agent that asked, and not its namesake's",
  async (transport) => {
    const [first, second] = [payingAgent(), payingAgent()];
    const { post, rpc, connect, get, registry } = await serveSockets({ ...first, authenticate });
    const { runId, requests } = (await post(RUN, { input: "Pay" }, as("acme"))).body;
    expect(requests).toMatchObject([{ callId: "call_1" }]);
    new Agent({ name: "assistant", model: second.model, registry, ...second.agent });
    if (transport === "REST")
      await post(`/api/runs/${runId}/requests/${requests[0].id}`, { approved: true }, as("acme"));
    else if (transport === "A2A")
      await rpc("message/send", { message: message("yes", { taskId: runId }) }, as("acme"));
    else
      await (await connect({ token: "acme" })).ask("run.answer", {
        runId,
        requestId: requests[0].id,
        approved: true,
      });
    await vi.waitUntil(
      async () => (await get(`/api/runs/${runId}`, as("acme"))).body.status === "completed",
      { timeout: 10_000 },
    );
    expect([first.execute.mock.calls.length, second.execute.mock.calls.length]).toEqual([1, 0]);
  },
);
