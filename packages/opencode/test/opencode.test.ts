import { spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { createServer, request as httpRequest } from "node:http";
import { join } from "node:path";
import { CodingAgent } from "@keelson/coding-agent";
import { describe, expect, onTestFinished, test } from "vitest";
import {
  collect,
  eventually,
  inMemory,
  journalOf,
  ofType,
  spoken,
  startMock,
  testCodingAgent,
} from "../../coding-agent/test/behaviour.js";
import {
  bash,
  freePort,
  hasPrograms,
  MCP_SERVER,
  OPENCODE,
  offline,
  openCodeConfig,
  runProgram,
  SKILL,
  said,
  scratch,
} from "../../coding-agent/test/programs.js";
import { OpenCodeBackend } from "../src/backend.js";
import { OpenCodeAgent } from "../src/index.js";

/** Stands between the agent and OpenCode, to break the event stream. */
async function proxyTo(port) {
  const proxy = { streams: [], refusesStreams: false };
  const server = createServer((request, response) => {
    const isStream = request.url.startsWith("/event");
    if (isStream && proxy.refusesStreams) return response.writeHead(503).end();
    if (isStream) proxy.streams.push(response);
    const { url: path, method, headers } = request;
    const onward = httpRequest({ host: "127.0.0.1", port, path, method, headers }, (reply) =>
      reply.on("error", () => response.destroy()).pipe(response.writeHead(reply.statusCode, reply.headers)),
    );
    request.pipe(onward.on("error", () => response.destroy()));
    response.on("close", () => onward.destroy());
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => server.close().closeAllConnections());
  return Object.assign(proxy, { url: `http://127.0.0.1:${server.address().port}` });
}

describe.skipIf(!hasPrograms)("the real OpenCode", () => {
  testCodingAgent({
    create: (mock, home, directory, options) =>
      new OpenCodeAgent({
        model: "mock/m",
        config: openCodeConfig(mock),
        env: offline(home),
        directory,
        ...options,
      }),
    shell: "bash",
    question: {
      name: "question",
      args: {
        questions: [
          {
            question: "Which colour?",
            header: "Colour",
            options: ["Red", "Blue"].map((label) => ({ label, description: label })),
          },
        ],
      },
    },
    mcpTool: "files_read_text_file",
    instructionsFile: ".opencode/instructions.md",
  });

  test("a pattern in `permissions` asks, and turns on no tool that is off", { timeout: 60_000 }, async () => {
    const [mock, home] = [await startMock(), scratch()];
    const agent = new OpenCodeAgent({
      name: "coder",
      registry: false,
      model: "mock/m",
      config: openCodeConfig(mock),
      env: offline(home),
      directory: home,
      permissions: { bash: "allow", "*": "ask" },
      mcp: { files: { command: process.execPath, args: [MCP_SERVER, home], tools: ["write_file"] } },
    });
    onTestFinished(() => agent.close());
    const write = { name: "files_write_file", args: { path: join(home, "asked.txt"), content: "" } };
    mock.enqueue(bash("touch free.txt"), { toolCalls: [write] }, "Done.");
    const asked = [];
    await agent.run("Go", { onInput: ({ tool }) => ({ approved: asked.push(tool) < 0 }) });
    expect(asked).toEqual(["files_write_file"]);
    expect(["free.txt", "asked.txt"].map((name) => existsSync(join(home, name)))).toEqual([true, false]);
    const offered = mock.requests[0].tools.map(({ name }) => name);
    expect(offered.filter((name) => /^(files_|task)/.test(name))).toEqual(["files_write_file"]);
  });

  test("an idle owner's MCP servers end and come back, and a waiting owner's stay", {
    timeout: 90_000,
  }, async () => {
    const [mock, home] = [await startMock(), scratch()];
    const args = ["-c", 'echo $$ >> "$0/pids"; exec "$@" "$0"', home, process.execPath, MCP_SERVER];
    const options = {
      name: "coder",
      registry: false,
      model: "mock/m",
      config: openCodeConfig(mock),
      env: offline(home),
      directory: home,
      memory: inMemory(),
      autoApprove: false,
      mcp: { files: { command: "sh", args } },
    };
    const agent = new CodingAgent(options, new OpenCodeBackend(options, 50), home);
    onTestFinished(() => agent.close());
    const alive = () =>
      readFileSync(join(home, "pids"), "utf8")
        .trim()
        .split("\n")
        .map((pid) => spawnSync("ps", ["-p", pid]).status === 0);

    mock.enqueue(bash("true"), "Hello, Bob.", "Bob.", "Done.");
    const ada = { userId: "ada", sessionId: "a", runId: "r" };
    const events = await collect(agent.stream("Go", { ...ada, journal: { events: [], answers: {} } }));
    await agent.run("I am Bob", { userId: "bob", sessionId: "b" });
    await eventually(() => expect(alive()).toEqual([true, false]));
    await agent.run("Who am I?", { userId: "bob", sessionId: "b" });
    expect(said(mock.requests.at(-1), "user")).toEqual(["I am Bob", "Who am I?"]);
    expect(mock.requests.at(-1).tools.map(({ name }) => name)).toContain("files_read_text_file");
    const journal = journalOf(events, () => ({ approved: true }));
    expect((await agent.run("Go", { ...ada, journal })).text).toBe("Done.");
    await eventually(() => expect(alive()).toEqual([false, false, false]));
  });

  test("attached: an approval outlives our process, the stream may break, and the server may die", {
    timeout: 90_000,
  }, async () => {
    const [mock, port] = [await startMock(), await freePort()];
    const home = scratch({ "rules.md": "Always use tabs.", "review/SKILL.md": SKILL });
    const config = openCodeConfig(mock, "mock", { m: {}, claude: {}, codex: {} });
    const env = {
      ...offline(home),
      OPENCODE_SERVER_PASSWORD: "open-sesame",
      OPENCODE_CONFIG_CONTENT: JSON.stringify(config),
    };
    const program = await runProgram(OPENCODE, ["serve", "--hostname=127.0.0.1", `--port=${port}`], {
      env,
      cwd: home,
    });
    const proxy = await proxyTo(port);
    const attach = (more = {}) =>
      new OpenCodeAgent({
        name: "coder",
        registry: false,
        baseUrl: proxy.url,
        password: "open-sesame",
        model: "mock/m",
        autoApprove: false,
        ...more,
      });

    await expect(attach({ password: "wrong" }).start()).rejects.toMatchObject({ code: "provider_auth" });
    await expect(attach({ agent: "plam" }).run("Go")).rejects.toThrow('Did you mean "plan"?');
    await expect(attach({ model: "mock/none" }).run("Go")).rejects.toThrow("Model not found: mock/none");

    mock.enqueue(bash("echo once >> a.txt"), "Done.");
    const first = attach();
    const events = await collect(first.stream("Go", { runId: "r", journal: { events: [], answers: {} } }));
    await first.close();
    const journal = journalOf(events, () => ({ approved: true }));
    expect((await attach().run("Go", { runId: "r", journal })).text).toBe("Done.");
    expect(readFileSync(join(home, "a.txt"), "utf8")).toBe("once\n");
    expect(mock.requests).toHaveLength(2);
    expect(mock.requests[0].tools.map(({ name }) => name)).not.toContain("task");

    const task = { name: "task", args: { description: "Help", prompt: "Help", subagent_type: "general" } };
    const usage = { inputTokens: 10, outputTokens: 1 };
    mock.enqueue(
      { toolCalls: [task], usage },
      { ...bash("touch sub.txt"), usage },
      { text: "Helped.", usage },
      { text: "Over.", usage },
    );
    const asked = [];
    const onInput = ({ tool }) => ({ approved: asked.push(tool) > 0 });
    expect(await attach({ permissions: { task: "ask" } }).run("Go", { onInput })).toMatchObject({
      text: "Over.",
      usage: { totalTokens: 44 },
    });
    expect(asked).toEqual(["task"]);

    for (const [model, path] of [
      ["claude", "CLAUDE.md"],
      ["codex", ".codex/instructions.md"],
    ]) {
      mock.enqueue("Yes.");
      const directory = join(home, model);
      await attach({
        model: `mock/${model}`,
        directory,
        instructions: join(home, "rules.md"),
        skills: [join(home, "review")],
      }).run("Go");
      expect(readFileSync(join(directory, path), "utf8")).toBe("Always use tabs.\n");
      expect(mock.requests.at(-1).rawBody).toContain(
        join(directory, model === "claude" ? ".claude" : ".agents", "skills/code-review"),
      );
    }

    mock.enqueue({ text: "one two three four five six", chunkDelayMs: 60, hang: "mid-stream" });
    const broken = [];
    proxy.streams.length = 0;
    for await (const event of attach().stream("Count")) {
      broken.push(event);
      if (event.type !== "text.delta" || proxy.streams.length > 1) continue;
      proxy.streams[0].destroy();
      await expect.poll(() => proxy.streams.length, { timeout: 15_000 }).toBe(2);
      mock.release();
    }
    expect(spoken(broken)).toBe("one two three four five six");

    proxy.refusesStreams = true;
    mock.enqueue(bash("touch polled.txt"), "By polling.");
    const polled = await collect(attach().stream("Go", { onInput }));
    expect(spoken(polled)).toBe("By polling.");
    expect(ofType(polled, "tool.completed")).toHaveLength(1);

    mock.enqueue({ hang: true });
    mock.received(mock.requests.length + 1).then(program.kill);
    await expect(attach({ onWarning() {} }).run("Go")).rejects.toThrow("OpenCode was lost in mid-turn");
  });
});

test.each([
  [{ model: "gpt-4.1" }, 'must be "provider/model"'],
  [{ baseUrl: "ftp://localhost" }, "such as http://localhost:4096"],
  [{ baseUrl: "http://me:hunter2@localhost:4096" }, "not in the address"],
  [{ autoApprove: "false" }, "autoApprove must be true or false"],
  [{ permissions: { bash: "no" } }, 'permissions.bash must be "allow"'],
  [{ permissions: { shell: "deny" } }, 'no permission "shell". Write "bash"'],
  [{ permissions: { write: "ask" } }, 'Write "edit"'],
  [{ permissions: { WebFetch: "deny" } }, 'Write "webfetch"'],
])("the mistake in %j is named", (options, message) => {
  expect(() => new OpenCodeAgent({ name: "coder", registry: false, ...options })).toThrow(message);
});

test("a permission that only a plug-in could add gets a warning", () => {
  const warnings = [];
  const permissions = { webfech: "deny", bash: "ask", "files_*": "ask", files_read: "allow" };
  new OpenCodeAgent({
    name: "coder",
    registry: false,
    permissions,
    onWarning: (text) => warnings.push(text),
  });
  expect(warnings).toEqual([expect.stringMatching(/"webfech".*Did you mean "webfetch"/)]);
});

test("a missing program names the install command", async () => {
  const agent = new OpenCodeAgent({ name: "coder", registry: false, env: { PATH: scratch() } });
  await expect(agent.check()).rejects.toMatchObject({
    code: "missing_dependency",
    message: expect.stringContaining("npm install -g opencode-ai"),
  });
});
