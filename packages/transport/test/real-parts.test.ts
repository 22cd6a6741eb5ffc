import { execFile } from "node:child_process";
import { cp, mkdir, mkdtemp, readFile, realpath, rm, symlink } from "node:fs/promises";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { promisify } from "node:util";
import { anthropic, fallback, openai } from "@keelson/llm";
import { SqliteStorage } from "@keelson/memory-sqlite";
import { startMockProvider } from "@keelson/testing";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { serve } from "./harness.js";

const RUN = "/api/agents/assistant/run";

async function scratchFolder() {
  const folder = await mkdtemp(join(tmpdir(), "keelson-transport-"));
  onTestFinished(() => rm(folder, { recursive: true }));
  return folder;
}

async function providers() {
  for (const name of ["OPENAI_API_KEY", "ANTHROPIC_API_KEY"]) vi.stubEnv(name, undefined);
  const mock = await startMockProvider();
  onTestFinished(() => {
    vi.unstubAllEnvs();
    return mock.close();
  });
  const gpt = openai("gpt-4o", { baseURL: mock.baseURL.openai, maxRetries: 0 });
  const claude = (options) =>
    anthropic("claude-sonnet-4-5", { baseURL: mock.baseURL.anthropic, maxRetries: 0, ...options });
  return { mock, gpt, claude };
}

describe("through the providers' SDKs", () => {
  it("gives a fallback its own vendor's key, and never the generic one", async () => {
    const { mock, gpt, claude } = await providers();
    const { post } = await serve({ model: fallback([gpt, claude({ apiKey: "sk-server" })]) });
    for (const headers of [{ "x-anthropic-api-key": "sk-own" }, {}]) {
      mock.enqueue({ error: "outage" }, "Rescued");
      const { body } = await post(RUN, { input: "x" }, { "x-api-key": "sk-generic", ...headers });
      expect(body.text).toBe("Rescued");
    }
    expect(mock.requests.map(({ provider, apiKey }) => `${provider} ${apiKey}`)).toEqual([
      "openai sk-generic",
      "anthropic sk-own",
      "openai sk-generic",
      "anthropic sk-server",
    ]);
  });

  it("tells a missing key, a refused key, a quota and an outage apart", async () => {
    const { mock, gpt } = await providers();
    const { post } = await serve({ model: gpt });
    const outcome = async (apiKey) => {
      const { status, body } = await post(RUN, { input: "x", apiKey });
      return `${status} ${body.error.code}`;
    };
    expect(await outcome(undefined)).toBe("400 missing_api_key");
    mock.enqueue({ error: "auth" }, { error: "quota" }, { error: "outage" });
    for (const expected of ["424 provider_auth", "424 provider_quota", "502 provider_unavailable"]) {
      expect(await outcome("sk-caller")).toBe(expected);
    }
  });
});

it("serves a run, its task and its session from a SQLite file after a restart", async () => {
  const file = join(await scratchFolder(), "agents.db");
  const start = () => {
    const storage = new SqliteStorage(file);
    onTestFinished(() => storage.close());
    return serve({ runsOptions: { storage } });
  };
  const before = await start();
  const { body } = await before.post(RUN, { input: "Hi", sessionId: "s" });
  await before.runs.close();
  await before.storage.close();

  const after = await start();
  expect((await after.get(`/api/runs/${body.runId}`)).body).toEqual(body);
  expect((await after.rpc("tasks/get", { id: body.runId })).body.result.artifacts[0].parts[0].text).toBe(
    body.text,
  );
  expect((await after.get("/api/sessions/s")).body.messages).toHaveLength(2);
});

it("imports, as built, with only its declared dependencies", async () => {
  const [root, folder] = [dirname(import.meta.dirname), await scratchFolder()];
  const { dependencies } = JSON.parse(await readFile(join(root, "package.json"), "utf8"));
  for (const name of ["dist", "package.json"])
    await cp(join(root, name), join(folder, name), { recursive: true });
  for (const name of Object.keys(dependencies)) {
    const link = join(folder, "node_modules", name);
    await mkdir(dirname(link), { recursive: true });
    await symlink(await realpath(join(root, "node_modules", name)), link, "junction");
  }
  const script = 'console.log(Object.keys(await import("./dist/index.js")).join(" "))';
  const run = promisify(execFile)(process.execPath, ["--input-type=module", "-e", script], { cwd: folder });
  expect((await run).stdout.trim()).toBe(
    "GATEWAY_EVENTS RemoteAgent TRACE_EXTENSION anonymousAuth anyAuth bearerAuth corsHandler createA2AServer " +
      "createAgentGateway createAgentRouter createOpenAIRouter createRateLimits createRouteGuard errorHandler " +
      "extractApiKey healthHandler httpTraceSink jwtAuth localAuth notFoundHandler serviceUserId traceRuns",
  );
});
