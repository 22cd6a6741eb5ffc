import { readdirSync } from "node:fs";
import { isKeelsonError } from "@keelson/contracts";
import { expect, onTestFinished, test } from "vitest";
import { check } from "../dist/commands/check.js";
import { serve as start } from "../dist/commands/serve.js";
import { layerConfig } from "../dist/config/resolve.js";
import { folder, run, serve } from "./keelson.js";

const demo = { name: "writer", model: "demo/rules" };
const files = { command: process.execPath, args: ["-e", "require('fs').writeFileSync('started', '')"] };

test("check opens no port, starts no MCP server, and creates nothing", async () => {
  const { port } = new URL((await serve()).url);
  const memory = { embedder: "openai/e", vectorStore: { url: "sqlite:vectors.db" } };
  const config = { storage: { url: "sqlite:data/k.db" }, mcp: { files }, agents: [{ ...demo, memory }] };
  const cwd = folder({ "keelson.json": config });
  const { code, stdout } = await run(["check", "--port", port], { cwd });
  expect([code, stdout]).toEqual([
    0,
    expect.stringMatching(/^keelson.json is valid.*writer \(demo\/rules\)/s),
  ]);
  expect(readdirSync(cwd)).toEqual(["keelson.json"]);
});

test("check says that it did not contact a database", async () => {
  const { stdout } = await run(["check", "--storage", "postgres://me:hunter2@127.0.0.1:1/k"]);
  expect(stdout).toContain("Storage  PostgreSQL (not contacted)");
});

test.each([
  [
    { agents: [{ ...demo, tools: ["calculator", "files"] }], mcp: { files } },
    /agents\[0\].tools\[0\]: .*mean "toolkit:calculator"\?.*tools\[1\]: .*mean "mcp:files"\?/,
  ],
  [
    { agents: [{ ...demo, fallbacks: [{ model: "antropic/x" }] }] },
    /agents\[0\].fallbacks\[0\].model: .*mean "anthropic"\?/,
  ],
  [
    { agents: [demo], teams: [{ name: "t", mode: "handoff", members: ["wirter"] }] },
    /teams\[0\].members\[0\]: .*mean "writer"\?/,
  ],
  [
    { workflows: [{ name: "w", steps: [{ name: "l", loop: [{ name: "s", tool: "calculte" }] }] }] },
    /workflows\[0\].steps\[0\].loop\[0\].tool: .*mean "calculate"\?/,
  ],
  [
    { agents: [{ ...demo, memory: { embedder: "opnai/e" } }] },
    /agents\[0\].memory.embedder: .*mean "openai"\?/,
  ],
  [
    { agents: [{ ...demo, memory: { learnings: { vectorStore: { url: "postgress://me:hunter2@db/k" } } } }] },
    /agents\[0\].memory.learnings.vectorStore: .*mean "postgres"\?/,
  ],
  [
    {
      events: {
        transport: "http",
        httpUrl: "http://me:hunter2@127.0.0.1:1",
        httpHeaders: { "a b": "x", key: "hunter2\nx" },
      },
    },
    /events.httpUrl: .*password.*httpHeaders.*not the name of a header.*httpHeaders.key: .*one line/,
  ],
  [
    { pushNotifications: { allowedPrivateHosts: ["10.0.0.0/8", "::1", "*.corp.example", "localhost:4000"] } },
    /json: pushNotifications.allowedPrivateHosts\[3\]: .*no scheme or port/,
  ],
  [{ server: { advertiseHost: "example.com/agent" } }, /server.advertiseHost: .*a whole URL/],
  [{ toolkits: { githb: {} } }, /no toolkit "githb".*mean "github"\?/],
  [{ toolkits: { github: { tokn: "hunter2" } } }, /Toolkit "github": .*mean "token"\?/],
  [{ mcp: { files: { comand: "x", type: "stdio" } } }, /MCP server "files": .*mean "command"\?/],
  [
    { agents: [{ ...demo, memory: { instructions: "none.md" } }] },
    /agents\[0\].memory.instructions: .*none.md/,
  ],
  [{ storage: { url: "postgress://me:hunter2@db/k" } }, /storage: .*mean "postgres"\?/],
  [{ storage: { url: "sqlite:keelson.json" } }, /storage: .*not a database/],
  [{ storage: { module: "./none.js" } }, /storage: .*there is no file/],
  [{ auth: { jwt: { secret: "hunter2" } } }, /auth.jwt: .*at least 32 bytes/],
  [{ cors: { origins: "*", credentials: true } }, /cors: .*Name the origins/],
])("check and a start refuse %j in the same words", async (config, message) => {
  const cwd = process.cwd();
  process.chdir(folder({ "keelson.json": config }));
  onTestFinished(() => process.chdir(cwd));
  const flags = { config: "keelson.json" };
  for (const command of [
    () => check(flags, []),
    async () => start(await layerConfig(flags, { PORT: "0" })),
  ]) {
    const error = await command().catch((thrown) => thrown);
    // The command prints the message of such an error, and nothing else of it.
    expect(error).toSatisfy(isKeelsonError);
    expect(error.message).toMatch(message);
    expect(error.message).toMatch(/^keelson.json: (?!.*hunter2)/s);
  }
});

test("both commands print a refusal, and exit with 1", async () => {
  const cwd = folder({ "keelson.json": { storage: { url: "postgress://me:hunter2@db/k" } } });
  const results = await Promise.all(
    ["check", "serve"].map((command) => run([command, "-c", "keelson.json", "-p", "0"], { cwd })),
  );
  for (const { code, stderr } of results) {
    expect([code, stderr]).toEqual([1, expect.stringContaining('mean "postgres"?')]);
    expect(stderr).toMatch(/^keelson: keelson.json: (?!.*hunter2)/s);
  }
});

test.each([
  [
    ["--model", "antropic/x"],
    '--model or MODEL: There is no model provider "antropic". Did you mean "anthropic"?',
  ],
  [["--hostname", "0.0.0.0"], "Add `auth` to the config"],
  [["--hostname", "192.0.2.1", "--allow-anonymous"], "not an address of this machine"],
])("check refuses %j", async (flags, message) => {
  expect(await run(["check", ...flags])).toMatchObject({ code: 1, stderr: expect.stringContaining(message) });
});
