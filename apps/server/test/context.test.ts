import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { textOf } from "@keelson/contracts";
import { expect, test } from "vitest";
import { agentOn, folder, mockProvider, run, serve } from "./keelson.js";

const auth = {
  tokens: [
    { token: "user-token", userId: "local" },
    { token: "admin-token", userId: "ops", admin: true },
  ],
};
const [user, admin] = auth.tokens.map(({ token }) => ({ authorization: `Bearer ${token}` }));
const systemOf = ({ messages }) => textOf(messages.find(({ role }) => role === "system")?.content ?? "");

async function start({ config = {}, agent = {}, files = {}, flags = [] } = {}) {
  const mock = await mockProvider();
  const first = { ...agentOn(mock, "openai", { maxRetries: 0 }), ...agent };
  const cwd = folder({
    "k.json": { agents: [first, { ...agentOn(mock), name: "second" }], ...config },
    ...files,
  });
  const server = await serve(["--config", join(cwd, "k.json"), ...flags]);
  return {
    ...server,
    mock,
    cwd,
    build: (body = {}, headers = {}, query = "") => server.call(`/context/build${query}`, body, headers),
    read: (name = "context.md") => readFileSync(join(cwd, name), "utf8"),
  };
}

test("a build uses tools and no one's memory, leaves nothing stored, and reaches the next run", async () => {
  const { mock, cwd, url, call, ask, build, read } = await start({ agent: { memory: { userFacts: true } } });
  expect((await call("/context")).body.error).toMatchObject({
    code: "not_found",
    message: expect.stringContaining("POST /context/build"),
  });
  await call("/api/memories", { content: "Keeps zebras" });
  mock.enqueue(
    { toolCalls: [{ name: "calculate", args: { expression: "6*7" } }] },
    "# Briefing\nIt is 42.",
    "Hi.",
    "{}",
  );

  expect(await build()).toMatchObject({
    status: 200,
    body: { agent: "assistant", context: "# Briefing\nIt is 42." },
  });
  expect(JSON.stringify(mock.requests.map(({ messages }) => messages))).not.toContain("zebras");
  expect((await run(["export", "--config", join(cwd, "k.json")])).stdout).not.toMatch(/briefing/i);
  const served = await fetch(`${url}/context`);
  expect([served.headers.get("content-type"), await served.text()]).toEqual([
    "text/markdown; charset=utf-8",
    read(),
  ]);
  await ask("Hello");
  expect(systemOf(mock.requests[2])).toContain("# Briefing\nIt is 42.");
});

test("each agent has its own file, which is read again when it is edited", async () => {
  const { mock, cwd, call, ask, build, read } = await start({ agent: { contextFile: "notes/mine.md" } });
  mock.enqueue("Of the first", "Of the second", "Hi.");
  await build();
  await build({}, {}, "?agent=second");
  expect([read("notes/mine.md"), read("context.second.md")]).toEqual(["Of the first\n", "Of the second\n"]);
  expect(systemOf(mock.requests[1])).not.toContain("Of the first");
  writeFileSync(join(cwd, "notes/mine.md"), Buffer.from("\uFEFFBy hand\r\n", "utf16le"));
  await ask("Hello");
  expect(systemOf(mock.requests[2])).toMatch(/By hand$/);
  expect((await call("/context?agent=secnod")).body.error.message).toContain('Did you mean "second"?');
});

test("a file that no build wrote, or that was edited since, is kept as a copy", async () => {
  const { mock, cwd, build, read } = await start({
    files: { "context.md": Buffer.from("Caf\xe9", "latin1") },
  });
  mock.enqueue("One", "Two", "Three");
  const [first, second] = [await build(), await build()];
  writeFileSync(join(cwd, "context.md"), "Two, corrected");
  const third = await build();
  expect(readFileSync(join(cwd, first.body.backup), "latin1")).toBe("Café");
  expect([second.body.backup, read(third.body.backup), read()]).toEqual([
    undefined,
    "Two, corrected",
    "Three\n",
  ]);
});

test.each([
  [{ error: "outage" }, "provider_unavailable"],
  [" ", "invalid_output"],
  [{ text: "Half an ans", finishReason: "length" }, "invalid_output"],
])("a build that meets %j keeps the old file", async (reply, code) => {
  const { mock, cwd, build, read } = await start({
    files: { "context.md": "Old" },
    flags: ["--storage", "memory:"],
  });
  mock.enqueue(reply, "New");
  expect(await build()).toMatchObject({ status: 502, body: { error: { code } } });
  expect([read(), readdirSync(cwd).sort()]).toEqual(["Old", ["context.md", "k.json"]]);
  expect((await build()).body.context).toBe("New");
});

test("a file that cannot be written costs no model call", async () => {
  const { mock, build } = await start({ agent: { contextFile: "k.json/context.md" } });
  expect((await build()).body.error.message).toContain("Cannot write context.md");
  expect(mock.requests).toEqual([]);
});

test("builds at once share one, and another prompt is not dropped in silence", async () => {
  const { mock, build } = await start();
  mock.enqueue({ text: "Shared", hang: true });
  const builds = [build(), build(), build()];
  await mock.received(1);
  expect((await build({ prompt: "Mine" })).status).toBe(409);
  mock.release();
  expect((await Promise.all(builds)).map(({ body }) => body.context)).toEqual(["Shared", "Shared", "Shared"]);
  expect(mock.requests).toHaveLength(1);
});

test("a call that needs approval is denied, and the build goes on", async () => {
  const { mock, build } = await start({ agent: { tools: [{ name: "calculate", needsApproval: true }] } });
  mock.enqueue({ toolCalls: [{ name: "calculate", args: { expression: "6*7" } }] }, "Done");
  expect((await build()).body.context).toBe("Done");
  expect(mock.requests[1].messages.at(-1).content[0].content).toContain("No one can approve");
});

test("only an admin's prompt is taken, and both routes count against the rate limit", async () => {
  const rateLimits = { perCaller: { requests: 2, windowMs: 3_600_000 } };
  const { mock, call, build } = await start({ config: { auth, rateLimits } });
  mock.enqueue("Standard", "Custom");
  const replies = [
    await build({ prompt: "Mine" }, user),
    await build({}, user),
    await build({}, user),
    await call("/context", undefined, user),
    await build({ prompt: "Theirs" }, admin),
  ];
  expect(replies.map(({ status }) => status)).toEqual([403, 200, 429, 429, 200]);
  expect(mock.requests.map(({ messages }) => textOf(messages.at(-1).content))).toEqual([
    expect.stringContaining("Find out what tools"),
    "Theirs",
  ]);
});

test("an anonymous caller's prompt is refused", async () => {
  const { build } = await start({ flags: ["--allow-anonymous"] });
  expect((await build({ prompt: "Mine" })).status).toBe(403);
});
