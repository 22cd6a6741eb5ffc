import { execFileSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { textOf } from "@keelson/contracts";
import { expect, test } from "vitest";
import { folder, mockProvider, run, serve } from "./keelson.js";

const ASSISTANT = join(import.meta.dirname, "../agents/filesystem-assistant");
const call = (name, args) => ({ toolCalls: [{ name, args }] });

test("what init writes starts with no key, by the line that it prints", async () => {
  const cwd = folder();
  const { stdout } = await run(["init", "mine"], { cwd });
  const server = await serve(/^ {2}keelson (.*)$/m.exec(stdout)[1].split(" "), { cwd });
  expect((await server.ask("What is 6*7?")).body.text).toContain("42");
  expect((await server.call("/.well-known/agent.json")).body.name).toBe("Example Agent");
  const { $schema } = JSON.parse(readFileSync(join(cwd, "mine/keelson.json"), "utf8"));
  expect(existsSync(resolve(cwd, "mine", $schema))).toBe(true);
});

test("init overwrites nothing", async () => {
  const cwd = folder({ ".env.example": "Mine", "taken.json": "Mine" });
  const refused = await run(["init", "--config", "taken.json"], { cwd });
  expect([refused.code, refused.stderr]).toEqual([1, expect.stringContaining("taken.json already exists")]);
  expect(readdirSync(cwd)).toHaveLength(2);

  const { stdout } = await run(["init", "--example", "filesystem-assistant"], { cwd });
  expect(stdout).toContain("Kept .env.example");
  expect([".env.example", "taken.json"].map((name) => readFileSync(join(cwd, name), "utf8"))).toEqual([
    "Mine",
    "Mine",
  ]);
  expect((await run(["check"], { cwd })).stdout).toContain("keelson.json is valid");
  expect((await serve([], { cwd })).output.stdout).toContain("To use it, add --config keelson.json");
});

test("the filesystem assistant loads its skill, reads through the real MCP server, and asks before it writes", async () => {
  const mock = await mockProvider({ reply: () => "Ready." });
  const notes = join(ASSISTANT, "workspace/notes.md");
  // Here npx finds the server among this package's own dependencies, and fetches nothing.
  const HOME = folder({ ".npmrc": "offline=true\nupdate-notifier=false" });
  const env = { PATH: process.env.PATH, HOME, OPENAI_API_KEY: "k", OPENAI_BASE_URL: mock.baseURL.openai };
  const server = await serve(["--config", join(ASSISTANT, "config.json"), "--storage", "memory:"], { env });
  // A run waits only so long for a server that is still starting.
  do await server.ask("Ready?", { sessionId: "warm-up" });
  while (!JSON.stringify(mock.requests.at(-1).tools).includes("list_allowed_directories"));
  mock.enqueue(
    call("read_skill_file", { name: "folder-report", path: "scripts/largest-files.sh" }),
    call("read_text_file", { path: notes }),
    call("create_directory", { path: join(ASSISTANT, "workspace") }),
  );
  const { body } = await server.ask("What is in the workspace?");

  expect(body).toMatchObject({ status: "input-required", requests: [{ tool: "create_directory" }] });
  const { messages } = mock.requests.at(-1);
  expect(textOf(messages[0].content)).toMatch(/one workspace folder.*folder-report/s);
  expect(JSON.stringify(messages.filter(({ role }) => role === "tool"))).toMatch(
    /du -k.*Put your own files here/,
  );
});

test("the skill's helper script lists the largest file first", () => {
  const script = join(ASSISTANT, "memory/skills/folder-report/scripts/largest-files.sh");
  const listed = execFileSync("sh", [script, folder({ small: "x", "big one": randomBytes(100_000) })], {
    encoding: "utf8",
  });
  expect(listed).toMatch(/^\d+\s+\.\/big one\n\d+\s+\.\/small\n$/);
});
