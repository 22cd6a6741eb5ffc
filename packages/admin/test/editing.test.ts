import { Agent, Registry } from "@keelson/core";
import { InMemoryStorage } from "@keelson/memory";
import { scriptedModel } from "@keelson/testing";
import { expect, test } from "vitest";
import { agent, MASK, newProvider, pathsOf, startAdmin, team } from "./harness.js";

const github = (instanceName, config = {}) => ({
  toolkitId: "github",
  instanceName,
  config: { token: "ghp_1234567", ...config },
});

test("a workflow made here runs its tools, conditions and agents", async () => {
  const [{ create, run }, mock] = [await startAdmin(), await newProvider()];
  await create("agents", agent("writer", { providerConfig: mock.config() }));
  await create("workflows", {
    name: "double",
    steps: [
      { name: "sum", tool: "calculate", args: { expression: "2 * {{input}}" }, saveAs: "sum" },
      {
        name: "large",
        condition: { path: "state.sum", greaterThan: 10 },
        steps: [{ name: "write", agent: "writer", input: "Praise {{state.sum}}" }],
      },
    ],
  });
  expect(await run("workflows/double", "21")).toMatchObject({ status: "completed", text: "Done." });
  expect(mock.requests[0].messages.at(-1).content).toBe("Praise 42");
});

test("a change reaches all that use it, while a run in flight ends on the old definition", async () => {
  const [{ create, call, run, registry }, mock] = [await startAdmin(), await newProvider()];
  await create("agents", agent("a", { providerConfig: mock.config(), instructions: "OLD" }));
  await create("agents", agent("bystander"));
  await create("teams", team("t", ["a"]));
  const steps = [
    { name: "one", agent: "team:t" },
    { name: "two", agent: "a" },
  ];
  await create("workflows", { name: "w", steps });
  const bystander = registry.get("agent", "bystander");
  mock.enqueue({ text: "First", hang: true });
  const inFlight = run("workflows/w");
  await mock.received(1);
  await call("PATCH", "/agents/a", { instructions: "NEW" });
  mock.release();
  await inFlight;
  await run("workflows/w");
  expect(mock.requests.map(({ rawBody }) => /OLD|NEW/.exec(rawBody)[0])).toEqual([
    "OLD",
    "OLD",
    "NEW",
    "NEW",
  ]);
  expect(registry.get("agent", "bystander")).toBe(bystander);
});

test("a toolkit's new credentials reach its agents", async () => {
  const [{ create, call, run }, mock, api] = [
    await startAdmin({ allow: { privilegedFields: true } }),
    await newProvider(),
    await newProvider(),
  ];
  await create("toolkit-configs", github("gh", { baseURL: api.url }));
  await create("agents", agent("a", { providerConfig: mock.config(), tools: ["toolkit:gh"] }));
  await call("PATCH", "/toolkit-configs/gh", { config: { token: "ghp_renewed", prefix: "new_" } });
  await run("agents/a");
  expect(mock.requests[0].tools.map(({ name }) => name)).toContain("new_github_get_issue");
});

test.each([
  ["agents", agent("x", { provider: "nope" }), ["provider"]],
  ["agents", { name: "x" }, ["model"]],
  [
    "agents",
    agent("x", { fallbacks: [{ model: "nope/m" }], tools: ["calculate", "calc"] }),
    ["fallbacks.0.model", "tools.1"],
  ],
  [
    "agents",
    agent("x", { memory: { maxMessages: 0, embedder: { model: "" } } }),
    ["memory.maxMessages", "memory.embedder.model"],
  ],
  ["agents", agent("x", { memory: { embedder: "nope/m" } }), ["memory.embedder.model"]],
  [
    "agents",
    agent("x", { memory: { skills: ["./s"] }, contextFile: "a.md" }),
    ["memory.skills", "contextFile"],
  ],
  ["agents", agent("x", { tools: [{ name: "calculate", needsApproval: ["y"] }] }), ["tools"]],
  ["agents", agent("x", { tools: ["agent:x"] }), ["tools.0"]],
  ["teams", team("x", ["ghost"]), ["members.0"]],
  ["teams", { ...team("x", ["ghost"]), mode: "route" }, ["members.0", "model"]],
  [
    "workflows",
    { name: "x", steps: [{ name: "l", loop: [{ name: "s", agent: "ghost" }] }] },
    ["steps.0.loop.0.agent"],
  ],
  [
    "workflows",
    {
      name: "x",
      steps: [
        { name: "a", set: {} },
        { name: "b", set: { y: "{{nope}}" } },
      ],
    },
    ["steps.1"],
  ],
  ["workflows", { name: "x", steps: [{ name: "a", set: {} }], answer: "{{nope}}" }, ["answer"]],
  ["toolkit-configs", { toolkitId: "githb", instanceName: "x" }, ["toolkitId"]],
  ["toolkit-configs", github("x", { token: "", timeoutMs: -1 }), ["config.token", "config.timeoutMs"]],
])("%s %j is refused at %j, and so says a dry run", async (things, body, paths) => {
  const { call, get, registry } = await startAdmin();
  const refused = await call("POST", `/${things}`, body);
  expect([refused.status, pathsOf(refused)]).toEqual([400, paths]);
  const tried = await call("POST", `/${things}/validate`, body);
  expect(tried.body).toEqual({ valid: false, issues: refused.body.error.issues });
  expect([await get(`/${things}`), registry.list()]).toEqual([[], []]);
});

