import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { startMockProvider } from "@keelson/testing";
import { expect, onTestFinished, test } from "vitest";

const here = (...path) => join(import.meta.dirname, "..", ...path);

async function setUp(...replies) {
  const mock = await startMockProvider();
  const cwd = mkdtempSync(join(tmpdir(), "keelson-example-"));
  onTestFinished(() => mock.close().then(() => rmSync(cwd, { recursive: true })));
  mock.enqueue(...replies);
  const env = {
    OPENAI_API_KEY: "test",
    OPENAI_BASE_URL: mock.baseURL.openai,
    ANTHROPIC_API_KEY: "test",
    ANTHROPIC_BASE_URL: mock.baseURL.anthropic,
    PORT: "0",
  };
  const run = async (name) =>
    (await promisify(execFile)(process.execPath, [here("dist", name)], { cwd, env })).stdout;
  return { mock, run, options: { cwd, env } };
}

test("the agent example calls its tool, and remembers the first turn in the second", async () => {
  const { mock, run } = await setUp(
    { toolCalls: [{ name: "order_status", args: { orderId: 1234 } }] },
    "On its way.",
    "Tomorrow.",
  );
  expect(await run("agent.js")).toBe("On its way.\nTomorrow.");
  expect(mock.requests[2].rawBody).toContain("Order 1234 left the warehouse");
});

test("the first example recalls in one conversation what was said in another", async () => {
  const { mock, run } = await setUp("Welcome!", "To Lisbon.");
  expect(await run("hello.js")).toBe("To Lisbon.\n");
  expect(mock.requests[1].rawBody).toContain("I moved to Lisbon");
});

test("the structured output example falls back to its second provider", async () => {
  const { mock, run } = await setUp({ error: "quota" }, '{"team":"billing","urgent":true}');
  expect(await run("structured-output.js")).toBe("BILLING true\n");
  expect(mock.requests.map(({ provider }) => provider)).toEqual(["anthropic", "openai"]);
});

test("the long-term memory example carries a fact into another session", async () => {
  const { mock, run } = await setUp(
    "Welcome!",
    '{"facts":[{"content":"User lives in Berlin"}]}',
    "Tiergarten.",
    "{}",
  );
  expect(await run("long-term-memory.js")).toBe("Tiergarten.\nUser lives in Berlin\n");
  expect(mock.requests[2].rawBody).toContain("User lives in Berlin");
});

test.each([
  [
    "approval",
    [{ toolCalls: [{ name: "refund", args: { amount: 250 } }] }, "Refunded."],
    "input-required\nRefunded.\n",
  ],
  [
    "team",
    [{ toolCalls: [{ name: "transfer_to_shipping" }] }, "In Oslo."],
    "[support]\n[shipping]\nIn Oslo.",
  ],
  [
    "caller",
    [{ toolCalls: [{ name: "open_ticket", args: { subject: "Export" } }] }, "Opened."],
    'Opened "Export" for acme, with high priority.\n',
  ],
  [
    "middleware",
    [{ toolCalls: [{ name: "refund", args: { amount: 20 } }] }, "Not to 4111-1111-1111-1111."],
    "Only staff may use refund. Not to [card].\n",
  ],
  ["workflow", ["The freshest tea there is", "Freshest tea"], "Freshest tea 2\n"],
])("the %s example runs", async (name, replies, printed) => {
  expect(await (await setUp(...replies)).run(`${name}.js`)).toBe(printed);
});

test("the server example serves its agent over REST and A2A", async () => {
  const { mock, options } = await setUp(
    { toolCalls: [{ name: "local_time", args: { timeZone: "Asia/Tokyo" } }] },
    "Late.",
  );
  const child = spawn(process.execPath, [here("dist/server.js")], {
    ...options,
    stdio: ["ignore", "pipe", "inherit"],
  });
  onTestFinished(() => child.kill() && once(child, "exit"));
  const [url] = /http:\S+/.exec(await once(child.stdout, "data"));

  const reply = await fetch(`${url}/api/agents/assistant/run`, {
    method: "POST",
    headers: { "content-type": "application/json" },
    body: JSON.stringify({ input: "Time in Tokyo?" }),
  });
  expect(await reply.json()).toMatchObject({ status: "completed", text: "Late." });
  expect(mock.requests[1].rawBody).toContain("Japan Standard Time");
  expect((await (await fetch(`${url}/.well-known/agent-card.json`)).json()).skills).toMatchObject([
    { id: "assistant" },
  ]);
});

test("the docs quote the examples as they are", () => {
  const root = here("../..");
  const pages = ["README.md", ...readdirSync(join(root, "docs")).map((name) => `docs/${name}`)].filter(
    (name) => name.endsWith(".md"),
  );
  const quotes = pages.flatMap((page) => [
    ...readFileSync(join(root, page), "utf8").matchAll(/<!-- from (\S+) -->\n```\w+\n(.*?)```/gs),
  ]);
  expect(quotes.length).toBeGreaterThan(0);
  for (const [, file, code] of quotes) expect(readFileSync(join(root, file), "utf8")).toContain(code);
});
