import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import {
  bash,
  freePort,
  hasPrograms,
  MODULES,
  OPENCODE,
  offline,
  openCodeConfig,
  runProgram,
  SKILL,
  said,
  scratch,
} from "../../../packages/coding-agent/test/programs.js";
import { parseArguments } from "../src/arguments.js";
import { layerConfig } from "../src/config/resolve.js";
import { mockProvider, run, serve } from "./keelson.js";

const FILES = { "memory/instructions.md": "Always use tabs.", "memory/skills/code-review/SKILL.md": SKILL };

/** A config in the form that the a2a-opencode and a2a-copilot wrappers take. */
const wrapperConfig = (section, mcp) => ({
  agentCard: {
    name: "Coder",
    description: "Writes code",
    version: "1.0.0",
    protocolVersion: "0.3.0",
    streaming: true,
    skills: [{ id: "code", name: "Code", description: "Changes code", tags: ["example"] }],
  },
  server: { port: 3000, hostname: "0.0.0.0", advertiseHost: "localhost" },
  ...section,
  mcp: { "my-tools": mcp },
  memory: { instructions: "./memory/instructions.md", skills: ["./memory/skills/code-review"] },
  events: { enabled: true, transport: "a2a" },
});
const persona = { systemPrompt: "You are a specialist.", contextFile: "context.md" };

const project = (config) => scratch({ ...FILES, "k.json": JSON.stringify(config) });
const start = (cwd, env, ...flags) =>
  serve(["--config", "k.json", "--hostname", "127.0.0.1", ...flags], { cwd, env });

async function sendOverA2a(server, text) {
  const message = { role: "user", contextId: "c", parts: [{ kind: "text", text }] };
  const { body } = await server.call("/a2a/jsonrpc", {
    jsonrpc: "2.0",
    id: 1,
    method: "message/send",
    params: { message },
  });
  return body.result;
}

describe.skipIf(!hasPrograms)("with the real programs", { timeout: 60_000 }, () => {
  test("a wrapper's OpenCode config serves A2A, and builds a context that later turns get", async () => {
    const [mock, port] = [await mockProvider(), await freePort()];
    const model = "claude-sonnet-4-20250514";
    const opencode = {
      baseUrl: "http://localhost:4096",
      model: `anthropic/${model}`,
      ...persona,
      autoApprove: true,
      autoAnswer: true,
    };
    const cwd = project(
      wrapperConfig({ opencode }, { type: "remote", url: `${mock.url}/mcp`, oauth: false }),
    );
    const env = {
      ...offline(scratch()),
      OPENCODE_CONFIG_CONTENT: JSON.stringify(openCodeConfig(mock, "anthropic", { [model]: {} })),
    };
    await runProgram(OPENCODE, ["serve", "--hostname=127.0.0.1", `--port=${port}`], { env, cwd });
    const server = await start(cwd, {}, "--opencode-url", `http://127.0.0.1:${port}`, "--allow-anonymous");

    mock.enqueue("The data is in parquet files.", bash("touch made.txt"), "It is made.");
    expect((await server.call("/context/build", {})).body).toMatchObject({ agent: "opencode" });
    const task = await sendOverA2a(server, "Make it");
    expect(task.status.state).toBe("completed");
    expect(JSON.stringify(task.artifacts)).toContain("It is made.");
    for (const text of ["You are a specialist.", "parquet", "Always use tabs.", "sharp edges"])
      expect(said(mock.requests.at(-1), "system").join()).toContain(text);
    expect(readdirSync(join(cwd, "workspace"))).toEqual(expect.arrayContaining(["CLAUDE.md", "made.txt"]));
    expect(server.output.stderr).toContain('MCP server \\"my-tools\\" is not connected');
  });

  test("with no login, a Copilot server starts, and a run says what to do", async () => {
    const cwd = project({ copilot: { model: "gpt-4.1", streaming: true, ...persona } });
    const server = await start(cwd, { ...offline(scratch()), NODE_PATH: MODULES });
    const { body } = await server.call("/api/agents/copilot/run", { input: "Hello" });
    expect(body.error).toEqual({
      code: "provider_auth",
      message: expect.stringContaining("Set GITHUB_TOKEN"),
    });
    await server.stop("SIGTERM");
  });

  test("a wrapper's Copilot config remembers across a restart, asks for approval, and keeps owners apart", async () => {
    const mock = await mockProvider();
    const cwd = project({
      ...wrapperConfig(
        {
          copilot: {
            model: "gpt-4.1",
            streaming: true,
            ...persona,
            provider: { baseUrl: mock.baseURL.compatible },
          },
        },
        { type: "http", url: `${mock.url}/mcp` },
      ),
      auth: { tokens: [{ token: "alice-token-0123456789", userId: "alice" }] },
      teams: [{ name: "crew", mode: "handoff", members: ["copilot"] }],
    });
    // NODE_PATH is where the SDK finds its own runtime.
    const env = {
      ...offline(scratch()),
      NODE_PATH: MODULES,
      COPILOT_PROVIDER_BASE_URL: mock.baseURL.compatible,
      COPILOT_MODEL: "m",
    };
    const alice = { authorization: "Bearer alice-token-0123456789" };
    const ask = async (server, input, path = "agents/copilot") =>
      (await server.call(`/api/${path}/run`, { input, sessionId: path.replace("/", "-") }, alice)).body;

    mock.enqueue("Hello, Alice.", bash("touch mine.txt"), "It is made.", "For the team.");
    const first = await start(cwd, env);
    expect(await ask(first, "I am Alice")).toMatchObject({ text: "Hello, Alice." });
    expect((await first.stop("SIGTERM")).code).toBe(0);

    const server = await start(cwd, env, "--no-auto-approve");
    const { runId, status, requests } = await ask(server, "Make it");
    expect([status, requests[0].tool]).toEqual(["input-required", "shell"]);
    expect(mock.requests.at(-1).model).toBe("m");
    expect(said(mock.requests.at(-1), "user")).toEqual([
      expect.stringContaining("I am Alice"),
      expect.any(String),
    ]);
    const answered = await server.call(
      `/api/runs/${runId}/requests/${requests[0].id}`,
      { approved: true },
      alice,
    );
    expect(answered.body).toMatchObject({ status: "completed", text: "It is made." });
    const [own] = readdirSync(join(cwd, "workspace/users"));
    expect(existsSync(join(cwd, "workspace/users", own, "mine.txt"))).toBe(true);
    expect((await server.call("/api/sessions/agents-copilot", undefined, alice)).body.messages).toHaveLength(
      6,
    );
    expect(await ask(server, "Hello", "teams/crew")).toMatchObject({ text: "For the team." });
    expect(server.output.stderr).toContain('MCP server \\"my-tools\\" is not connected');

    const kept = () =>
      readdirSync(join(env.COPILOT_HOME, "session-state")).filter((name) => !name.startsWith("."));
    expect(kept()).toHaveLength(1);
    await fetch(`${server.url}/api/sessions/agents-copilot`, { method: "DELETE", headers: alice });
    expect(kept()).toEqual([]);
    await server.stop("SIGTERM");
  });
});

