import { exec } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { request } from "node:http";
import { join } from "node:path";
import { promisify } from "node:util";
import { Role, TaskState } from "@a2a-js/sdk";
import { ClientFactory } from "@a2a-js/sdk/client";
import { textOf } from "@keelson/contracts";
import { expect, test } from "vitest";
import { agentOn, folder, healthStatus, mockProvider, run, serve, serveConfig } from "./keelson.js";

const sixTimesSeven = {
  reasoning: "Use the tool.",
  toolCalls: [{ name: "calculate", args: { expression: "6*7" } }],
};

test.each([
  ["openai", { api: "chat" }],
  ["openai", { api: "responses" }],
  ["anthropic", {}],
  ["groq", {}],
  ["google", {}],
])("on %s %o, a conversation with a tool call survives kill -9", async (provider, settings) => {
  const mock = await mockProvider();
  mock.enqueue(sixTimesSeven, "It is 42.", "You asked for 6*7.");
  const cwd = folder({ "keelson.json": { agents: [agentOn(mock, provider, settings)] } });

  const first = await serve(["--config", "keelson.json"], { cwd });
  const { body } = await first.ask("What is 6*7?");
  expect(body).toMatchObject({ status: "completed", text: "It is 42.", sessionId: "s" });
  await first.stop("SIGKILL");

  const second = await serve(["--config", "keelson.json"], { cwd });
  expect((await second.ask("What did I ask?")).body.text).toBe("You asked for 6*7.");
  const { messages } = mock.requests[2];
  expect(messages.map(({ role, content }) => [role, textOf(content)])).toEqual([
    ["user", "What is 6*7?"],
    ["assistant", ""],
    ["tool", ""],
    ["assistant", "It is 42."],
    ["user", "What did I ask?"],
  ]);
  expect(messages[2].content[0].content).toContain("42");
  expect((await second.call(`/api/runs/${body.runId}`)).body).toEqual(body);
  expect((await second.call("/api/sessions/s")).body.messages).toHaveLength(6);
});

test("two processes on one file take turns on a session", async () => {
  const mock = await mockProvider({
    reply: ({ messages }) => ({ text: `Seen ${messages.length}`, chunkDelayMs: 5 }),
  });
  const cwd = folder({ "keelson.json": { agents: [agentOn(mock)] } });
  const servers = await Promise.all([1, 2].map(() => serve(["--config", "keelson.json"], { cwd })));
  await Promise.all([0, 1, 2, 3, 4, 5].map((n) => servers[n % 2].ask(`Question ${n}`)));
  const { messages } = (await servers[0].call("/api/sessions/s")).body;
  const answers = messages.filter((_message, index) => index % 2).map(({ content }) => content);
  expect(answers).toEqual([1, 3, 5, 7, 9, 11].map((count) => `Seen ${count}`));
});

test("with no config and no key, the printed curl line works and the demo model says what it is", async () => {
  const server = await serve();
  expect(server.output.stdout).toMatch(/not a language model.*OPENAI_API_KEY/s);
  const { stdout } = await promisify(exec)(`${/curl .*/.exec(server.output.stdout)[0]} --noproxy '*'`);
  const { text, sessionId } = JSON.parse(stdout);
  expect(text).toMatch(/42.*not a language model/s);
  expect((await server.ask("Double that", { sessionId })).body.text).toBe("The answer is 84.");
  expect((await server.call(`/api/sessions/${sessionId}`)).body.messages[2].role).toBe("tool");
});

test("the official A2A client completes a task", async () => {
  const client = await new ClientFactory().createFromUrl((await serve()).url);
  const parts = [{ content: { $case: "text", value: "What is 6*7?" } }];
  const task = await client.sendMessage({ message: { messageId: "m1", role: Role.ROLE_USER, parts } });
  expect(task.status.state).toBe(TaskState.TASK_STATE_COMPLETED);
  expect(task.artifacts[0].parts[0].content.value).toContain("42");
});

