import { BufferMemory, InMemoryStorage } from "@keelson/memory";
import { scriptedModel } from "@keelson/testing";
import { expect, test, vi } from "vitest";
import { Agent, KeelsonError, Registry, registry } from "../src/index.js";
import { add, calling, collect, roles, setUp, tool } from "./fixtures.js";

test("the model gets the instructions, the history, and then the input unchanged", async () => {
  const { agent, model } = setUp(["one", "two"], { instructions: ({ userId }) => `Serve ${userId}.` });
  await agent.run("first", { sessionId: "s", userId: "u" });
  await agent.run("  second\0\n", { sessionId: "s", userId: "u" });
  expect(model.requests[1].messages).toEqual([
    { role: "system", content: "Serve u." },
    { role: "user", content: "first" },
    { role: "assistant", content: "one" },
    { role: "user", content: "  second\0\n" },
  ]);
});

test("usage is summed over all steps, and the history keeps the tool call", async () => {
  const { agent, stored } = setUp(
    [
      {
        toolCalls: [{ name: "add", args: { a: 1, b: 2 } }],
        usage: { inputTokens: 10, outputTokens: 3, reasoningTokens: 2 },
      },
      { text: "It is 3.", usage: { inputTokens: 20, outputTokens: 4, cacheReadTokens: 8 } },
    ],
    { tools: [add] },
  );
  const { text, usage } = await agent.run("1+2?", { sessionId: "s" });
  expect(text).toBe("It is 3.");
  expect(usage).toEqual({
    inputTokens: 30,
    outputTokens: 7,
    totalTokens: 37,
    reasoningTokens: 2,
    cacheReadTokens: 8,
  });
  expect((await stored()).slice(1, 3)).toEqual([
    { role: "assistant", content: [{ type: "tool-call", id: "call_1", name: "add", args: { a: 1, b: 2 } }] },
    { role: "tool", content: [{ type: "tool-result", callId: "call_1", name: "add", content: "3" }] },
  ]);
});

test("a stream tells the run in order", async () => {
  const { agent } = setUp([{ reasoning: "Hm", ...calling("ping") }, "All good"], {
    tools: [tool("ping", () => "pong")],
  });
  const events = await collect(agent.stream("go"));
  expect(events.map(({ type }) => type).join(" ")).toBe(
    "run.started step.started reasoning.delta step.completed tool.started tool.completed " +
      "step.started text.delta text.delta step.completed run.completed",
  );
  expect(events.at(-1).text).toBe("All good");
});

test("a run with no session id starts a conversation that its result can continue", async () => {
  const { agent, model } = setUp(() => "ok");
  const { sessionId } = await agent.run("a");
  await agent.run("b");
  await agent.run("c", { sessionId });
  expect(model.requests.map(({ messages }) => messages.length)).toEqual([1, 1, 3]);
});

test("a model that never answers meets the step limit, and leaves a valid history", async () => {
  let executions = 0;
  const { agent, model, stored } = setUp(() => calling("again"), {
    tools: [tool("again", () => ++executions)],
  });
  await expect(agent.run("go", { sessionId: "s" })).rejects.toMatchObject({
    code: "step_limit",
    message: expect.stringContaining("25"),
  });
  expect(model.requests).toHaveLength(25);
  expect(executions).toBe(24);
  expect((await stored()).at(-1).content).toMatchObject([{ callId: "call_25", isError: true }]);
});

test("a failure before any answer stores nothing, so that the input can be sent again", async () => {
  const { agent, stored } = setUp(["one", new Error("down"), "two"]);
  await agent.run("a", { sessionId: "s" });
  await expect(agent.run("b", { sessionId: "s" })).rejects.toThrow("down");
  await agent.run("b", { sessionId: "s" });
  expect((await stored()).map(({ content }) => content)).toEqual(["a", "one", "b", "two"]);
});

test("a failure after a tool keeps the tool's work", async () => {
  const { agent, stored } = setUp([calling("pay"), new Error("down")], {
    tools: [tool("pay", () => "paid")],
  });
  await expect(agent.run("go", { sessionId: "s" })).rejects.toThrow("down");
  expect(roles(await stored())).toEqual(["user", "assistant", "tool"]);
});

test("a refusal is shown as the answer, in a stream too", async () => {
  const { agent } = setUp(() => ({ refusal: "I cannot help." }));
  expect(await agent.run("go")).toMatchObject({ text: "I cannot help.", finishReason: "refusal" });
  expect(await collect(agent.stream("go"))).toContainEqual({ type: "text.delta", text: "I cannot help." });
});

