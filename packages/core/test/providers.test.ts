import { anthropic, google, groq, openai } from "@keelson/llm";
import { SqliteStorage } from "@keelson/memory-sqlite";
import { startMockProvider } from "@keelson/testing";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import * as z from "zod";
import { Agent } from "../src/index.js";
import { collect, tool } from "./fixtures.js";

const on = (mock, provider) => ({ apiKey: "test", baseURL: mock.baseURL[provider] });
const MODELS = {
  "OpenAI Chat": (mock) => openai("gpt-4o", on(mock, "openai")),
  "OpenAI Responses": (mock) => openai("gpt-5", { ...on(mock, "openai"), api: "responses" }),
  Anthropic: (mock) => anthropic("claude-sonnet-4-6", on(mock, "anthropic")),
  Groq: (mock) => groq("openai/gpt-oss-120b", on(mock, "groq")),
  Gemini: (mock) => google("gemini-3-pro-preview", on(mock, "google")),
};
const session = { sessionId: "s" };
const look = { toolCalls: [{ name: "look", args: {} }] };

async function setUp(...replies) {
  const mock = await startMockProvider();
  const storage = new SqliteStorage(":memory:");
  onTestFinished(() => Promise.all([mock.close(), storage.close()]));
  mock.enqueue(...replies);
  const execute = vi.fn(() => "Seen");
  const agentOn = (name, more = {}) =>
    new Agent({ model: MODELS[name](mock), tools: [tool("look", execute, more)], memory: { storage } });
  return { mock, execute, agentOn };
}

describe.each(Object.keys(MODELS))("an agent on %s", (name) => {
  test("retries only the step whose stream failed, and keeps the finished tool's work", async () => {
    const { agentOn, execute } = await setUp(
      look,
      { text: "Half an", streamError: "outage" },
      "Whole answer",
    );
    const agent = agentOn(name);
    const events = await collect(agent.stream("go", session));
    expect(events).toContainEqual({ type: "step.restarted", step: 2 });
    expect([events.at(-1).text, execute.mock.calls.length]).toEqual(["Whole answer", 1]);
    expect(JSON.stringify(await agent.history.read(session))).not.toContain("Half an");
  });

  test("sends a tuple, $defs and an open object, and validates against the original", async () => {
    const node = z.object({
      name: z.string(),
      get children() {
        return z.array(node).optional();
      },
    });
    const parameters = z.object({
      at: z.tuple([z.number(), z.string()]),
      tree: node,
      tags: z.record(z.string(), z.number()),
    });
    const good = { at: [1, "a"], tree: { name: "n", children: [{ name: "m" }] }, tags: { x: 1 } };
    const calls = [good, { ...good, at: ["a", 1] }].map((args) => ({ name: "look", args }));
    const { agentOn, execute, mock } = await setUp({ toolCalls: calls }, "Done");
    await agentOn(name, { parameters }).run("go");
    expect(execute.mock.calls.map(([args]) => args)).toEqual([good]);
    expect(mock.requests[1].rawBody).toContain("at[0]");
  });

  test("gives typed output after a tool", async () => {
    const { agentOn } = await setUp(look, '{"count":2}');
    expect((await agentOn(name).run("go", { output: z.object({ count: z.number() }) })).output).toEqual({
      count: 2,
    });
  });
});

// Gemini sends arguments as an object, which cannot be cut off.
test.each(Object.keys(MODELS).slice(0, -1))(
  "on %s, arguments that end in mid-string run nothing, and the session goes on",
  async (name) => {
    const { agentOn, execute, mock } = await setUp(
      { toolCalls: [{ name: "look", invalidArgs: '{"path": "/tm' }] },
      "Sorry",
      "Next",
    );
    await collect(agentOn(name).stream("go", session));
    expect((await agentOn(name).run("more", session)).text).toBe("Next");
    expect(execute).not.toHaveBeenCalled();
    expect(mock.requests[2].rawBody).toContain("cut off");
  },
);

test.each([
  ["Anthropic", "Gemini", /"signature":"([^"]+)"/g],
  ["Gemini", "OpenAI Responses", /"thoughtSignature":"([^"]+)"/g],
  ["OpenAI Responses", "Anthropic", /"encrypted_content":"([^"]+)"/g],
])(
  "signed thinking returns to %s from storage unchanged, and never reaches %s",
  async (own, other, pattern) => {
    const { agentOn, mock } = await setUp({ reasoning: "Think first", ...look }, "One", "Two", "Three");
    for (const name of [own, own, other]) await agentOn(name).run("go", session);
    const [live, stored] = [1, 2].map((index) =>
      [...mock.requests[index].rawBody.matchAll(pattern)].map(([, signature]) => signature),
    );
    expect(live).not.toEqual([]);
    expect(stored.slice(0, live.length)).toEqual(live);
    for (const signature of stored) expect(mock.requests[3].rawBody).not.toContain(signature);
  },
);
