import { createHmac } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { GATEWAY_EVENTS } from "@keelson/transport";
import { io } from "socket.io-client";
import { expect, onTestFinished, test } from "vitest";
import { agentOn, folder, mockProvider, serve, serveConfig } from "./keelson.js";
import { startWithRoutes } from "./routes.js";

const SECRET = "marker-secret-of-at-least-32-bytes";
const tokens = [
  { token: "marker-alice", userId: "alice" },
  { token: "marker-shop", userId: "shop", service: true },
];
const bearer = (token) => ({ authorization: `Bearer ${token}` });
const PUBLIC = [
  "GET /",
  "GET /health",
  "GET /api/health",
  "GET /.well-known/agent-card.json",
  "GET /.well-known/agent.json",
];

function jwt(claims) {
  const signed = [{ alg: "HS256" }, { exp: Date.now() / 1000 + 600, ...claims }]
    .map((part) => Buffer.from(JSON.stringify(part)).toString("base64url"))
    .join(".");
  return `${signed}.${createHmac("sha256", SECRET).update(signed).digest("base64url")}`;
}

/** Resolves to the socket, with `refusal` if it was not let in. */
function connect(url, options = {}) {
  const socket = io(url, { reconnection: false, forceNew: true, ...options });
  onTestFinished(() => socket.close());
  return new Promise((resolve) => {
    socket.on("connect", () => resolve(socket));
    socket.on("connect_error", ({ data, message }) =>
      resolve(Object.assign(socket, { refusal: data?.code ?? message })),
    );
  });
}

test("with no token or a wrong one, every route but the public ones is refused", async () => {
  const { url, routes } = await startWithRoutes({ auth: { tokens, jwt: { secret: SECRET } } });
  expect(routes).toEqual(
    expect.arrayContaining([
      ...PUBLIC,
      "POST /context/build",
      "DELETE /admin/agents/{}",
      "GET /api/me",
      "POST /v1/chat/completions",
      "GET /a2a/rest/tasks",
    ]),
  );
  for (const route of routes) {
    const [method, path] = route.split(" ");
    for (const headers of [{}, bearer("wrong")]) {
      const { status } = await fetch(url + path.replace(/\{\}|:tenant/g, "assistant"), { method, headers });
      expect([route, status]).toEqual([route, PUBLIC.includes(route) ? 200 : 401]);
    }
  }
});

