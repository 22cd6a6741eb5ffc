import { once } from "node:events";
import { createServer } from "node:http";
import { buffer } from "node:stream/consumers";
import { expect, onTestFinished, test, vi } from "vitest";
import { createA2AServer } from "../dist/index.js";
import { folder, run, serveConfig } from "./keelson.js";

const send = (server, text, more = {}) =>
  server.call("/", {
    jsonrpc: "2.0",
    id: 1,
    method: "message/send",
    params: { message: { role: "user", parts: [{ kind: "text", text }] }, ...more },
  });

async function collector() {
  const posts = [];
  const server = createServer(async (request, response) => {
    posts.push({
      path: request.url,
      headers: request.headers,
      body: (await buffer(request)).toString("latin1"),
    });
    response.end();
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => void server.close());
  return { url: `http://127.0.0.1:${server.address().port}`, posts };
}

test("with no config, traces follow the answer as artifacts, and a private webhook is refused", async () => {
  const [server, hook] = [await serveConfig({}), await collector()];
  const { artifacts } = (await send(server, "What is 6*7?")).body.result;
  expect(artifacts.map(({ name }) => name)).toEqual([
    "answer",
    "trace.lifecycle",
    "trace.tool",
    "trace.tool",
    "trace.lifecycle",
  ]);
  const refused = await send(server, "x", { configuration: { pushNotificationConfig: { url: hook.url } } });
  expect(refused.body.error.message).toContain("private address");
});

test("events, spans and push notifications reach their collectors, the last of them at shutdown", async () => {
  const { url, posts } = await collector();
  const events = {
    transport: "http",
    httpUrl: `${url}/events`,
    httpHeaders: { Authorization: "Bearer collector-token" },
  };
  const server = await serveConfig(
    { events, pushNotifications: { allowedPrivateHosts: ["127.0.0.1"] } },
    { env: { OTEL_EXPORTER_OTLP_ENDPOINT: url } },
  );
  const configuration = { pushNotificationConfig: { url: `${url}/push` } };
  const { id, artifacts } = (await send(server, "What is 6*7?", { configuration })).body.result;
  expect(artifacts).toHaveLength(1);
  await server.stop("SIGTERM");

  const at = (path) => posts.filter((post) => post.path === path);
  expect(at("/events")[0].headers.authorization).toBe("Bearer collector-token");
  expect(at("/events").flatMap(({ body }) => JSON.parse(body).events.map(({ type }) => type))).toEqual([
    "run.started",
    "tool.started",
    "tool.completed",
    "run.completed",
  ]);
  expect(
    at("/v1/traces")
      .map(({ body }) => body)
      .join(),
  ).toMatch(/chat rules.*execute_tool calculate.*invoke_agent assistant/s);
  expect(JSON.parse(at("/push")[0].body)).toMatchObject({ id, status: { state: "completed" } });
});

test("a program that starts the server may give it a sink of its own", async () => {
  const write = vi.fn();
  const config = { server: { port: 0 }, storage: { url: "memory:" }, logging: { level: "silent" } };
  const { url, close } = await createA2AServer(config, { traceSink: { write } });
  onTestFinished(close);
  const headers = { "content-type": "application/json" };
  await fetch(`${url}/api/agents/assistant/run`, { method: "POST", headers, body: '{"input":"Hi"}' });
  expect(write.mock.lastCall).toMatchObject([{ type: "run.completed", agent: "assistant", userId: "local" }]);
});

test("a remote agent of the config is served, and may be a team's member", async () => {
  const far = await serveConfig({ auth: { tokens: [{ token: "far-token", userId: "near" }] } });
  const near = await serveConfig({
    remoteAgents: [{ name: "far", url: far.url, token: "far-token" }],
    teams: [{ name: "crew", mode: "handoff", members: ["far"] }],
  });
  for (const path of ["agents/far", "teams/crew"])
    expect((await near.call(`/api/${path}/run`, { input: "What is 6*7?" })).body.text).toContain("42");
});

test.each([
  [{ events: { transport: "http" } }, "events.httpUrl"],
  [{ events: { httpUrl: "http://127.0.0.1" } }, "events.transport"],
  [{ remoteAgents: [{ name: "far", url: "far.example" }] }, "remoteAgents[0].url"],
])("the mistake in %j is named", async (config, key) => {
  const { code, stderr } = await run(["check"], { cwd: folder({ "keelson.json": config }) });
  expect([code, stderr]).toEqual([1, expect.stringContaining(`keelson.json: ${key}`)]);
});
