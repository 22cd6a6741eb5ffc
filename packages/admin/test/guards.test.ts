import { mkdirSync, symlinkSync } from "node:fs";
import { get as httpGet } from "node:http";
import { join } from "node:path";
import { KeelsonError } from "@keelson/core";
import { bearerAuth } from "@keelson/transport";
import { afterEach, expect, test, vi } from "vitest";
import { directCallersOnly } from "../src/endpoints/access.js";
import { ADMIN_ROUTES } from "../src/index.js";
import { agent, newFolder, newProvider, pathsOf, startAdmin } from "./harness.js";

afterEach(() => vi.unstubAllEnvs());

const variable = (name) => `\${${name}}`;
const toolkit = (toolkitId, config) => ({ toolkitId, instanceName: "x", config });
const elsewhere = { model: "openai/m", providerConfig: { baseURL: "https://llm.example" } };

test.each([
  [{}, 200],
  [{ origin: "http://localhost:5173" }, 200],
  [{ host: "site.example" }, 403],
  [{ host: "localhost.site.example" }, 403],
  [{ origin: "https://site.example" }, 403],
  [{ origin: "null" }, 403],
  [{ "x-forwarded-for": "203.0.113.7" }, 403],
  [{ forwarded: "for=203.0.113.7" }, 403],
])("with no authenticate, %j gets %i", async (headers, status) => {
  const { url, connect } = await startAdmin();
  const response = await new Promise((resolve) => httpGet(`${url}/admin/agents`, { headers }, resolve));
  expect(response.resume().statusCode).toBe(status);
  const connected = connect({ extraHeaders: headers, transports: ["websocket"] });
  expect(
    await connected.then(
      () => 200,
      (error) => error.data.code === "forbidden" && 403,
    ),
  ).toBe(status);
});

test("with no authenticate, another machine is refused", () => {
  const request = { headers: { host: "localhost" }, remoteAddress: "203.0.113.7" };
  expect(() => directCallersOnly(request)).toThrow("other machines");
});

test("every route and event needs an admin, who hears no more once their token is withdrawn", async () => {
  const tokens = bearerAuth({
    tokens: [
      { token: "user", userId: "u" },
      { token: "root", userId: "r", admin: true },
    ],
  });
  let isWithdrawn = false;
  const authenticate = (request) => {
    if (isWithdrawn) throw new KeelsonError("unauthorized", "Expired.");
    return tokens(request);
  };
  const { call, connect, service } = await startAdmin({ authenticate });
  for (const { method, path } of ADMIN_ROUTES) {
    const statusWith = async (headers) => (await call(method.toUpperCase(), path, undefined, headers)).status;
    expect([await statusWith({}), await statusWith({ authorization: "Bearer user" })]).toEqual([401, 403]);
  }
  await expect(connect()).rejects.toMatchObject({ data: { code: "unauthorized" } });
  await expect(connect({ auth: { token: "user" } })).rejects.toMatchObject({ data: { code: "forbidden" } });
  const socket = await connect({ auth: { token: "root" } });
  isWithdrawn = true;
  for (const { event } of ADMIN_ROUTES)
    expect((await socket.emitWithAck(event, {})).error.code).toBe("unauthorized");
  await service.create("agent", agent("a"));
  await expect.poll(() => socket.connected).toBe(false);
  expect(socket.events.map(([event]) => event)).toEqual(["request.failed"]);
});

test.each([
  [elsewhere, "providerConfig.apiKey"],
  [{ providerConfig: { ...elsewhere.providerConfig, apiKey: " " } }, "providerConfig.apiKey"],
  [{ providerConfig: { apiKey: "own" }, fallbacks: [elsewhere] }, "fallbacks.0.providerConfig.apiKey"],
  [
    { memory: { model: { model: "openai/m", fallbacks: [elsewhere] } } },
    "memory.model.fallbacks.0.providerConfig.apiKey",
  ],
  [{ memory: { embedder: elsewhere } }, "memory.embedder.providerConfig.apiKey"],
  [{ memory: { learnings: { embedder: elsewhere } } }, "memory.learnings.embedder.providerConfig.apiKey"],
  [{ provider: "vertex", providerConfig: { location: "llm.example/" } }, "providerConfig.location"],
  [{ providerConfig: { apiKey: variable("HOME") } }, "providerConfig.apiKey"],
  [{ providerConfig: { headers: { a: `x ${variable("HOME")}` } } }, "providerConfig.headers.a"],
  [{ memory: { vectorStore: { url: "postgres://db.example/x" } } }, "memory.vectorStore.url"],
  [{ memory: { vectorStore: { url: "https://vectors.example", apiKey: "k" } } }, "memory.vectorStore.url"],
  [{ memory: { learnings: { vectorStore: { url: "sqlite:./x.db" } } } }, "memory.learnings.vectorStore.url"],
  [toolkit("filesystem", { root: "." }), "config.root"],
  [toolkit("http", { allowPrivate: "true" }), "config.allowPrivate"],
  [toolkit("http", { allowedPrivateHosts: "db.example" }), "config.allowedPrivateHosts"],
  [toolkit("duckduckgo", { baseURL: "https://search.example" }), "config.baseURL"],
  [toolkit("github", { token: variable("HOME") }), "config.token"],
])("by default, %j is forbidden", async (body, path) => {
  const prepare = vi.fn();
  const { call } = await startAdmin({ prepare });
  const reply = await (body.toolkitId
    ? call("POST", "/toolkit-configs", body)
    : call("POST", "/agents", agent("x", body)));
  expect([reply.status, pathsOf(reply)]).toEqual([403, [path]]);
  expect(prepare).not.toHaveBeenCalled();
});

