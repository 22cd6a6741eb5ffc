import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { startMockProvider } from "@keelson/testing";
import { onTestFinished } from "vitest";

const BIN = join(import.meta.dirname, "../bin/keelson.js");
// From Node 22 on, this saves a part of each start.
const NODE_COMPILE_CACHE = join(import.meta.dirname, "../../../node_modules/.cache/compiled");

/** A new folder with these files. One that is not a string or a Buffer is written as JSON. */
export function folder(files = {}) {
  const path = mkdtempSync(join(tmpdir(), "keelson-server-"));
  onTestFinished(() => rmSync(path, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) {
    writeFileSync(
      join(path, name),
      typeof content === "string" || Buffer.isBuffer(content) ? content : JSON.stringify(content),
    );
  }
  return path;
}

export async function mockProvider(options = {}) {
  const mock = await startMockProvider(options);
  onTestFinished(() => mock.close());
  return mock;
}

export const agentOn = (mock, provider = "openai", more = {}) => ({
  name: "assistant",
  provider,
  model: "test-model",
  tools: ["calculate"],
  providerConfig: { baseURL: mock.baseURL[provider], apiKey: "server-key", ...more },
});

/** The built command in a process of its own, with none of this one's environment. */
export function launch(args, { cwd = folder(), env = {} } = {}) {
  const child = spawn(process.execPath, [BIN, ...args], { cwd, env: { NODE_COMPILE_CACHE, ...env } });
  const output = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"])
    child[name].setEncoding("utf8").on("data", (text) => (output[name] += text));
  const exited = once(child, "close").then(([code]) => ({ code, ...output }));
  const stop = (signal = "SIGKILL") => {
    child.kill(signal);
    return exited;
  };
  onTestFinished(() => stop());
  return { child, output, exited, stop };
}

export function run(args, { input = "", ...options } = {}) {
  const { child, exited } = launch(args, options);
  child.stdin.on("error", () => {}).end(input);
  return exited;
}

export async function serve(args = [], options = {}) {
  const process = launch(["--port", "0", ...args], options);
  await Promise.race([
    once(process.child.stdout, "data"),
    process.exited.then(({ stderr }) => Promise.reject(new Error(stderr))),
  ]);
  const [url] = /http:\S+/.exec(process.output.stdout);

  async function call(path, body = undefined, headers = {}) {
    const response = await fetch(url + path, {
      method: body === undefined ? "GET" : "POST",
      headers: { "content-type": "application/json", ...headers },
      body: typeof body === "object" ? JSON.stringify(body) : body,
    });
    return { status: response.status, body: await response.json() };
  }
  const ask = (input, more = {}, headers = {}) =>
    call("/api/agents/assistant/run", { input, sessionId: "s", ...more }, headers);
  return { ...process, url, call, ask };
}

export const serveConfig = (config, options = {}) =>
  serve(["--config", "keelson.json"], { cwd: folder({ "keelson.json": config }), ...options });

export const entriesIn = (log) =>
  log
    .split("\n")
    .filter(Boolean)
    .map((line) => JSON.parse(line));

export const troubleIn = (log) => entriesIn(log).filter(({ level }) => level === "warn" || level === "error");

/** 0 once the server takes no connections. */
export const healthStatus = (server) =>
  server.call("/health").then(
    ({ status }) => status,
    () => 0,
  );
