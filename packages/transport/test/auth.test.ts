import { describe, expect, it } from "vitest";
import { bearerAuth, createAgentRouter, localAuth } from "../src/index.js";
import { ALICE, BOB, message, rawRequest, serve, twoUsers } from "./harness.js";

const RUN = "/api/agents/assistant/run";

describe("bearerAuth", () => {
  it("identifies the holder of a token", () => {
    const authenticate = bearerAuth({ tokens: [{ token: "root\n", userId: "ops", admin: true }] });
    expect(authenticate({ headers: { authorization: "bearer  root" } })).toEqual({
      userId: "ops",
      admin: true,
    });
    expect(twoUsers({ headers: BOB })).toEqual({ userId: "bob" });
  });

  it.each([
    undefined,
    "Bearer",
    "Bearer alice-toke",
    "Bearer alice-token2",
    "Basic alice-token",
    "alice-token",
  ])("refuses %j", (authorization) => {
    expect(() => twoUsers({ headers: { authorization } })).toThrow(
      expect.objectContaining({ code: "unauthorized", message: expect.not.stringContaining("alice") }),
    );
  });

  it.each([
    [[], "at least one"],
    [[{ token: undefined, userId: "a" }], "tokens[0].token is missing"],
    [[{ token: "two words", userId: "a" }], "no spaces"],
    [[{ token: "t" }], "tokens[0].userId"],
    [["a", "b"].map((userId) => ({ token: "t", userId })), "same token as tokens[0]"],
  ])("refuses the setting %j", (tokens, words) => {
    expect(() => bearerAuth({ tokens })).toThrow(words);
  });
});

describe("a server with tokens", () => {
  it("refuses every route without one, but for health and the card", async () => {
    const { send, get } = await serve({ authenticate: twoUsers });
    const routes = createAgentRouter()
      .stack.flatMap(({ route }) => (route && route.path !== "/health" ? route : []))
      .map(
        ({ methods, path }) => `${Object.keys(methods)[0].toUpperCase()} /api${path.replace(/:\w+/, "x")}`,
      );
    expect(routes.length).toBeGreaterThan(10);
    const a2a = ["POST /message:send", "POST /message:stream", "GET /tasks", "GET /tasks/x", "GET /card"]
      .concat("POST /tasks/x:cancel", "POST /tasks/x:subscribe", "DELETE /tasks/x/pushNotificationConfigs/y")
      .flatMap((route) => ["", "/v1"].map((prefix) => route.replace(" ", ` /a2a/rest${prefix}`)));
    for (const route of [...routes, ...a2a, "POST /", "POST /a2a/jsonrpc", "POST /a2a/rest"]) {
      const { status, headers, body } = await send(...route.split(" "));
      const answer = [route, status, headers.get("www-authenticate"), body.error.code];
      expect(answer).toEqual([route, 401, "Bearer", "unauthorized"]);
    }
    for (const path of ["/api/health", "/.well-known/agent-card.json", "/.well-known/agent.json"]) {
      expect((await get(path)).status).toBe(200);
    }
  });

  it.each([RUN, "/", "/a2a/rest/message:send"])("refuses a stranger at %s before any body", async (path) => {
    const { url } = await serve({ authenticate: twoUsers });
    const options = { method: "POST", headers: { "content-type": "application/json" } };
    expect((await rawRequest(url + path, options, (request) => request.write("{"))).status).toBe(401);
  });

  it("answers 404 for another user's run and session, whatever the body claims", async () => {
    const { post, send, get, rpc, model } = await serve({ authenticate: twoUsers });
    const { runId } = (await post(RUN, { input: "Private", sessionId: "s", userId: "bob" }, ALICE)).body;
    for (const [method, path] of [
      ["GET", `runs/${runId}`],
      ["GET", `runs/${runId}/events`],
      ["POST", `runs/${runId}/cancel`],
      ["GET", "sessions/s"],
      ["DELETE", "sessions/s"],
    ]) {
      expect((await send(method, `/api/${path}`, undefined, BOB)).status).toBe(404);
    }
    await post(RUN, { input: "Hi", sessionId: "s", userId: "alice" }, BOB);
    await rpc(
      "message/send",
      { message: message("Hi", { contextId: "s", metadata: { userId: "alice" } }) },
      BOB,
    );
    expect(model.requests).toHaveLength(3);
    expect(JSON.stringify(model.requests.slice(1))).not.toContain("Private");
    expect((await get("/api/sessions/s", ALICE)).body.messages).toHaveLength(2);
  });

  it.each([undefined, null, false])("lets no one in when authenticate returns %j", async (identity) => {
    const { get } = await serve({ authenticate: async () => identity });
    expect((await get("/api/agents")).status).toBe(401);
  });
});

describe("localAuth", () => {
  const authenticate = localAuth({ allowedHosts: ["Dev.Test:8080"] });
  const call = (headers, remoteAddress = "127.0.0.1") =>
    authenticate({ headers: { host: "localhost:3000", ...headers }, remoteAddress });
  const forbidden = (words) =>
    expect.objectContaining({ code: "forbidden", message: expect.stringContaining(words) });

  it("makes a caller on this machine the local owner", () => {
    for (const host of ["LOCALHOST", "127.0.0.1:1", "[::1]:3000", "dev.test"]) {
      expect(call({ host, origin: `http://${host}` })).toEqual({ userId: "local" });
    }
    for (const address of ["::1", "::ffff:127.0.0.1", "127.8.8.8"])
      expect(call({}, address).userId).toBe("local");
  });

  it.each([
    "other.test",
    "localhost.other.test",
    "127.0.0.1.other.test",
    "other.test@localhost",
    "0.0.0.0",
    "[",
  ])("refuses the name %s", (name) => {
    expect(() => call({ host: name })).toThrow(forbidden("Host"));
    expect(() => call({ origin: `https://${name}` })).toThrow(forbidden("Origin"));
  });

  it("refuses a page with no origin, and a caller who is not on loopback", () => {
    expect(() => call({ origin: "null" })).toThrow(forbidden("Origin"));
    for (const address of ["192.0.2.1", "::ffff:192.0.2.1", "2001:db8::1", ""]) {
      expect(() => call({}, address)).toThrow(forbidden("own machine"));
    }
  });

  it("guards a server, whose card then asks for no token", async () => {
    const { url, post, get, runs } = await serve({ authenticate });
    const { runId } = (await post(RUN, { input: "x" })).body;
    expect((await runs.for("local").get(runId)).status).toBe("completed");
    expect((await post("/", {}, { origin: "https://other.test" })).status).toBe(403);
    expect((await rawRequest(`${url}/api/agents`, { headers: { host: "other.test" } })).status).toBe(403);
    expect((await get("/.well-known/agent.json")).body.securitySchemes).toBeUndefined();
  });
});
