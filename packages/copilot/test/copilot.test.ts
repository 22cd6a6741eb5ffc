import { existsSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { collect, journalOf, spoken, startMock, testCodingAgent } from "../../coding-agent/test/behaviour.js";
import {
  bash,
  COPILOT,
  freePort,
  hasPrograms,
  offline,
  runProgram,
  scratch,
} from "../../coding-agent/test/programs.js";
import { CopilotAgent } from "../src/index.js";

const create = (mock, home, workspace, options) =>
  new CopilotAgent({
    name: "coder",
    registry: false,
    provider: { baseUrl: mock.baseURL.compatible },
    env: { ...offline(home), COPILOT_CLI_PATH: COPILOT, COPILOT_PROVIDER_BASE_URL: mock.baseURL.compatible },
    workspace,
    ...options,
  });

function closing(agent) {
  onTestFinished(() => agent.close());
  return agent;
}

describe.skipIf(!hasPrograms)("the real Copilot", () => {
  testCodingAgent({
    create,
    shell: "shell",
    question: { name: "ask_user", args: { question: "Which colour?", choices: ["Red", "Blue"] } },
    mcpTool: "files-read_text_file",
    instructionsFile: ".github/copilot-instructions.md",
  });

  test("an approval that comes after a restart runs nothing, and sends nothing again", async () => {
    const [mock, home] = [await startMock(), scratch()];
    const first = closing(create(mock, home, home, { autoApprove: false }));
    mock.enqueue(bash("touch a.txt"));
    const events = await collect(first.stream("Go", { runId: "r", journal: { events: [], answers: {} } }));
    await first.close();
    const second = closing(create(mock, home, home, { autoApprove: false }));
    const journal = journalOf(events, () => ({ approved: true }));
    await expect(second.run("Go", { runId: "r", journal })).rejects.toMatchObject({ code: "interrupted" });
    expect(mock.requests).toHaveLength(1);
    expect(existsSync(join(home, "a.txt"))).toBe(false);
  });

  test("it attaches to a running CLI, and notices its death", async () => {
    const [mock, home, port] = [await startMock(), scratch(), await freePort()];
    const env = { ...offline(home), COPILOT_PROVIDER_BASE_URL: mock.baseURL.compatible };
    const args = [
      "--headless",
      "--no-auto-update",
      "--no-auto-login",
      "--host",
      "127.0.0.1",
      "--port",
      `${port}`,
    ];
    const program = await runProgram(COPILOT, args, { env, cwd: home });
    const agent = closing(create(mock, home, undefined, { cliUrl: `127.0.0.1:${port}`, streaming: false }));
    mock.enqueue(bash("touch a.txt"), "In one piece.", { hang: true });
    expect(spoken(await collect(agent.stream("Go", { sessionId: "s" })))).toBe("In one piece.");
    expect(existsSync(join(home, "a.txt"))).toBe(true);
    mock.received(3).then(program.kill);
    await expect(agent.run("Go on", { sessionId: "s" })).rejects.toThrow("Copilot was lost in mid-turn");
  });
});

test.each([
  [{ permissions: { bash: "deny" } }, 'no permission "bash". There are: shell, '],
  [{ permissions: { "files-*": "ask" } }, 'no permission "files-*"'],
  [{ cliUrl: "localhost" }, "such as localhost:4321"],
  [{ mcp: { api: { url: "http://127.0.0.1:1/mcp", oauth: { clientId: "a" } } } }, "cannot be given `oauth`"],
])("the mistake in %j is named", (options, message) => {
  expect(() => new CopilotAgent({ name: "coder", registry: false, ...options })).toThrow(message);
});
