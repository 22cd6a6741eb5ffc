import { join } from "node:path";
import { textOf } from "@keelson/contracts";
import { SqliteStorage } from "@keelson/memory-sqlite";
import { canRun, startPostgres, startRedis } from "@keelson/test-servers";
import { describe, expect, onTestFinished, test } from "vitest";
import { agentOn, folder, mockProvider, run, serve, serveConfig } from "./keelson.js";

const AWKWARD = "nul\0 lone\ud800 100%_*:/";
const sixTimesSeven = {
  reasoning: "Use the tool.",
  toolCalls: [{ name: "calculate", args: { expression: "6*7" } }],
};

async function started(start) {
  const database = await start();
  onTestFinished(() => database.stop());
  return database;
}

for (const [name, start] of Object.entries({ postgres: startPostgres, redis: startRedis })) {
  describe.skipIf(!canRun(name))(`the server on ${name}`, () => {
    test("replicas start together on an empty database, and take turns on a session", async () => {
      const { url } = await started(start);
      const mock = await mockProvider({ reply: ({ messages }) => `Seen ${messages.length}` });
      const config = { storage: { url }, agents: [agentOn(mock)] };
      const servers = await Promise.all([1, 2, 3].map(() => serveConfig(config)));
      const replies = await Promise.all([...servers, ...servers].map((server) => server.ask(AWKWARD)));

      const { messages } = (await servers[0].call("/api/sessions/s")).body;
      expect(messages.map(({ content }) => content)).toEqual(
        [1, 3, 5, 7, 9, 11].flatMap((n) => [AWKWARD, `Seen ${n}`]),
      );
      expect((await servers[1].call(`/api/runs/${replies[0].body.runId}`)).body).toEqual(replies[0].body);
      expect(servers[0].output.stdout).not.toContain(new URL(url).password);
    });

    test("it outlives a restart of the database, and so does a run in flight", async () => {
      const database = await started(start);
      const mock = await mockProvider();
      mock.enqueue("One.", { text: "Two.", hang: true }, "Three.");
      const server = await serveConfig({ storage: { url: database.url }, agents: [agentOn(mock)] });
      await server.ask("1");
      const inFlight = server.ask("2");
      await mock.received(2);

      await database.down();
      mock.release();
      const refusals = await Promise.all([
        server.call("/health"),
        server.ask("lost?", { sessionId: "other" }),
      ]);
      expect(refusals).toMatchObject(
        Array(2).fill({ status: 503, body: { error: { code: "storage_unavailable" } } }),
      );
      await database.up();

      expect((await inFlight).body).toMatchObject({ status: "completed", text: "Two." });
      expect((await server.ask("3")).body.text).toBe("Three.");
      expect(mock.requests[2].messages.map(({ content }) => textOf(content))).toEqual([
        "1",
        "One.",
        "2",
        "Two.",
        "3",
      ]);
      expect(JSON.stringify([refusals, server.output])).not.toContain(new URL(database.url).password);
    });

    test("a wrong password stops the start with one line that does not show it", async () => {
      const url = new URL((await started(start)).url);
      url.password = "hunter2";
      const { code, stderr } = await run(["--port", "0", "--storage", url.href]);
      expect([code, stderr.trim().split("\n").length]).toEqual([1, 1]);
      expect(stderr).toMatch(/password/i);
      expect(stderr).not.toContain("hunter2");
    });

    test("an export from SQLite continues here, with its signed reasoning and its runs", async () => {
      const { url } = await started(start);
      const mock = await mockProvider();
      mock.enqueue(sixTimesSeven, "It is 42.", "You asked for 6*7.");
      const cwd = folder({ "keelson.json": { agents: [agentOn(mock, "anthropic")] } });
      const config = ["--config", "keelson.json"];
      const before = await serve(config, { cwd });
      const { body } = await before.ask(AWKWARD, { sessionId: AWKWARD });
      await before.stop("SIGTERM");

      const { stdout } = await run(["export", ...config], { cwd });
      expect((await run(["import", "--storage", url], { input: stdout })).code).toBe(0);
      expect((await run(["export", "--storage", url])).stdout).toBe(stdout);

      const after = await serve([...config, "--storage", url], { cwd });
      expect((await after.call(`/api/runs/${body.runId}`)).body).toEqual(body);
      expect((await after.ask("What did I ask?", { sessionId: AWKWARD })).body.text).toBe(
        "You asked for 6*7.",
      );
      const [signed, resent] = [1, 2].map((index) => mock.requests[index].body.messages[1]);
      expect(signed.content[0].signature).toBeTruthy();
      expect(resent).toEqual(signed);
    });
  });
}