test.each([
  ["openai", { OPENAI_API_KEY: "k" }, "OPENAI_BASE_URL"],
  ["anthropic", { ANTHROPIC_API_KEY: "k" }, "ANTHROPIC_BASE_URL"],
  ["groq", { GROQ_API_KEY: "k" }, "GROQ_BASE_URL"],
  ["google", { GEMINI_API_KEY: "k" }, "GOOGLE_GEMINI_BASE_URL"],
  ["compatible", { MODEL: "ollama/llama3.2" }, "OLLAMA_BASE_URL"],
])("with no config, the sample assistant uses %s given %o", async (provider, env, baseUrlVariable) => {
  const mock = await mockProvider();
  mock.enqueue(sixTimesSeven, "42");
  const server = await serve([], { env: { ...env, [baseUrlVariable]: mock.baseURL[provider] } });
  expect((await server.ask("What is 6*7?")).body.text).toBe("42");
  expect(mock.requests[0].provider).toBe(provider);
});

test("malformed JSON, an unknown agent and an outage each give a clear error, and lose nothing", async () => {
  const mock = await mockProvider();
  mock.enqueue("One.", { error: "outage" }, "Two.");
  const server = await serveConfig({ agents: [agentOn(mock, "openai", { maxRetries: 0 })] });
  await server.ask("1");

  const failure = (status, code, words) => ({
    status,
    body: { error: { code, message: expect.stringContaining(words) } },
  });
  expect(await server.call("/api/agents/assistant/run", '{"input": ')).toMatchObject(
    failure(400, "invalid_input", "JSON"),
  );
  expect(await server.call("/api/agents/nobody/run", { input: "x" })).toMatchObject(
    failure(404, "not_found", "assistant"),
  );
  expect(await server.call("/nowhere")).toMatchObject(failure(404, "not_found", "/nowhere"));
  const outage = await server.ask("2");
  expect(outage.status).toBeGreaterThanOrEqual(500);
  expect(outage.body).toMatchObject({ status: "failed", error: { code: "provider_unavailable" } });

  await server.ask("2");
  const { messages } = (await server.call("/api/sessions/s")).body;
  expect(messages.map(({ content }) => content)).toEqual(["1", "One.", "2", "2", "Two."]);
  expect(messages.filter(({ status }) => status === "failed")).toEqual([messages[2]]);
  expect(mock.requests.at(-1).messages.filter(({ role }) => role === "user")).toHaveLength(2);
});

test("a missing key is named, and a caller's own key works and is kept nowhere", async () => {
  const mock = await mockProvider();
  mock.enqueue({ error: { kind: "auth", message: "Incorrect API key: sk-marker-123" } }, "Hello.");
  const cwd = folder({ "keelson.json": { agents: [agentOn(mock, "openai", { apiKey: undefined })] } });
  const server = await serve(["--config", "keelson.json"], { cwd });
  expect(server.output.stdout).toContain('Agent "assistant" has no API key. Set OPENAI_API_KEY');
  const missing = await server.ask("Hi", {}, { "x-anthropic-api-key": "sk-marker-other" });
  expect(missing.body.error).toMatchObject({
    code: "missing_api_key",
    message: expect.stringContaining("OPENAI_API_KEY"),
  });

  const replies = [
    await server.ask("Hi", { apiKey: "sk-marker-123" }),
    await server.ask("Hi", {}, { "x-api-key": "sk-marker-123" }),
  ];
  expect(replies[1].body.text).toBe("Hello.");
  expect(mock.requests.map(({ apiKey }) => apiKey)).toEqual(["sk-marker-123", "sk-marker-123"]);
  const files = readdirSync(cwd).map((name) => readFileSync(join(cwd, name), "latin1"));
  expect(files.join()).toContain("Hello.");
  expect(JSON.stringify([replies, await server.stop(), files])).not.toContain("sk-marker");
});

