import { canRun, startRedis } from "@keelson/test-servers";
import express from "express";
import { Redis } from "ioredis";
import { expect, it, onTestFinished, vi } from "vitest";
import { createAgentRouter, createRateLimits, createRouteGuard, errorHandler } from "../src/index.js";
import { ALICE, BOB, listen, serve, twoUsers } from "./harness.js";
import { HELLO, serveSockets } from "./sockets.js";

const RUN = "/api/agents/assistant/run";
const CHAT = { model: "assistant", messages: [{ role: "user", content: "Hi" }] };
const limit = (requests) => ({ requests, windowMs: 600_000 });
const passes = (counting) =>
  counting.then(
    () => true,
    (error) => (error.code === "overloaded" ? false : error),
  );

/** A socket takes a jump of 45 s for a lost connection. */
function stopTheClock() {
  vi.useFakeTimers({ toFake: ["Date"] });
  onTestFinished(() => void vi.useRealTimers());
  return (ms) => vi.setSystemTime(Date.now() + ms);
}

it("gives a caller one allowance on all transports, and says truly when it returns", async () => {
  const advance = stopTheClock();
  const rateLimits = createRateLimits({ perCaller: { requests: 3, windowMs: 40_000 } });
  const { get, rpc, connect } = await serveSockets({ authenticate: twoUsers, rateLimits });
  const { ask } = await connect({ token: "alice-token" });
  expect([(await get("/api/agents", ALICE)).status, (await get("/v1/models", ALICE)).status]).toEqual([
    200, 200,
  ]);

  advance(10_000);
  for (const { status, headers } of [await get("/api/agents", ALICE), await get("/v1/models", ALICE)])
    expect([status, headers.get("retry-after")]).toEqual([429, "30"]);
  expect((await rpc("tasks/get", { id: "x" }, ALICE)).status).toBe(429);
  expect((await ask("agents.list")).error).toMatchObject({ code: "overloaded", retryAfterMs: 30_000 });
  await expect(connect({ token: "alice-token" })).rejects.toMatchObject({ code: "overloaded" });
  expect([(await get("/api/agents", BOB)).status, (await get("/api/health", ALICE)).status]).toEqual([
    200, 200,
  ]);
  advance(29_999);
  expect((await ask("agents.list")).ok).toBe(false);
  advance(1);
  expect((await ask("agents.list")).ok).toBe(true);
});

it("counts a provider key once for each request, whoever sends it and however", async () => {
  const rateLimits = createRateLimits({ perProviderKey: limit(3) });
  const { post, connect, model } = await serveSockets({ authenticate: twoUsers, rateLimits });
  const { ask, until } = await connect({ token: "bob-token", apiKey: "sk-one" });
  await post(RUN, { input: "x", apiKey: "sk-one" }, ALICE);
  await post("/v1/chat/completions", CHAT, { ...BOB, "x-api-key": "sk-one", "x-scripted-api-key": "sk-one" });
  expect((await ask("agent.run", HELLO)).ok).toBe(true);
  await until("run.completed");

  const refused = await post(RUN, { input: "x" }, { ...ALICE, "x-api-key": "sk-one" });
  expect([refused.status, refused.text]).toEqual([
    429,
    expect.stringMatching(/^(?!.*sk-).*each provider key/),
  ]);
  expect((await post("/v1/chat/completions", CHAT, { ...BOB, "x-api-key": "sk-one" })).status).toBe(429);
  expect((await ask("agent.run", HELLO)).error.code).toBe("overloaded");
  expect(model.requests).toHaveLength(3);
  for (const apiKey of ["sk-two", undefined])
    expect((await post(RUN, { input: "x", apiKey }, ALICE)).status).toBe(200);
});

it("counts callers with no identity by address, and IPv6 ones by network", async () => {
  const limits = createRateLimits({ perCaller: limit(1) });
  const seen = [];
  for (const remoteAddress of [
    "192.0.2.1",
    "::ffff:192.0.2.1",
    "192.0.2.2",
    "2001:db8::1",
    "2001:0db8:0:0:5::2",
    "2001:db8:0:1::1",
  ])
    seen.push(await passes(limits.countCaller({ remoteAddress })));
  expect(seen).toEqual([true, false, true, true, false, true]);

  const { get } = await serve({ rateLimits: limits });
  await get("/api/agents");
  expect((await get("/api/agents", { "x-forwarded-for": "192.0.2.9" })).status).toBe(429);
});