test("a dry run saves nothing, and a circle of teams is spelled out", async () => {
  const { call, create, registry } = await startAdmin();
  expect((await call("POST", "/agents/validate", agent("a"))).body).toEqual({ valid: true, issues: [] });
  expect(registry.list()).toEqual([]);
  await create("agents", agent("a"));
  await create("teams", team("x", ["a"]));
  await create("teams", team("y", ["team:x"]));
  expect(pathsOf(await call("POST", "/teams/x/validate", team("x", ["a", "team:y"])))).toEqual(["members.1"]);
  const { body } = await call("PUT", "/teams/x", team("x", ["team:y"]));
  expect(body.error.message).toContain('circle: team "y" → team "x" → team "y"');
});

test("what is in use cannot be deleted, disabled or stripped of a tool", async () => {
  const { call, create } = await startAdmin();
  await create("toolkit-configs", github("gh"));
  await create("agents", agent("a", { tools: ["github_get_issue"] }));
  await create("teams", team("t", ["a"]));
  const refused = await call("DELETE", "/agents/a");
  expect(refused).toMatchObject({ status: 409, body: { error: { usedBy: [{ kind: "team", name: "t" }] } } });
  expect(refused.body.error.message).toContain('team "t"');
  for (const [method, body] of [
    ["DELETE"],
    ["PATCH", { enabled: false }],
    ["PATCH", { config: { prefix: "p" } }],
  ]) {
    const reply = await call(method, "/toolkit-configs/gh", body);
    expect([reply.status, reply.body.error.usedBy[0]]).toEqual([409, { kind: "agent", name: "a" }]);
  }
  expect(pathsOf(await call("POST", "/toolkit-configs", github("second")))).toEqual(["config.prefix"]);
  for (const path of ["/teams/t", "/agents/a", "/toolkit-configs/gh"])
    expect((await call("DELETE", path)).status).toBe(200);
  expect((await call("GET", "/tools/github_get_issue")).status).toBe(404);
});

test("versions catch a concurrent edit, and revisions can be rolled back, even past a delete", async () => {
  const authenticate = ({ headers }) => ({ userId: headers["x-who"] ?? "ann", admin: true });
  const { call, create, get, registry } = await startAdmin({ authenticate });
  const first = await create("agents", agent("a", { description: "One", temperature: 1 }));
  await call(
    "PUT",
    "/agents/a",
    { ...first, description: "Two", temperature: undefined },
    { "x-who": "bob" },
  );
  for (const stale of [await call("PUT", "/agents/a", first), await call("DELETE", "/agents/a?version=1")])
    expect(stale).toMatchObject({ status: 409, body: { error: { code: "conflict", version: 2 } } });
  expect((await call("POST", "/agents", agent("a"))).status).toBe(409);
  expect(pathsOf(await call("PUT", "/agents/a", agent("b")))).toEqual(["name"]);
  await call("DELETE", "/agents/a?version=2");
  expect((await call("PATCH", "/agents/a", {})).status).toBe(404);
  expect(pathsOf(await call("POST", "/agents/a/rollback", { to: 3 }))).toEqual(["to"]);
  expect((await call("POST", "/agents/a/rollback", { to: 1 })).body).toMatchObject({
    version: 4,
    temperature: 1,
  });
  expect(registry.get("agent", "a").description).toBe("One");
  expect(await get("/agents/a/revisions")).toMatchObject([
    { version: 4, action: "created", rolledBackTo: 1 },
    { version: 3, action: "deleted" },
    { version: 2, action: "updated", by: "bob", changes: ["description", "temperature"] },
    { version: 1, by: "ann", blueprint: { description: "One" } },
  ]);
  expect(await get("/agents/a/revisions?before=4&limit=2")).toMatchObject([{ version: 3 }, { version: 2 }]);
});