test.each([
  ["openai", "openai", "OPENAI_API_KEY"],
  ["anthropic", "anthropic", "ANTHROPIC_API_KEY"],
  ["groq", "groq", "GROQ_API_KEY"],
  ["google", "google", "GOOGLE_API_KEY"],
  ["vertex", "vertex", "GOOGLE_API_KEY"],
  ["mistral", "mistral", "MISTRAL_API_KEY"],
])("a baseURL of %s with its own key gets nothing of the server's", async (provider, api, name) => {
  vi.stubEnv(name, "servers-own").stubEnv("ANTHROPIC_AUTH_TOKEN", "servers-own");
  const [{ create, run }, mock] = [await startAdmin(), await newProvider()];
  await create(
    "agents",
    agent("a", { provider, providerConfig: { baseURL: mock.baseURL[api], apiKey: "own" } }),
  );
  expect((await run("agents/a")).status).toBe("completed");
  expect(JSON.stringify([mock.requests[0].headers, mock.requests[0].path])).not.toContain("servers-own");
});

test("the headers that an SDK takes from the environment go to no new address", async () => {
  vi.stubEnv("OPENAI_CUSTOM_HEADERS", "x-gateway: servers-own");
  const { call } = await startAdmin();
  const providerConfig = { ...elsewhere.providerConfig, apiKey: "own" };
  expect(pathsOf(await call("POST", "/agents", agent("a", { providerConfig })))).toEqual([
    "providerConfig.baseURL",
  ]);
});

test("the config can allow an origin and a variable, and take that back", async () => {
  vi.stubEnv("OPENAI_API_KEY", "servers-own").stubEnv("TEAM_KEY", "teams-own");
  const mock = await newProvider();
  const { create, run, call, storage } = await startAdmin({
    allow: { serverKeysAt: [mock.url], environment: ["TEAM_KEY", "KEELSON_UNSET"] },
  });
  const instructions = variable("TEAM_KEY");
  await create("agents", agent("a", { instructions, providerConfig: { baseURL: mock.baseURL.openai } }));
  const saved = await create("agents", agent("b", { providerConfig: mock.config(variable("TEAM_KEY")) }));
  expect(saved.providerConfig.apiKey).toBe(variable("TEAM_KEY"));
  await run("agents/a");
  await run("agents/b");
  expect(mock.requests.map(({ apiKey }) => apiKey)).toEqual(["servers-own", "teams-own"]);
  expect(mock.requests[0].rawBody).toContain(instructions);
  const unset = await call("PATCH", "/agents/b", { providerConfig: { apiKey: variable("KEELSON_UNSET") } });
  expect(unset.body.error.message).toContain("is not set");
  expect((await startAdmin({ storage })).problems.map(({ name }) => name)).toEqual(["a", "b"]);
});

test("an allowed folder has no way out, and a form's defaults need no allowance", async () => {
  const directory = newFolder();
  for (const name of ["shared/docs", "shared-not"]) mkdirSync(join(directory, name), { recursive: true });
  symlinkSync(directory, join(directory, "shared/link"));
  const { call, create } = await startAdmin({ directory, allow: { folders: ["shared"] } });
  for (const root of ["shared/..", "shared-not", "shared/link"])
    expect((await call("POST", "/toolkit-configs", toolkit("filesystem", { root }))).status).toBe(403);
  await create("toolkit-configs", toolkit("filesystem", { root: "shared/docs" }));
  const defaults = { allowPrivate: false, allowedPrivateHosts: [], baseURL: "" };
  await create("toolkit-configs", { ...toolkit("http", defaults), instanceName: "web" });
});
