import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { textOf } from "@keelson/contracts";
import { expect, test } from "vitest";
import { agentOn, folder, mockProvider, run, serve, serveConfig } from "./keelson.js";

const CONFIG = ["--config", "keelson.json"];
const FILESYSTEM = createRequire(import.meta.url).resolve(
  "@modelcontextprotocol/server-filesystem/dist/index.js",
);
const files = { type: "stdio", command: process.execPath, args: [FILESYSTEM, "."] };
const call = (name, args) => ({ toolCalls: [{ name, args }] });
const lastResult = ({ messages }) => textOf(messages.at(-1).content[0].content);

async function streamed({ url }, path, input) {
  const response = await fetch(url + path, {
    method: "POST",
    headers: { "content-type": "application/json" },
    body: JSON.stringify({ input }),
  });
  return [...(await response.text()).matchAll(/^data: (.*)$/gm)].map(([, json]) => JSON.parse(json));
}

test("an agent declared in JSON reads a file through the real MCP server, though another server is down", async () => {
  const mock = await mockProvider();
  const mcp = { broken: { type: "local", command: [process.execPath, "-e", "process.exit(3)"] }, files };
  const cwd = folder({
    "notes.txt": "Buy oat milk",
    "keelson.json": { mcp, agents: [{ ...agentOn(mock), tools: ["mcp:broken", "mcp:files"] }] },
  });
  mock.enqueue(call("read_text_file", { path: join(cwd, "notes.txt") }), "Oat milk.");

  const server = await serve(["--config", join(cwd, "keelson.json")]);
  expect((await server.ask("What is in my notes?")).body.text).toBe("Oat milk.");
  expect(lastResult(mock.requests[1])).toContain("Buy oat milk");
  expect(await server.stop("SIGTERM")).toMatchObject({
    code: 0,
    stderr: expect.stringContaining('"server":"broken"'),
  });
});

test("an approval survives kill -9, and the tool then runs once", async () => {
  const mock = await mockProvider();
  const tools = [{ name: "mcp:files", needsApproval: ["write_file"] }];
  const cwd = folder({
    "plan.txt": "Old",
    "keelson.json": { mcpServers: { files }, agents: [{ ...agentOn(mock, "anthropic"), tools }] },
  });
  const path = join(cwd, "plan.txt");
  mock.enqueue({ reasoning: "Write it.", ...call("write_file", { path, content: "New" }) }, "Saved.");

  const first = await serve(CONFIG, { cwd });
  const { body } = await first.ask("Save the plan");
  expect(body).toMatchObject({
    status: "input-required",
    requests: [{ tool: "write_file", args: { content: "New" } }],
  });
  await first.stop("SIGKILL");

  const second = await serve(CONFIG, { cwd });
  expect((await second.call(`/api/runs/${body.runId}`)).body).toEqual(body);
  expect(readFileSync(path, "utf8")).toBe("Old");
  const approve = () =>
    second.call(`/api/runs/${body.runId}/requests/${body.requests[0].id}`, { approved: true });
  expect((await approve()).body).toMatchObject({ status: "completed", text: "Saved." });
  expect([readFileSync(path, "utf8"), (await approve()).status, mock.requests.length]).toEqual([
    "New",
    409,
    2,
  ]);
  expect((await second.call("/api/sessions/s")).body.messages).toHaveLength(4);
});

test("a team and a workflow run and stream over REST", async () => {
  const mock = await mockProvider({
    reply: ({ model, messages }) => `${model}: ${textOf(messages.at(-1).content).split("\n")[0]}`,
  });
  const on = (name) => ({ ...agentOn(mock), name, model: name, tools: undefined });
  const server = await serveConfig({
    agents: [on("poet"), on("critic")],
    teams: [{ ...on("panel"), mode: "broadcast", members: ["poet", "critic"] }],
    workflows: [
      {
        name: "review",
        steps: [
          { name: "sum", tool: "calculate", args: { expression: "{{input}}" }, saveAs: "total" },
          { name: "discuss", agent: "team:panel", input: "Is {{state.total}} right?" },
        ],
      },
    ],
  });
  expect((await server.call("/api/teams/panel/run", { input: "Hi", sessionId: "s" })).body).toMatchObject({
    kind: "team",
    text: "panel: Hi",
  });
  expect((await server.call("/api/sessions/s")).body.messages).toHaveLength(2);
  expect((await server.call("/api/workflows/review/run", { input: "6*7" })).body).toMatchObject({
    text: "panel: Is 42 right?",
    output: { total: "42" },
  });

  const speakers = (events) =>
    new Set(events.filter(({ event }) => event?.type === "text.delta").map(({ name }) => name));
  const team = await streamed(server, "/api/teams/panel/stream", "Hi");
  expect([speakers(team), team.at(-1).type]).toEqual([new Set(["poet", "critic"]), "run.completed"]);
  const flow = await streamed(server, "/api/workflows/review/stream", "6*7");
  expect(speakers(flow)).toEqual(new Set(["poet", "critic", "panel"]));
  expect(flow.filter(({ type }) => type === "workflow.step.completed").map(({ step }) => step)).toEqual([
    "sum",
    "discuss",
  ]);
});