test("a busy port is named, and the server that has it is undisturbed", async () => {
  const cwd = folder();
  const first = await serve([], { cwd });
  const { port } = new URL(first.url);
  expect(await run(["--port", port], { cwd })).toMatchObject({
    code: 1,
    stderr: `keelson: Port ${port} is already in use on 127.0.0.1. Stop what is using it, or choose another with --port.\n`,
  });
  expect((await first.ask("1+1")).body.status).toBe("completed");
});

test("SIGTERM lets a run in flight finish", async () => {
  const mock = await mockProvider();
  mock.enqueue({ text: "Done.", hang: true });
  const server = await serveConfig({ agents: [agentOn(mock)] });
  const reply = server.ask("Go");
  await mock.received(1);
  const exited = server.stop("SIGTERM");
  await expect.poll(() => healthStatus(server), { timeout: 4000 }).not.toBe(200);
  mock.release();
  expect((await reply).body.text).toBe("Done.");
  expect((await exited).code).toBe(0);
});

test("binding every interface is refused unless it is asked for twice", async () => {
  const { code, stderr } = await run(["--hostname", "0.0.0.0", "--port", "0"]);
  expect(code).toBe(1);
  expect(stderr).toContain("Add `auth` to the config, or pass --allow-anonymous");
});

test.each([[[]], [["--allow-anonymous"]]])(
  "with no auth and flags %j, a foreign Host or Origin is refused",
  async (flags) => {
    const { url } = await serve([...flags, "--advertise-host", "agents.test"]);
    const statusWith = (headers) =>
      new Promise((resolve) =>
        request(`${url}/api/agents`, { headers }, (response) => resolve(response.resume().statusCode)).end(),
      );
    const cases = [{}, { host: "agents.test" }, { host: "other.test" }, { origin: "https://other.test" }];
    expect(await Promise.all(cases.map(statusWith))).toEqual([200, 200, 403, 403]);
  },
);

test("with tokens, each user has their own sessions and runs", async () => {
  const tokens = ["alice", "bob"].map((userId) => ({ token: `\${${userId}}`, userId }));
  const server = await serveConfig({ auth: { tokens } }, { env: { alice: "token-a", bob: "token-b" } });
  const [alice, bob] = ["token-a", "token-b"].map((token) => ({ authorization: `Bearer ${token}` }));
  expect((await server.ask("Hi")).status).toBe(401);
  expect((await server.call("/health")).status).toBe(200);

  const { runId } = (await server.ask("My name is Ada", {}, alice)).body;
  for (const path of [`/api/runs/${runId}`, "/api/sessions/s"])
    expect((await server.call(path, undefined, bob)).status).toBe(404);
  expect((await server.ask("What is my name?", {}, bob)).body.text).not.toContain("Ada");
  expect((await server.ask("What is my name?", {}, alice)).body.text).toContain("Ada");
  expect(server.output.stdout).not.toContain("token-a");
});

test("a session that is deleted while another process waits for its model stays deleted", async () => {
  const mock = await mockProvider();
  mock.enqueue({ text: "Your secret", hang: "mid-stream" });
  const cwd = folder({ "keelson.json": { agents: [agentOn(mock)] } });
  const [worker, other] = await Promise.all([1, 2].map(() => serve(["--config", "keelson.json"], { cwd })));
  await worker.ask("My secret", { background: true });
  const { ended } = await mock.received(1);
  expect((await fetch(`${other.url}/api/sessions/s`, { method: "DELETE" })).status).toBe(204);
  expect(await ended).toBe("disconnected");
  await worker.stop("SIGTERM");
  expect((await other.call("/api/sessions/s")).status).toBe(404);
});

test("a provider's wait is passed on to the caller", async () => {
  const mock = await mockProvider();
  mock.enqueue({ error: { kind: "rate-limit", retryAfterMs: 45_000 } });
  const { url } = await serveConfig({ agents: [agentOn(mock, "openai", { maxRetries: 0 })] });
  const request = { method: "POST", headers: { "content-type": "application/json" }, body: '{"input":"Hi"}' };
  const { status, headers } = await fetch(`${url}/api/agents/assistant/run`, request);
  expect([status, headers.get("retry-after")]).toEqual([429, "45"]);
});
