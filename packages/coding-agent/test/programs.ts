import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { textOf } from "@keelson/contracts";
import { onTestFinished } from "vitest";

const platform = `${process.platform}-${process.arch}`;
export const MODULES = join(import.meta.dirname, "../../../node_modules/.cache/coding-agents/node_modules");
const copilot = join(MODULES, `@github/copilot-sdk-${platform}`);
export const OPENCODE = join(MODULES, `opencode-${platform}/bin/opencode`);
export const COPILOT = join(copilot, `prebuilds/${platform}/copilot-runtime`);

export const hasPrograms = existsSync(OPENCODE) && existsSync(COPILOT);
if (!hasPrograms) {
  const message = "OpenCode and Copilot are not installed. Run .ci/install-coding-agents to test with them.";
  if (process.env.KEELSON_REQUIRE_CODING_AGENTS) throw new Error(message);
  console.warn(message);
}

export function scratch(files = {}, cleanUp = onTestFinished) {
  const root = realpathSync(mkdtempSync(join(tmpdir(), "keelson-coding-")));
  cleanUp(() => rmSync(root, { recursive: true, force: true, maxRetries: 5 }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), content);
  }
  return root;
}

/** Keeps both programs off the network, and out of the real home folder. */
export function offline(home) {
  const disabled = ["AUTOUPDATE", "MODELS_FETCH", "LSP_DOWNLOAD", "DEFAULT_PLUGINS"];
  return {
    HOME: home,
    ...Object.fromEntries(
      ["CONFIG", "DATA", "CACHE", "STATE"].map((kind) => [`XDG_${kind}_HOME`, join(home, kind)]),
    ),
    // OpenCode would download ripgrep, and Copilot brings one.
    PATH: [
      join(copilot, `ripgrep/bin/${platform}`),
      dirname(OPENCODE),
      dirname(process.execPath),
      "/usr/bin:/bin",
    ].join(":"),
    npm_config_offline: "true",
    OPENCODE_PURE: "1",
    ...Object.fromEntries(disabled.map((name) => [`OPENCODE_DISABLE_${name}`, "1"])),
    COPILOT_HOME: join(home, "copilot"),
    COPILOT_OFFLINE: "true",
    COPILOT_AUTO_UPDATE: "false",
  };
}

export const openCodeConfig = (mock, provider = "mock", models = { m: {} }) => ({
  share: "disabled",
  enabled_providers: [provider],
  provider: {
    [provider]: { npm: "@ai-sdk/openai-compatible", options: { baseURL: mock.baseURL.compatible }, models },
  },
});

export async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await new Promise((closed) => server.close(closed));
  return port;
}

/** A program as its user would run it, for an agent to attach to. */
export async function runProgram(command, args, options) {
  const child = spawn(command, args, { ...options, stdio: ["pipe", "pipe", "ignore"] });
  const exited = once(child, "exit");
  const kill = () => {
    child.kill("SIGKILL");
    return exited;
  };
  onTestFinished(kill);
  await new Promise((resolve, reject) => {
    child.stdout.on("data", (text) => /listening/.test(text) && resolve());
    exited.then(() => reject(new Error(`${command} ended`)));
  });
  return { kill };
}

export const bash = (...commands) => ({
  toolCalls: commands.map((command) => ({ name: "bash", args: { command, description: "A command" } })),
});

export const said = (request, role) =>
  request.messages.filter((message) => message.role === role).map(({ content }) => textOf(content));

export const SKILL =
  "---\nname: code-review\ndescription: Checks a change for sharp edges\n---\nLook twice.\n";

export const MCP_SERVER = join(
  import.meta.dirname,
  "../../mcp/node_modules/@modelcontextprotocol/server-filesystem/dist/index.js",
);