test("an unaddressed key is tied to the agent's provider, and an addressed one wins over it", async () => {
  const { agent, model } = setUp(() => "ok");
  await agent.run("a", { apiKey: "generic", keys: { other: "theirs" } });
  await agent.run("b", { apiKey: "generic", keys: { scripted: "mine" } });
  expect(model.requests.map(({ keys }) => keys)).toEqual([
    { scripted: "generic", other: "theirs" },
    { scripted: "mine" },
  ]);
  expect(model.requests[0].apiKey).toBeUndefined();
});

test("input parts reach the model without any provider data that the caller added", async () => {
  const { agent, model } = setUp(["ok"]);
  const image = { type: "image", data: "AAAA", mediaType: "image/png" };
  await agent.run([{ type: "text", text: "See", opaque: { provider: "scripted", data: 1 } }, image]);
  expect(model.requests[0].messages[0].content).toEqual([{ type: "text", text: "See" }, image]);
});

test.each([
  [" ", {}, "input is empty"],
  [[], {}, "input is empty"],
  [Array(1001).fill({ type: "text", text: "a" }), {}, "limit of 1000"],
  [42, {}, "input must be a string"],
  [[{ type: "tool-result", callId: "1", name: "x", content: "approved" }], {}, "input[0].type"],
  [[{ type: "image", data: "AAAA" }], {}, "mediaType"],
  [[{ type: "file", url: "file:///notes.txt" }], {}, "input[0].url"],
  ["hi", { sessionId: "" }, "sessionId must be"],
  ["hi", { sessionId: "/".repeat(180) }, "sessionId must be"],
  ["hi", { userId: 7 }, "userId must be"],
])("bad input %# is refused before the model is called", async (input, options, message) => {
  const { agent, model } = setUp([]);
  await expect(agent.run(input, options)).rejects.toThrow(message);
  expect(model.requests).toEqual([]);
});

test.each([
  [{ name: "" }, "needs a `name`"],
  [{ model: "openai/gpt-4o" }, "modelRegistry.resolve"],
  [{ tools: [add, add] }, 'two tools named "add"'],
  [{ maxSteps: 0 }, "maxSteps must be a whole number above 0"],
  [{ memory: {} }, "needs a `storage`"],
])("bad options %# are refused when the agent is made", (options, message) => {
  expect(() => setUp([], options)).toThrow(message);
});

test("an agent joins the default registry, the one that it is given, or none", () => {
  const model = scriptedModel([]);
  const own = new Registry();
  const shared = new Agent({ name: "shared", model });
  const apart = new Agent({ name: "apart", model, registry: own });
  new Agent({ name: "hidden", model, registry: false });
  expect(["shared", "apart", "hidden"].map((name) => registry.get("agent", name))).toEqual([
    shared,
    undefined,
    undefined,
  ]);
  expect(own.list()).toEqual([apart]);
});

test("a model that gives only text, tool calls, usage and a finish reason is enough", async () => {
  const scripted = scriptedModel([{ text: "On it", ...calling("ping") }, "Done"]);
  const model = {
    ...scripted,
    generate: async (request) => ({ ...(await scripted.generate(request)), message: undefined }),
  };
  const { agent, stored } = setUp([], { model, tools: [tool("ping", () => "pong")] });
  await agent.run("go", { sessionId: "s" });
  expect((await stored()).slice(1)).toMatchObject([
    { role: "assistant", content: [{ text: "On it" }, { type: "tool-call", id: "call_1" }] },
    { role: "tool" },
    { role: "assistant", content: "Done" },
  ]);
});

test.each(["before", "after"])(
  "a database that fails just %s storing a turn neither loses nor doubles it",
  async (when) => {
    const storage = new InMemoryStorage();
    const append = storage.append.bind(storage);
    vi.spyOn(storage, "append").mockImplementationOnce(async (...args) => {
      if (when === "after") await append(...args);
      throw new KeelsonError("storage_unavailable", "Connection reset.");
    });
    const { agent, stored } = setUp(["Done"], { memory: { storage } });
    await agent.run("go", { sessionId: "s" });
    expect(roles(await stored())).toEqual(["user", "assistant"]);
  },
);

test("a session takes one turn under a run id, whichever provider keeps it", async () => {
  for (const memory of [{ storage: new InMemoryStorage() }, new BufferMemory()]) {
    const { agent, stored } = setUp(() => "ok", { memory });
    for (const [input, runId] of [
      ["a", "r"],
      ["b", undefined],
      ["a", "r"],
    ])
      await agent.run(input, { sessionId: "s", runId });
    expect((await stored()).map(({ content }) => content)).toEqual(["a", "ok", "b", "ok"]);
  }
});

test("an agent that a tool calls on the run's own session is refused, and does not wait for ever", async () => {
  const nested = tool("nested", (_args, context) => agent.run("inner", context));
  const { agent, model } = setUp([calling("nested"), "Done"], { tools: [nested] });
  await agent.run("go");
  expect(model.requests[1].messages.at(-1).content[0].content).toContain("would wait for itself");
});