test("entities from code or config are listed, usable and read-only", async () => {
  const registry = new Registry();
  for (const name of ["coded", "filed"]) new Agent({ name, model: scriptedModel(["Mine."]), registry });
  const declared = { agents: [agent("filed", { providerConfig: { apiKey: "from-the-file" } })] };
  const { call, create, get, run } = await startAdmin({ registry, declared });
  await create("teams", team("t", ["coded"]));
  expect((await run("teams/t")).text).toBe("Mine.");
  expect(await get("/agents")).toMatchObject([
    { name: "coded", source: "code", readOnly: true, usedBy: [{ name: "t" }] },
    { name: "filed", source: "config", providerConfig: { apiKey: MASK } },
  ]);
  for (const [method, path] of [
    ["POST", ""],
    ["PUT", "/filed"],
    ["PATCH", "/filed"],
    ["DELETE", "/filed"],
  ]) {
    const { status, body } = await call(method, `/agents${path}`, agent("filed"));
    expect([status, body.error.message]).toEqual([409, expect.stringContaining("read-only")]);
  }
});

test("hydration goes by dependency, skips what exists, and reports what is broken so that it can be mended", async () => {
  const storage = new InMemoryStorage();
  const first = await startAdmin({ storage });
  for (const name of ["a", "taken"]) await first.create("agents", agent(name));
  await first.create("teams", team("outer", ["a"]));
  await first.create("teams", team("inner", ["a"]));
  await first.call("PATCH", "/teams/outer", { members: ["team:inner"] });
  await first.create("agents", agent("counter", { tools: ["calculate"] }));
  await first.create("teams", team("counters", ["counter"]));

  const registry = new Registry();
  const own = new Agent({ name: "taken", model: scriptedModel([]), registry });
  const { counts, problems, get, call } = await startAdmin({ storage, registry, toolkits: [] });
  expect(counts).toStrictEqual({ agents: 1, teams: 2, workflows: 0 });
  expect(problems.map(({ name }) => name)).toEqual(["taken", "counter", "counters"]);
  expect((await get("/status")).problems).toEqual(problems);
  expect((await get("/agents/counter")).problem).toContain('no tool named "calculate"');
  await call("PATCH", "/agents/counter", { tools: null });
  await call("DELETE", "/agents/taken");
  expect((await get("/status")).problems).toEqual([]);
  expect(registry.get("team", "counters")).toBeDefined();
  expect(registry.get("agent", "taken")).toBe(own);
});

test("bad bodies get an error that names the cause", async () => {
  const { call } = await startAdmin();
  const deep = `{"name":"x","steps":${"[".repeat(50_000)}${"]".repeat(50_000)}}`;
  for (const [body, headers, status, cause] of [
    ['{"apiKey": sk-secret}', {}, 400, "The body is not valid JSON in UTF-8."],
    [Buffer.from(JSON.stringify(agent("café")), "latin1"), {}, 400, "UTF-8"],
    ["[]", {}, 400, "JSON object"],
    [deep, {}, 400, "64 levels"],
    [agent("x", { instructions: "x".repeat(2 ** 20) }), {}, 413, "1 MB"],
    ["name=x", { "content-type": "text/plain" }, 415, "Content-Type"],
  ]) {
    const reply = await call("POST", "/agents", body, headers);
    expect([reply.status, reply.body.error.message]).toEqual([status, expect.stringContaining(cause)]);
  }
  expect((await call("GET", "/agents/%zz")).status).toBe(400);
});

test("forms get the providers, the schemas, the sets of tools and the users", async () => {
  const { get, create, storage } = await startAdmin();
  expect(await get("/providers")).toContainEqual({ name: "anthropic" });
  const schemas = await get("/schemas");
  expect(Object.keys(schemas)).toEqual(["agent", "team", "workflow", "toolkit-config"]);
  expect(schemas.team.required).toEqual(["name", "mode", "members"]);
  await create("toolkit-configs", { toolkitId: "calculator", instanceName: "sums" });
  expect(await get("/tool-sets")).toEqual([{ name: "toolkit:sums", tools: ["calculate"] }]);
  for (const key of ["sessions/user:a/1/", "sessions/user:a/2/", "runs/user:a-b/1/", "runs/anonymous/1/"])
    await storage.append(key, [1]);
  await storage.put("memories/user:c%2Fd/1/", 1);
  expect(await get("/users?limit=2")).toEqual([{ userId: "a-b" }, { userId: "a" }]);
  expect(await get("/users?after=a")).toEqual([{ userId: "c/d" }]);
  for (const owner of ["org1:x:anonymous", "org1:x:user:a", "org1:y:user:a"])
    await storage.put(`scratchpads/${owner}/1/`, 1);
  expect(await get("/users?limit=1")).toEqual([{ userId: "a", orgId: "x" }]);
  expect(await get("/users?limit=2&after=a&afterOrgId=x")).toEqual([
    { userId: "a", orgId: "y" },
    { userId: "a-b" },
  ]);
});