const CUSTOM = join(import.meta.dirname, "../../examples/dist/custom-storage.js");

test.each([{ url: "memory:" }, { module: CUSTOM }])("the server remembers on %o", async (storage) => {
  const server = await serveConfig({ storage });
  await server.ask("My name is Ada");
  expect((await server.ask("Who am I?")).body.text).toBe("Your name is Ada.");
});

test("a module's function gets the options, and its path is relative to the config file", async () => {
  const source = `import Storage from ${JSON.stringify(CUSTOM)};
    export default async ({ greeting }) => (console.error(greeting), new Storage());`;
  const config = { storage: { module: "./mine.mjs", options: { greeting: "Ahoy" } } };
  const server = await serve([
    "--log-level",
    "warn",
    "--config",
    join(folder({ "k.json": config, "mine.mjs": source }), "k.json"),
  ]);
  expect((await server.ask("1+1")).body.status).toBe("completed");
  expect(server.output.stderr).toBe("Ahoy\n");
});

test.each([
  [undefined, "there is no file"],
  ["export const storage = {};", "it has no default export"],
  ["export default class { get() {} put() {} }", "its Storage lacks delete, list, append"],
])("unusable module %# is refused by name", async (source, message) => {
  const cwd = folder({
    "k.json": { storage: { module: "./mine.mjs" } },
    ...(source && { "mine.mjs": source }),
  });
  const { stderr } = await run(["--config", "k.json", "--port", "0"], { cwd });
  expect(stderr).toContain(`Cannot use storage.module "./mine.mjs": ${message}`);
});

describe("a server's retention reaches sessions that were written under another", () => {
  const files = { "month.json": { retention: { sessions: "30d" } }, "none.json": {} };
  const daysLeft = async (cwd) => {
    const storage = new SqliteStorage(join(cwd, "keelson.db"));
    const logs = await storage.listLogs("sessions/", { limit: 9 }).finally(() => storage.close());
    return logs.map(({ expiresAt }) => expiresAt && Math.round((expiresAt - Date.now()) / 86_400_000));
  };
  const chat = (cwd, config) => run(["chat", "--config", config], { cwd, input: "Hello" });
  const importFrom = async (cwd, config) => {
    const source = folder(files);
    await chat(source, config);
    await run(["import"], { cwd, input: (await run(["export"], { cwd: source })).stdout });
  };

  test.each([
    ["an import", "month.json", "none.json", importFrom, 30, undefined],
    ["an import", "none.json", "month.json", importFrom, undefined, 30],
    ["a chat", "month.json", "none.json", chat, 30, undefined],
    ["a chat", "none.json", "month.json", chat, undefined, 30],
  ])("by %s with %s, for a server with %s", async (_by, theirs, ours, write, before, after) => {
    const cwd = folder(files);
    const first = await serve(["--config", ours], { cwd });
    await first.call("/health");
    await first.stop("SIGTERM");
    await write(cwd, theirs);
    expect(await daysLeft(cwd)).toEqual([before]);
    await serve(["--config", ours], { cwd });
    await expect.poll(() => daysLeft(cwd), { timeout: 10_000 }).toEqual([after]);
  });
});

test("a retention expires what was stored before it was set, and what is stored after", async () => {
  const cwd = folder({ "k.json": { retention: { sessions: "30d", runs: "1s" } } });
  const before = await serve([], { cwd });
  const old = (await before.ask("Hello")).body;
  await before.stop("SIGTERM");

  const after = await serve(["--config", "k.json"], { cwd });
  const fresh = (await after.ask("Hello", { sessionId: "t" })).body;
  for (const { runId } of [old, fresh]) {
    await expect
      .poll(async () => (await after.call(`/api/runs/${runId}`)).status, { timeout: 30_000 })
      .toBe(404);
  }
  const storage = new SqliteStorage(join(cwd, "keelson.db"));
  onTestFinished(() => storage.close());
  const logs = await storage.listLogs("sessions/", { limit: 9 });
  expect(logs.map(({ expiresAt }) => Math.round((expiresAt - Date.now()) / 86_400_000))).toEqual([30, 30]);
});