test("instructions and skills reach the model on demand, and never the agent card", async () => {
  const mock = await mockProvider();
  const cwd = folder({
    "rules.md": "\uFEFFAlways be brief.\r\n",
    "own.md": "Sign as Keel.",
    "keelson.json": {
      memory: { instructions: "./rules.md", skills: ["./code-review"] },
      agents: [{ ...agentOn(mock), instructions: "You help.", memory: { instructions: "own.md" } }],
    },
  });
  mkdirSync(join(cwd, "code-review"));
  writeFileSync(
    join(cwd, "code-review/SKILL.md"),
    "---\nname: code-review\ndescription: Reviews a change\n---\nCheck the edge cases.",
  );
  mock.enqueue(call("load_skill", { name: "code-review" }), "Done.");

  const server = await serve(["--config", join(cwd, "keelson.json")]);
  await server.ask("Review this");
  const system = textOf(mock.requests[0].messages[0].content);
  expect(system).toMatch(
    /^You help\.\n\nAlways be brief\.\n\nSign as Keel\..*code-review.*Reviews a change/s,
  );
  expect(system).not.toContain("edge cases");
  expect(lastResult(mock.requests[1])).toContain("Check the edge cases.");
  expect(JSON.stringify(await server.call("/.well-known/agent-card.json"))).not.toMatch(/review|brief/i);
});

test("with no agents, the sample assistant gets the config's toolkits, and a pipe cannot approve a write", async () => {
  const mock = await mockProvider();
  const cwd = folder({ "a.txt": "Alpha", "keelson.json": { toolkits: { filesystem: { root: "." } } } });
  mock.enqueue(
    {
      toolCalls: [
        { name: "fs_read_file", args: { path: "a.txt" } },
        { name: "fs_write_file", args: { path: "a.txt", content: "Beta" } },
      ],
    },
    "Done.",
    "Yes?",
  );
  const env = { OPENAI_API_KEY: "k", OPENAI_BASE_URL: mock.baseURL.openai };
  const { stderr } = await run(["chat", ...CONFIG], { cwd, env, input: "Go\ny\n" });
  expect(stderr).toContain("Alpha");
  expect(stderr).toContain("not a terminal");
  expect(readFileSync(join(cwd, "a.txt"), "utf8")).toBe("Alpha");
});

const demo = { name: "a", model: "demo/rules" };

test.each([
  [{ agents: [{ ...demo, tools: ["mcp:nowhere"] }] }, 'there is no tool named "mcp:nowhere"'],
  [{ mcp: { files: { type: "stdio" } } }, "files"],
  [{ mcp: {}, mcpServers: {} }, "and not both"],
  [{ toolkits: { github: { tokn: "hunter2" } } }, "tokn"],
  [{ memory: { skills: ["./missing"] } }, "missing"],
  [
    { agents: [demo], workflows: [{ name: "w", steps: [{ name: "s", agent: "a", saveas: "x" }] }] },
    'workflows[0].steps[0]: Unrecognized key: "saveas"',
  ],
  [{ agents: [demo], teams: [{ name: "t", mode: "vote", members: ["a"] }] }, "teams[0].mode: "],
])("bad config %# is refused with the file and the cause", async (config, message) => {
  const { code, stderr } = await run([...CONFIG, "--port", "0"], { cwd: folder({ "keelson.json": config }) });
  expect([code, stderr]).toEqual([1, expect.stringMatching(/^keelson: keelson.json: /)]);
  expect(stderr).toContain(message);
  expect(stderr).not.toContain("hunter2");
});
