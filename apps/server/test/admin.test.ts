import { copyFileSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { ADMIN_ROUTES } from "@keelson/admin";
import { canRun, startPostgres, startRedis } from "@keelson/test-servers";
import { io } from "socket.io-client";
import { expect, onTestFinished, test } from "vitest";
import { agentOn, folder, mockProvider, run, serve, troubleIn } from "./keelson.js";

const bearer = (token) => ({ authorization: `Bearer ${token}` });
const demo = (name, more = {}) => ({ name, model: "demo/rules", tools: ["calculate"], ...more });
const configured = (config) => folder({ "keelson.json": config });

async function start(cwd = configured({}), env = {}) {
  const server = await serve(["--config", "keelson.json", "--log-level", "debug"], { cwd, env });
  const token = /\/#token=(\S+)/.exec(server.output.stdout)?.[1];
  const heard = [];
  async function admin(method, path, body = undefined, headers = bearer(token)) {
    const response = await fetch(`${server.url}/admin${path}`, {
      method,
      headers: { "content-type": "application/json", ...headers },
      body: JSON.stringify(body),
    });
    heard.push(await response.json());
    return { status: response.status, body: heard.at(-1) };
  }
  async function connect(namespace, auth = { token }) {
    const socket = io(server.url + namespace, { auth, forceNew: true, reconnection: false });
    onTestFinished(() => socket.close());
    socket.onAny((...event) => heard.push(event));
    await new Promise((resolve, reject) => socket.on("connect", resolve).on("connect_error", reject));
    return socket;
  }
  const create = async (things, body) =>
    expect(await admin("POST", `/${things}`, body)).toMatchObject({ status: 201 });
  const answer = async (path, input = "6*7") => (await server.call(`/api/${path}/run`, { input })).body.text;
  return { ...server, token, heard, admin, connect, create, answer };
}

test.each([
  ["tokenless", {}, 401, { userId: "local", admin: false }],
  ["anonymous", { server: { allowAnonymous: true } }, 401, { userId: null, admin: false }],
  [
    "token",
    { auth: { tokens: [{ token: "alice", userId: "alice" }] } },
    403,
    { userId: "alice", admin: false },
  ],
])("a %s server lets only its generated token into the admin API", async (_kind, config, refusal, me) => {
  const { admin, call, connect, token } = await start(configured(config));
  for (const { method, path } of ADMIN_ROUTES) {
    const statusWith = async (headers) =>
      (await admin(method.toUpperCase(), path, undefined, headers)).status;
    expect([path, await statusWith({}), await statusWith(bearer("alice"))]).toEqual([path, 401, refusal]);
  }
  for (const auth of [{}, { token: "alice" }])
    await expect(connect("/keelson-admin", auth)).rejects.toThrow("token");
  expect((await admin("GET", "/agents")).body).toMatchObject([{ name: "assistant", source: "config" }]);
  expect((await call("/api/me", undefined, bearer(token))).body).toEqual({ userId: "local", admin: true });
  expect((await call("/api/me", undefined, bearer("alice"))).body).toEqual(me);
  const { body: card } = await call("/.well-known/agent-card.json");
  expect(Object.keys(card.securitySchemes ?? {}).length > 0).toBe("auth" in config);
});

test("a configured admin retires the generated token, and `enabled: false` leaves only what is stored", async () => {
  const storage = { url: `sqlite:${join(folder(), "k.db")}` };
  const first = await start(configured({ storage }));
  await first.create("agents", demo("kept"));
  const named = await start(
    configured({ storage, auth: { tokens: [{ token: "root", userId: "ops", admin: true }] } }),
  );
  expect([named.token, (await named.admin("GET", "/agents", undefined, bearer(first.token))).status]).toEqual(
    [undefined, 401],
  );
  expect((await named.admin("PATCH", "/agents/kept", {}, bearer("root"))).body.updatedBy).toBe("ops");
  const off = await start(configured({ storage, admin: { enabled: false } }));
  expect([off.token, (await off.admin("GET", "/agents")).status]).toEqual([undefined, 404]);
  await expect(off.connect("/keelson-admin")).rejects.toThrow("Invalid namespace");
  expect(await off.answer("agents/kept")).toContain("42");
});

test("what was created works after a kill, in chat and after an import, and its secrets are nowhere", async () => {
  const mock = await mockProvider({ reply: () => "Fine." });
  const cwd = configured({});
  const first = await start(cwd);
  await first.connect("/keelson-admin");
  await first.create("toolkit-configs", {
    toolkitId: "github",
    instanceName: "gh",
    config: { token: "ghp_marker-1" },
  });
  const secrets = { apiKey: "marker-2", headers: { "x-team": "marker-3" } };
  await first.create("agents", {
    ...agentOn(mock, "openai", secrets),
    name: "coder",
    tools: ["github_get_issue"],
  });
  await first.create("teams", { name: "t", mode: "handoff", members: ["coder", "assistant"] });
  await first.create("workflows", { name: "w", steps: [{ name: "ask", agent: "team:t" }] });
  await first.admin("GET", "/agents/coder/revisions");
  // As a link is opened by a program that escapes its "#".
  await first.call(`/%23token=${first.token}`);
  await expect.poll(() => first.output.stderr).toContain("%23token=[secret]");
  const killed = await first.stop();

  const second = await start(cwd);
  expect(second.token).toBe(first.token);
  expect(await second.answer("workflows/w")).toBe("Fine.");
  expect(mock.requests[0]).toMatchObject({ apiKey: "marker-2", headers: { "x-team": "marker-3" } });
  expect((await second.admin("GET", "/users")).body).toEqual([{ userId: "local" }]);
  const chat = (where) => run(["chat", "--agent", "coder"], { cwd: where, input: "Hi\n" });
  expect((await chat(cwd)).stdout).toContain("Fine.");
  await run(["export", "all.jsonl"], { cwd });
  const files = readdirSync(cwd).map((name) => readFileSync(join(cwd, name), "latin1"));
  const stopped = await second.stop("SIGTERM");

  expect(troubleIn(stopped.stderr)).toEqual([]);
  const kept = [...files, killed.stderr, stopped.stderr, JSON.stringify([first.heard, second.heard])].join();
  expect([
    kept.includes("admin.agent.created"),
    kept.includes("marker-"),
    kept.includes(first.token),
  ]).toEqual([true, false, false]);
  expect(statSync(join(cwd, "keelson.db-key")).mode & 0o777).toBe(0o600);

  const moved = folder();
  expect((await run(["import", join(cwd, "all.jsonl")], { cwd: moved })).code).toBe(0);
  expect((await chat(moved)).stderr).toContain("another key");
  copyFileSync(join(cwd, "keelson.db-key"), join(moved, "keelson.db-key"));
  expect((await chat(moved)).stdout).toContain("Fine.");
}, 60_000);

test("a change on one replica is in the next request to another: REST, a socket and the card", async () => {
  const cwd = configured({});
  const [one, two] = await Promise.all([start(cwd), start(cwd)]);
  expect(two.token).toBe(one.token);
  const socket = await two.connect("/");
  await two.connect("/keelson-admin");
  await one.create("agents", demo("by-rest"));
  expect(await two.answer("agents/by-rest")).toContain("42");
  await one.create("agents", demo("by-socket"));
  expect((await socket.emitWithAck("agent.run", { name: "by-socket", input: "Hi" })).ok).toBe(true);
  await one.create("agents", demo("on-card"));
  expect(JSON.stringify((await two.call("/.well-known/agent-card.json")).body)).toContain("on-card");
  await one.admin("DELETE", "/agents/by-rest");
  expect((await two.call("/api/agents/by-rest/run", { input: "Hi" })).status).toBe(404);
  await expect
    .poll(() => two.heard, { timeout: 10_000 })
    .toContainEqual(["admin.agent.deleted", { name: "by-rest" }]);
});

for (const [name, startDatabase] of Object.entries({ postgres: startPostgres, redis: startRedis })) {
  test.skipIf(!canRun(name))(
    `replicas on ${name} share one order of changes, and outlive a new key`,
    async () => {
      const database = await startDatabase();
      onTestFinished(() => database.stop());
      const mock = await mockProvider({ reply: () => "Fine." });
      const cwd = configured({ storage: { url: database.url } });
      const [oldKey, newKey] = ["a".repeat(64), "b".repeat(64)];
      const replicas = await Promise.all([1, 2].map(() => start(cwd, { KEELSON_SECRET_KEY: oldKey })));
      const [one, two] = replicas;
      expect(two.token).toBe(one.token);
      await two.connect("/keelson-admin");
      const instructions = "nul\0 lone\ud800";
      await one.create("agents", {
        ...agentOn(mock, "openai", { apiKey: "marker-1" }),
        name: "a",
        instructions,
      });
      expect(await two.answer("agents/a")).toBe("Fine.");

      const atOnce = (send) => Promise.all([0, 1, 2, 3, 4, 5].map((n) => send(replicas[n % 2], n)));
      const edits = await atOnce(({ admin }) =>
        admin("PATCH", "/agents/a", { version: 1, providerConfig: { apiKey: "marker-2" } }),
      );
      expect(edits.map(({ status }) => status).sort()).toEqual([200, 409, 409, 409, 409, 409]);
      await atOnce(({ create }, n) => create("teams", { name: `t${n}`, mode: "handoff", members: ["a"] }));
      expect((await two.admin("DELETE", "/agents/a")).body.error.usedBy).toHaveLength(6);
      const notices = () => two.heard.filter((event) => event[0] === "admin.changed");
      await expect.poll(notices, { timeout: 10_000 }).toHaveLength(8);
      expect(await two.answer("teams/t0")).toBe("Fine.");
      const logs = await Promise.all(replicas.map(({ stop }) => stop("SIGTERM")));

      const rotating = await start(cwd, { KEELSON_SECRET_KEY: newKey, KEELSON_PREVIOUS_SECRET_KEYS: oldKey });
      await rotating.stop("SIGTERM");
      const last = await start(cwd, { KEELSON_SECRET_KEY: newKey });
      expect((await last.admin("POST", "/agents/a/rollback", { to: 1 })).body).toMatchObject({
        version: 3,
        instructions,
      });
      await last.answer("teams/t5");
      expect(mock.requests.map(({ apiKey }) => apiKey)).toEqual(["marker-1", "marker-2", "marker-1"]);
      await run(["export", "all.jsonl", "--config", "keelson.json"], { cwd });
      const kept =
        readFileSync(join(cwd, "all.jsonl"), "utf8") + JSON.stringify([logs, one.heard, two.heard]);
      expect([kept.includes("admin-secrets"), kept.includes("marker-")]).toEqual([true, false]);
    },
    120_000,
  );
}

test("a run that waits goes on with the current definition, but an approval holds for its own tool alone", async () => {
  const { create, admin, call } = await start(configured({ admin: { allow: { folders: ["."] } } }));
  const config = { root: ".", writes: "ask" };
  await create("toolkit-configs", { toolkitId: "filesystem", instanceName: "files", config });
  await create("toolkit-configs", {
    toolkitId: "filesystem",
    instanceName: "other",
    config: { ...config, prefix: "other" },
  });
  const { toolNames } = (await admin("GET", "/toolkit-configs/other")).body;
  const other = toolNames.find((tool) => tool.includes("write"));
  const first = (await admin("GET", "/toolkit-configs/files")).body.toolNames[toolNames.indexOf(other)];
  const save = (tool) => ({ name: "save", tool, args: { path: "note.txt", content: "Hi" } });
  await create("workflows", { name: "w", steps: [save(first)] });
  const approve = ({ runId, requests }) =>
    call(`/api/runs/${runId}/requests/${requests[0].id}`, { approved: true });
  const waiting = (await call("/api/workflows/w/run", { input: "Go" })).body;

  await admin("PUT", "/workflows/w", { steps: [save(other), { name: "new", set: { isNew: true } }] });
  const again = (await approve(waiting)).body;
  expect(again).toMatchObject({ status: "input-required", requests: [{ tool: other }] });
  await admin("DELETE", "/workflows/w");
  expect((await approve(again)).status).toBe(404);
  await admin("POST", "/workflows/w/rollback", { to: 2 });
  expect((await approve(again)).body).toMatchObject({ status: "completed", output: { isNew: true } });
});

test("blueprints can use the config's toolkits, MCP servers and remote agents, and what it allows", async () => {
  const [mock, remote] = [await mockProvider({ reply: () => "Fine." }), await start()];
  const files = join(
    import.meta.dirname,
    "../node_modules/@modelcontextprotocol/server-filesystem/dist/index.js",
  );
  const cwd = configured({
    toolkits: { slack: { token: "xoxb-from-the-file" } },
    mcp: { files: { command: process.execPath, args: [files, folder()] } },
    remoteAgents: [{ name: "far", url: remote.url }],
    admin: { allow: { folders: ["."] } },
  });
  const { create, answer, admin, stop } = await start(cwd);
  onTestFinished(() => stop("SIGTERM"));
  const embedder = { model: "openai/e", providerConfig: agentOn(mock).providerConfig };
  const memory = { embedder, vectorStore: { url: "sqlite:./vectors.db" } };
  await create("agents", { ...agentOn(mock), tools: ["mcp:files", "toolkit:slack", "agent:far"], memory });
  await answer("agents/assistant");
  expect(
    mock.requests
      .find(({ tools }) => tools?.length)
      .tools.map(({ name }) => name)
      .join(),
  ).toMatch(/ask_far.*read_file.*slack_/);
  await expect.poll(() => readdirSync(cwd), { timeout: 10_000 }).toContain("vectors.db");
  await create("workflows", { name: "w", steps: [{ name: "ask", agent: "far" }] });
  expect(await answer("workflows/w")).toContain("42");
  expect((await admin("GET", "/toolkit-configs/slack")).body).toMatchObject({
    readOnly: true,
    config: { token: "xoxb**************" },
    usedBy: [{ kind: "agent", name: "assistant" }],
  });
});

test("a bad KEELSON_SECRET_KEY stops the start, and is not shown", async () => {
  const { code, stderr } = await run(["--port", "0"], { env: { KEELSON_SECRET_KEY: "hunter2" } });
  expect([code, stderr.includes("hunter2")]).toEqual([1, false]);
  expect(stderr).toContain("KEELSON_SECRET_KEY: A secret key is 64 hex digits");
});