const layered = (settings, args, env = {}) =>
  layerConfig(parseArguments(args).flags, env, { settings, directory: scratch() });

test("flags win over variables, and variables over the file", async () => {
  const file = { opencode: { model: "a/file", agent: "file", autoAnswer: true } };
  const env = {
    MODEL: "a/env",
    OPENCODE_AGENT: "env",
    OPENCODE_URL: "env",
    DIRECTORY: "/env",
    AUTO_APPROVE: "false",
    AUTO_ANSWER: "0",
  };
  expect((await layered(file, [], env)).opencode).toEqual({
    model: "a/env",
    agent: "env",
    baseUrl: "env",
    directory: "/env",
    autoApprove: false,
    autoAnswer: false,
  });
  const flags = [
    "--model=a/flag",
    "--agent=plan",
    "--opencode-url=flag",
    "--directory=/flag",
    "--auto-approve",
    "--auto-answer",
  ];
  expect((await layered(file, flags, env)).opencode).toEqual({
    model: "a/flag",
    agent: "plan",
    baseUrl: "flag",
    directory: "/flag",
    autoApprove: true,
    autoAnswer: true,
  });
  expect((await layered(file, ["chat", "--agent=opencode"])).opencode.agent).toBe("file");
  const copilot = await layered({}, ["--cli-url=4321", "--model=flag"], {
    MODEL: "a/b",
    WORKSPACE_DIR: "/env",
  });
  expect(copilot.copilot).toEqual({ cliUrl: "4321", model: "flag", workspace: "/env" });
  await expect(layered(file, [], { AUTO_APPROVE: "perhaps" })).rejects.toThrow("AUTO_APPROVE: ");
});

test("check lists the agent in place of the sample one, and writes nothing", async () => {
  const cwd = project({ copilot: { name: "coder" }, memory: { instructions: "memory/instructions.md" } });
  expect((await run(["check", "k.json"], { cwd })).stdout).toMatch(/Agents +coder \(agent\)\n/);
  expect(existsSync(join(cwd, "workspace"))).toBe(false);
});

test.each([
  [{ opencode: {} }, "npm install -g opencode-ai"],
  [{ opencode: { model: "gpt-4.1" } }, 'opencode: OpenCode agent: its model must be "provider/model"'],
  [{ copilot: { mcp: ["fils"] }, mcp: { files: { command: "x" } } }, 'Did you mean "files"?'],
  [{ copilot: {}, memory: { skills: ["memory/none"] } }, "memory/none"],
  [{ copilot: {}, agents: [{ name: "copilot", model: "demo/rules" }] }, 'another agent is named "copilot"'],
])("check names the mistake in %j", async (config, message) => {
  const { code, stderr } = await run(["check", "k.json"], { cwd: project(config) });
  expect([code, stderr]).toEqual([1, expect.stringContaining(message)]);
});
