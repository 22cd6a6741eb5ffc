import { expect, test } from "vitest";
import { agentOn, folder, mockProvider, run } from "./keelson.js";

test("a piped chat answers each line, shows tools aside, and can be continued", async () => {
  const cwd = folder();
  const first = await run(["chat"], { cwd, input: "What is 6*7?\r\n\r\nMy name is Ada" });
  expect(first).toMatchObject({ code: 0, stdout: expect.stringMatching(/^The answer is 42\..*Ada\.\n$/s) });
  expect(first.stderr).toContain('→ calculate {"expression":"6*7"}');

  const [flag, session] = /--session \S+/.exec(first.stderr)[0].split(" ");
  const second = await run(["chat", flag, session], { cwd, input: "What is my name?\n/exit\nIgnored\n" });
  expect(second.stdout).toBe("Your name is Ada.\n");
});

test("--org gives the user another history", async () => {
  const cwd = folder();
  const say = async (input, ...flags) =>
    (await run(["chat", "--session", "s", ...flags], { cwd, input })).stdout;
  await say("My name is Ada", "--org", "acme");
  expect(await say("What is my name?")).not.toContain("Ada");
  expect(await say("What is my name?", "--org", "acme")).toBe("Your name is Ada.\n");
});

test("a failed turn is reported and the chat goes on, with no control character from the model", async () => {
  const mock = await mockProvider();
  mock.enqueue({ error: "quota" }, "Plain\u001b[2J text");
  const cwd = folder({ "keelson.json": { agents: [agentOn(mock)] } });
  const result = await run(["chat", "--config", "keelson.json"], { cwd, input: "One\nTwo\n" });
  expect(result).toMatchObject({
    code: 1,
    stdout: "Plain[2J text\n",
    stderr: expect.stringMatching(/Error: .*quota/),
  });
});

test.each([
  [["chat", "--agent", "nobody"], 'There is no agent "nobody". Agents: assistant.'],
  [["chat", "--port", "1"], '--port is not an option of "keelson chat"'],
  [["--prot", "1"], 'Unknown option --prot. Did you mean "--port"?'],
  [["chek"], 'Unknown command "chek". Did you mean "check"?'],
  [["--agent-json", "none.json"], "Cannot read none.json"],
  [["--no-stream-artifacts=1"], "--no-stream-artifacts takes no value"],
  [["--no-auto-approve"], "--auto-approve needs the `opencode` or `copilot` section"],
  [["--agent", "build"], "--agent names an OpenCode preset, and needs the `opencode` section"],
  [["--workspace", "."], "--workspace needs the `copilot` section"],
  [["init", "--example", "filesystem"], 'Did you mean "filesystem-assistant"?'],
  [["--config"], "--config needs a value"],
  [["agents.json"], "Use --config agents.json"],
  [["--model", "gpt-4o"], '"provider/model"'],
  [["--storage", "mysql://user:hunter2@db/x"], 'The storage URL starts with "mysql:"'],
])("%j is refused with one clear line", async (args, message) => {
  const { code, stderr } = await run(args, { env: { PORT: "0" } });
  expect([code, stderr.split("\n").length]).toEqual([1, 2]);
  expect(stderr).toContain(message);
  expect(stderr).not.toContain("hunter2");
});

test("--help and --version answer without starting anything", async () => {
  expect((await run(["--help"])).stdout).toContain("Usage: keelson");
  expect((await run(["--version"])).stdout).toMatch(/^\d+\.\d+\.\d+\n$/);
});