it("keeps count of no more than maxTracked, and forgets the oldest", async () => {
  const limits = createRateLimits({ perCaller: limit(1), maxTracked: 10 });
  for (let user = 0; user < 50; user++) await limits.countCaller({ userId: `${user}` });
  expect(await passes(limits.countCaller({ userId: "49" }))).toBe(false);
  expect(await passes(limits.countCaller({ userId: "39" }))).toBe(true);
});

it.skipIf(!canRun("redis"))(
  "shares hashed counts through Redis, and counts alone while it is down",
  async () => {
    const server = await startRedis();
    onTestFinished(() => server.stop());
    const redis = new Redis(server.url, { lazyConnect: true }).on("error", () => {});
    onTestFinished(() => redis.disconnect());
    await redis.connect();
    const [one, two] = [1, 2].map(() => createRateLimits({ perProviderKey: limit(2), redis }));
    const count = (limits) => passes(limits.countProviderKeys(["sk-secret"]));
    expect([await count(one), await count(one), await count(two)]).toEqual([true, true, false]);
    expect(await redis.keys("*")).toEqual([expect.stringMatching(/^keelson:rate:perProviderKey:[\w-]{43}$/)]);
    await server.stop();
    expect([await count(one), await count(two), await count(two)]).toEqual([false, true, false]);
  },
);

it("gives an app's own routes the same identity and limits, and counts a request once", async () => {
  const options = {
    authenticate: twoUsers,
    rateLimits: createRateLimits({ perCaller: limit(3) }),
    maxJsonDepth: 2,
  };
  const guard = createRouteGuard(options);
  const app = express().use(async (request, response, next) => {
    response.locals.identity = await guard.identify(request);
    next();
  });
  app.post("/echo", async (request, response) =>
    response.json([response.locals.identity, await guard.readJson(request, response)]),
  );
  const { get, post } = await listen(
    app.use("/api", createAgentRouter(options), errorHandler()).use(errorHandler()),
  );
  expect((await post("/echo", {})).status).toBe(401);
  expect((await get("/api/agents", ALICE)).status).toBe(200);
  expect((await post("/echo", [1], ALICE)).body).toEqual([{ userId: "alice" }, [1]]);
  expect((await post("/echo", [[[1]]], ALICE)).body.error.code).toBe("limit_exceeded");
  expect((await post("/echo", {}, ALICE)).status).toBe(429);
});

it("refuses limits that cannot work", () => {
  expect(() => createRateLimits({ perCaller: { requests: 5 } })).toThrow("perCaller.windowMs");
  expect(() => createRateLimits({ perCaller: { requests: 5, windowMs: 2 ** 31 } })).toThrow("24 days");
  expect(() => createRateLimits({ redis: "redis://localhost" })).toThrow("ioredis client");
  expect(() => createAgentRouter({ rateLimits: { perCaller: limit(1) } })).toThrow("createRateLimits");
});

it("refuses an address that has failed too often, whatever token it then sends", async () => {
  const advance = stopTheClock();
  const rateLimits = createRateLimits({ failedAuth: { requests: 2, windowMs: 40_000 } });
  const { get, rpc, connect } = await serveSockets({ authenticate: twoUsers, rateLimits });
  const wrong = { authorization: "Bearer wrong" };
  for (let count = 0; count < 3; count++) expect((await get("/api/agents", ALICE)).status).toBe(200);
  const replies = await Promise.all([
    get("/api/agents", wrong),
    get("/v1/models", wrong),
    rpc("x", {}, wrong),
  ]);
  expect(replies.map(({ status }) => status).sort()).toEqual([401, 401, 429]);

  const { status, headers } = await get("/api/agents", { ...ALICE, "x-forwarded-for": "192.0.2.1" });
  expect([status, headers.get("retry-after")]).toEqual([429, "40"]);
  await expect(connect({ token: "alice-token" })).rejects.toMatchObject({ code: "overloaded" });
  advance(40_000);
  expect((await get("/api/agents", ALICE)).status).toBe(200);
});

it.each([
  ["failedAuth", { authenticate: twoUsers }, 401],
  ["perCaller", {}, 200],
])("behind a proxy, %s goes by the address that the proxy saw", async (name, options, allowed) => {
  const { get } = await serve({ ...options, rateLimits: createRateLimits({ [name]: limit(1), proxies: 1 }) });
  const statuses = [];
  for (const forwarded of [
    "192.0.2.1",
    "192.0.2.2",
    "192.0.2.9, 192.0.2.1:5000",
    "[2001:db8::1]:1",
    "2001:db8::2",
  ])
    statuses.push((await get("/api/agents", { "x-forwarded-for": forwarded })).status);
  expect(statuses).toEqual([allowed, allowed, 429, allowed, 429]);
});