test("with no token, no socket event is answered, though each is with one", async () => {
  const { url } = await startWithRoutes({ auth: { tokens } });
  const member = await connect(url, { auth: { token: "marker-alice" } });
  expect((await connect(url, { transports: ["websocket"] })).refusal).toBe("unauthorized");
  for (const event of GATEWAY_EVENTS) {
    expect(await member.emitWithAck(event, {})).toHaveProperty("ok");
    // By hand, since the official client holds its events back after a refusal.
    const base = `${url}/socket.io/?EIO=4&transport=polling`;
    const session = `${base}&sid=${JSON.parse((await (await fetch(base)).text()).slice(1)).sid}`;
    await fetch(session, { method: "POST", body: "40" });
    expect(await (await fetch(session)).text()).toMatch(/^44.*unauthorized/);
    await fetch(session, { method: "POST", body: `421${JSON.stringify([event, {}])}` });
    expect(await (await fetch(session)).text()).not.toMatch(/431\[/);
  }
});

test("no token or provider key is in a reply, the debug log or a byte of the database", async () => {
  const echo = ({ apiKey, messages }) =>
    JSON.stringify(messages.at(-1)).includes("Fail")
      ? { error: { kind: "auth", message: `Incorrect API key: ${apiKey}` } }
      : "Fine.";
  const mock = await mockProvider({ reply: echo });
  const agents = [agentOn(mock, "openai", { apiKey: "marker-server-key" })];
  const cwd = folder({
    "k.json": {
      auth: { tokens, jwt: { secret: SECRET } },
      agents,
      rateLimits: { perProviderKey: { requests: 99, windowMs: 60_000 } },
    },
  });
  const server = await serve(["--config", join(cwd, "k.json"), "--log-level", "debug"]);
  const signed = jwt({ sub: "bob" });
  const seen = [];

  for (const [token, key] of [
    ["marker-alice", undefined],
    [signed, "marker-caller-key"],
  ]) {
    const headers = {
      "content-type": "application/json",
      ...bearer(token),
      ...(key && { "x-api-key": key }),
    };
    const socket = await connect(server.url, { auth: { token, apiKey: key } });
    socket.onAny((...event) => seen.push(JSON.stringify(event)));
    for (const text of ["Hello", "Fail"]) {
      const rpc = {
        jsonrpc: "2.0",
        id: 1,
        method: "message/send",
        params: { message: { role: "user", parts: [{ text }] } },
      };
      for (const [path, body] of [
        [`/api/agents/assistant/run?key=${key}`, { input: text, apiKey: key }],
        ["/api/agents/assistant/stream", { input: text }],
        ["/v1/chat/completions", { model: "assistant", messages: [{ role: "user", content: text }] }],
        ["/a2a/jsonrpc", rpc],
        ["/context/build", { apiKey: key }],
      ]) {
        const response = await fetch(server.url + path, {
          method: "POST",
          headers,
          body: JSON.stringify(body),
        });
        seen.push(JSON.stringify([...response.headers]), await response.text());
      }
      const { data } = await socket.emitWithAck("agent.run", { name: "assistant", input: text });
      seen.push(await (await fetch(`${server.url}/api/runs/${data.runId}/events`, { headers })).text());
    }
  }
  seen.push(JSON.stringify(await server.ask("Hello", {}, bearer("marker-wrong"))));
  const files = () =>
    readdirSync(cwd)
      .filter((name) => name !== "k.json")
      .map((name) => readFileSync(join(cwd, name), "latin1"));
  const whileOpen = files();
  const { stdout, stderr } = await server.stop("SIGTERM");

  expect(mock.requests.map(({ apiKey }) => apiKey)).toEqual([
    ...Array(12).fill("marker-server-key"),
    ...Array(12).fill("marker-caller-key"),
  ]);
  expect([whileOpen.join(), stderr]).toEqual([
    expect.stringContaining("Fine."),
    expect.stringMatching(/"debug".*provider_auth/s),
  ]);
  const everything = [...seen, stdout, stderr, ...whileOpen, ...files()].join();
  expect(everything.match(/.{0,80}marker-.{0,20}/g)).toBeNull();
  expect(everything.includes(signed.split(".")[2])).toBe(false);
});

test("a JWT's user and each user of a service have sessions of their own", async () => {
  const { ask, call, output } = await serveConfig({
    auth: { tokens, jwt: { secret: SECRET, audience: "keelson" } },
  });
  const forUser = (id) => ({ ...bearer("marker-shop"), "x-user-id": id });
  const bob = bearer(jwt({ sub: "bob", aud: "keelson" }));
  await ask("Hello", {}, forUser("bob"));
  const callers = [forUser("bob"), forUser("eve"), bob, bearer(jwt({ sub: "bob", aud: "another" }))];
  const replies = await Promise.all(callers.map((headers) => call("/api/sessions/s", undefined, headers)));
  expect(replies.map(({ status }) => status)).toEqual([200, 404, 404, 401]);
  expect(output.stdout).toContain("bearer tokens and JWTs");
});

test("a caller has one allowance on all transports", async () => {
  const { url, call } = await serveConfig({
    rateLimits: { perCaller: { requests: 4, windowMs: 3_600_000 } },
  });
  const paths = ["/api/agents", "/v1/models", "/a2a/rest/tasks", "/openapi.json"];
  const statuses = async () =>
    Promise.all(paths.map(async (path) => (await call(path, undefined, { "a2a-version": "1.0" })).status));
  expect([await statuses(), await statuses()]).toEqual([Array(4).fill(200), Array(4).fill(429)]);
  expect([(await connect(url)).refusal, (await call("/health")).status]).toEqual(["overloaded", 200]);
});

test("only the sites in `cors` may call from a browser, over HTTP or a socket", async () => {
  const { url } = await serveConfig({ cors: { origins: ["https://app.test"] } });
  const from = async (origin) => {
    const { status, headers } = await fetch(`${url}/api/agents`, { headers: { origin } });
    const { refusal } = await connect(url, { transports: ["websocket"], extraHeaders: { origin } });
    return [status, headers.get("access-control-allow-origin"), refusal];
  };
  expect(await from("https://app.test")).toEqual([200, "https://app.test", undefined]);
  expect(await from("https://other.test")).toEqual([403, null, "forbidden"]);
});

test("a socket gets the end of its run at shutdown, and is then dropped so that it would reconnect", async () => {
  const mock = await mockProvider();
  mock.enqueue({ text: "Done.", hang: true });
  const server = await serveConfig({ agents: [agentOn(mock)] });
  const socket = await connect(server.url, { transports: ["websocket"] });
  const types = [];
  socket.on("run.event", ({ type }) => types.push(type));
  const dropped = new Promise((resolve) => socket.on("disconnect", resolve));
  await socket.emitWithAck("agent.run", { name: "assistant", input: "Go" });
  await mock.received(1);
  const exited = server.stop("SIGTERM");
  mock.release();
  expect([await dropped, types.at(-1), (await exited).code]).toEqual(["transport close", "run.completed", 0]);
});

test("failed authentications have one limit on the API, the admin API and their sockets", async () => {
  const rateLimits = { failedAuth: { requests: 3, windowMs: 600_000 } };
  const { url, call } = await serveConfig({ auth: { tokens }, rateLimits });
  const wrong = { auth: { token: "wrong" } };
  expect((await call("/admin/agents", undefined, bearer("wrong"))).status).toBe(401);
  expect((await connect(`${url}/keelson-admin`, wrong)).refusal).toBe("unauthorized");
  expect((await connect(url, wrong)).refusal).toBe("unauthorized");
  for (const path of ["/api/agents", "/admin/agents"])
    expect((await call(path, undefined, bearer("wrong"))).status).toBe(429);
  expect((await call("/health")).status).toBe(200);
});

test("a socket's payload past the limit is refused by name, and the socket stays open", async () => {
  const socket = await connect((await serveConfig({ limits: { maxBodyBytes: 2000 } })).url);
  const { error } = await socket.emitWithAck("agent.run", { name: "assistant", input: "x".repeat(3000) });
  expect([error.message, socket.connected]).toEqual([expect.stringContaining("limit of 2000 bytes"), true]);
});
