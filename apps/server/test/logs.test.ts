import { expect, test } from "vitest";
import { runLogger } from "../src/logging/activity.js";
import { createLog } from "../src/logging/log.js";
import { agentOn, entriesIn, folder, mockProvider, serve, serveConfig } from "./keelson.js";

function capture(config, stream = {}) {
  const lines = [];
  const sink = Object.assign(stream, { write: (line) => lines.push(line) });
  return { lines, log: createLog(config, sink) };
}

test("each request and each run's start and end is a JSON line, with nothing that was said", async () => {
  const mock = await mockProvider();
  mock.enqueue("Private answer", { error: "quota" });
  const server = await serveConfig({ agents: [agentOn(mock)] });
  const { runId } = (await server.call("/api/agents/assistant/run?private=1", { input: "Private question" }))
    .body;
  await server.ask("Again");
  const { stdout, stderr } = await server.stop("SIGTERM");

  expect(stdout).toMatch(/^Keelson \S+ is listening on/);
  expect(stderr).not.toMatch(/private/i);
  const durationMs = expect.any(Number);
  expect(entriesIn(stderr)).toMatchObject([
    {
      level: "info",
      msg: "Run started",
      runId,
      agent: "assistant",
      userId: "local",
      time: expect.stringMatching(/Z$/),
    },
    { msg: "Run ended", runId, status: "completed", durationMs, outputTokens: expect.any(Number) },
    { msg: "Request", method: "POST", path: "/api/agents/assistant/run", status: 200, durationMs },
    { msg: "Run started" },
    { level: "error", msg: "Run failed", code: "provider_quota" },
    { msg: "Run ended", status: "failed", code: "provider_quota" },
    { msg: "Request", status: 424 },
  ]);
});

test.each([
  ["warn", /^$/],
  ["debug", /^\d\d:\d\d:\d\d DEBUG Tool ended runId=\S+ tool=calculate$/m],
])("at level %s, the readable log matches %s", async (level, pattern) => {
  const server = await serve(["--log-level", level], { env: { KEELSON_LOG_FORMAT: "pretty" } });
  await server.ask("6*7");
  expect((await server.stop("SIGTERM")).stderr).toMatch(pattern);
});

test.each([
  ["input-required", { requests: [{ id: "1", kind: "question" }] }],
  ["auth-required", { requests: [], missingKeys: ["openai"] }],
])("a run that waits is logged as %s", (status, reason) => {
  const { log, lines } = capture({});
  runLogger(log)({ type: "run.suspended", at: 1, ...reason }, { runId: "r", kind: "agent", name: "a" });
  expect(lines.map((line) => JSON.parse(line))).toMatchObject([{ msg: "Run ended", status }]);
});

test("a terminal gets readable lines, which a caller's text can neither forge nor command", () => {
  const { log, lines } = capture({}, { isTTY: true });
  log.error({ name: "a b", error: "Bad\u001b[2J\n00:00:00 INFO  Forged" }, "Run failed");
  expect(lines[0].slice(9)).toBe('ERROR Run failed name="a b"\n    Bad[2J\n    00:00:00 INFO  Forged\n');
});

test("the config's secrets are removed from whatever is logged", () => {
  const { log, lines } = capture({
    auth: { tokens: [{ token: 'hun"ter2' }], jwt: { secret: ["rotating"] } },
  });
  log.info({ path: '/x/hun"ter2' }, "Saw rotating");
  expect(JSON.parse(lines[0])).toMatchObject({ path: "/x/[secret]", msg: "Saw [secret]" });
});

test("lines are dropped and counted while no one reads them", () => {
  const stream = { writableLength: 5e6 };
  const { log, lines } = capture({}, stream);
  log.info("Lost");
  stream.writableLength = 0;
  log.info("Kept");
  expect(entriesIn(lines.join(""))).toMatchObject([{ msg: "Kept" }, { level: "warn", lines: 1 }]);
});

test("a server whose log is not read still answers and exits", async () => {
  const server = await serve([], { cwd: folder() });
  server.child.stderr.pause();
  for (let n = 0; n < 1000; n++) await server.call(`/${"x".repeat(300)}`);
  expect((await server.ask("1+1")).body.status).toBe("completed");
  server.child.kill("SIGTERM");
  await expect.poll(() => server.child.exitCode, { timeout: 30_000 }).toBe(0);
});
