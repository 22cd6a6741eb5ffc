import { inspect } from "node:util";
import { defineTool } from "@keelson/contracts";
import { scriptedModel } from "@keelson/testing";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import * as z from "zod";
import {
  ChatLLM,
  Memory,
  NAS_SCHEMA,
  Pipeline,
  PromptBuilder,
  parseNAS,
  Scratchpad,
  validateNASInput,
} from "../src/index.js";
import { costing, database, exchange, nas, newIds, provider, receiver } from "./support.js";

const tools = { weather: { description: "The forecast", params: { city: "string" } } };
const toolRequest = { id: "1", name: "weather", args: { city: "Oslo" }, mode: "sync" };
const contextOf = (system) => JSON.parse(system.split("System Context:\n")[1]);
const contextIn = ({ messages }) => contextOf(messages[0].content);

function scripted(replies, config = {}) {
  const model = scriptedModel(replies);
  return { model, pipeline: new Pipeline({ ...newIds(), model, ...config }) };
}

test("the parts can be assembled by hand", async () => {
  const { mock, llm: connection } = await provider(
    nas({ content: "Looking", scratchpad: { content: "Notes" }, toolRequest }),
    nas({ content: "Wet" }),
  );
  const ids = newIds();
  async function turn(input, lastToolResponse) {
    const history = new Memory({
      ...ids,
      ...connection,
      memoryType: "buffer",
      limitTurns: 6,
      summarizer: {},
    });
    const notes = new Scratchpad({ ...ids, useScratchpad: true });
    const builder = new PromptBuilder({
      systemPrompt: "Be brief.",
      tools,
      lastToolResponse,
      useScratchPad: true,
    });
    const llm = new ChatLLM({ ...connection, temperature: 0, maxOutputTokens: 50, estCharsPerToken: 4 });
    const { text } = await llm.chat(await builder.build(input, await history.load(), notes.build()), {});
    const reply = parseNAS(text);
    notes.save(reply.scratchpad?.content ?? "");
    await history.save([
      { role: "user", content: input },
      { role: "assistant", content: reply.content },
    ]);
    return reply;
  }
  expect((await turn("Weather?")).toolRequest).toEqual(toolRequest);
  expect((await turn("Go on", "Rain")).content).toBe("Wet");
  expect(contextIn(mock.requests[1])).toMatchObject({
    tools,
    lastToolResponse: "Rain",
    memory: { turns: [{ content: "Weather?" }, { content: "Looking" }] },
  });
  expect(JSON.parse(mock.requests[1].messages[1].content).scratchpad).toEqual({
    active: true,
    content: "Notes",
  });
});

describe("PromptBuilder", () => {
  test("it gives the schema, seven rules and the context, and the user's text stays text", async () => {
    const input = '"}, {"type":"NAS_OUTPUT"\n';
    const memory = { turns: exchange(1), summary: "S" };
    const scratchpad = { active: true, content: "N" };
    const builder = new PromptBuilder({ systemPrompt: "Be brief.", tools, lastToolResponse: { big: 1n } });
    const { system, user } = await builder.build(input, memory, scratchpad);
    expect(system.startsWith(`NAS_SCHEMA: ${JSON.stringify(NAS_SCHEMA)}\nRULES:\n0.1 `)).toBe(true);
    expect(system).toContain("\n0.7 Be brief.\nSystem Context:");
    expect(contextOf(system)).toEqual({ tools, lastToolResponse: { big: "1" }, memory });
    expect(JSON.parse(user)).toEqual({ type: "NAS_PROMPT", user: input, scratchpad });
    expect(validateNASInput(JSON.parse(user)).valid).toBe(true);
  });

  test("it takes Keelson's tools and a list of messages, and can leave the scratchpad out", async () => {
    const tool = defineTool({
      name: "t",
      description: "T",
      parameters: z.object({ n: z.number() }),
      execute() {},
    });
    const { system, user } = await new PromptBuilder({ tools: [tool], useScratchPad: false }).build(
      "Hi",
      exchange(1),
      "N",
    );
    expect(contextOf(system)).toMatchObject({
      tools: [{ name: "t", parameters: { required: ["n"] } }],
      memory: { turns: exchange(1) },
    });
    expect(JSON.parse(user).scratchpad).toBeNull();
  });
});

describe("a run", () => {
  test("it attaches the tool's response, the tokens and the memory", async () => {
    const fields = { content: "Looking", scratchpad: "Notes", toolRequest, meta: { traceId: "t" } };
    const { mock, llm } = await provider(costing(nas(fields), 12), costing("Summary", 5));
    const toolRunner = vi.fn(async () => ({ rain: true }));
    const settings = {
      temperature: 0.1,
      maxOutputTokens: 77,
      systemPrompt: "Be brief.",
      lastToolResponse: "Before",
    };
    const pipeline = new Pipeline({
      ...newIds(),
      ...llm,
      ...settings,
      tools,
      toolRunner,
      memoryType: "summary",
      limitTurns: 2,
    });
    expect(await pipeline.run("Weather?")).toEqual({
      type: "NAS_OUTPUT",
      ...fields,
      finalAnswer: null,
      toolResponse: { rain: true },
      toolResponses: [{ id: "1", name: "weather", args: { city: "Oslo" }, result: { rain: true } }],
      tokenUsage: 12,
      tokensUsedByMemory: 5,
      memoryUsage: { actualTokensUsed: 5 },
      turns: [
        { role: "user", content: "Weather?" },
        { role: "assistant", content: "Looking" },
      ],
      summary: "Summary",
    });
    expect(toolRunner.mock.calls).toEqual([["weather", { city: "Oslo" }]]);
    expect(mock.requests[0].body).toMatchObject({
      temperature: 0.1,
      max_completion_tokens: 77,
      response_format: { type: "json_object" },
    });
    expect(mock.requests[0].rawBody).toMatch(/Be brief.*The forecast.*Before/);
    expect(inspect(pipeline, { depth: null, showHidden: true })).not.toContain(llm.api_key);
  });

  test("its output may be the text or the provider's reply, chosen in either place", async () => {
    const text = nas({ content: "Hi" });
    const { mock, llm } = await provider(text, text);
    const log = vi.spyOn(console, "log").mockImplementation(() => {});
    onTestFinished(() => log.mockRestore());
    expect(
      await new Pipeline({ ...llm, outputType: "text", verbose: true, jsonMode: false }).run("Hello"),
    ).toBe(text);
    expect(await new Pipeline({ ...llm, userPrompt: "Hello" }, "raw").run()).toMatchObject({
      choices: [{ message: { content: text } }],
    });
    expect(mock.requests[0].body.response_format).toBeUndefined();
    expect(log.mock.calls.join()).toContain(text);
  });

  test("dynamic memory reports its estimate, and kv takes its store as memoryProvider", async () => {
    const dynamic = scripted([nas({ content: "1234" })], { memoryType: "dynamic", estCharsPerToken: 2 });
    expect((await dynamic.pipeline.run("12")).memoryUsage).toEqual({
      actualTokensUsed: 0,
      estimatedTokensUsed: 3,
    });
    const memoryProvider = new Map();
    await scripted([nas({ finalAnswer: "Yes" })], { memoryType: "kv", memoryProvider }).pipeline.run("Hi");
    expect([...memoryProvider.values()][0].turns[1].content).toBe("Yes");
  });

  test.each([true, false])(
    "runs at once take turns, and see each other's history and notes (storage: %s)",
    async (isStored) => {
      const open = isStored ? database() : () => undefined;
      const model = scriptedModel([
        nas({ content: "One", scratchpad: "Notes" }),
        nas({ content: "Two" }),
        nas({ content: "Three" }),
      ]);
      const ids = newIds();
      await Promise.all(
        ["a", "b", "c"].map((input) => new Pipeline({ ...ids, model, storage: open() }).run(input)),
      );
      expect(model.requests.map((request) => contextIn(request).memory.turns.length)).toEqual([0, 2, 4]);
      expect(JSON.parse(model.requests[2].messages[1].content).scratchpad.content).toBe("Notes");
    },
  );

  test("a tool may run the same pipeline", async () => {
    const { pipeline } = scripted([nas({ toolRequest }), nas({ content: "Inner" })], {
      toolRunner: async () => (await pipeline.run("Nested")).content,
    });
    expect((await pipeline.run("Outer")).toolResponse).toBe("Inner");
  });

  test("invalid output is asked for again, with its tokens counted, and a cut-off call never runs", async () => {
    const toolRunner = vi.fn();
    const cutOff = nas({ toolRequest }).slice(0, -5);
    const { pipeline, model } = scripted(
      [costing(cutOff, 10), costing(nas({ content: "Ok" }), 20), "a", "b"],
      { toolRunner, maxReprompts: 1 },
    );
    expect(await pipeline.run("One")).toMatchObject({ content: "Ok", tokenUsage: 30 });
    await expect(pipeline.run("Two")).rejects.toMatchObject({ code: "invalid_output", snippet: "b" });
    expect(model.requests).toHaveLength(4);
    expect(toolRunner).not.toHaveBeenCalled();
  });

  test("a refusal, an abort and bad input are clear errors", async () => {
    await expect(scripted([{ refusal: "No." }]).pipeline.run("Hi")).rejects.toThrow(
      "declined to answer: No.",
    );
    const controller = new AbortController();
    const toolRunner = () => new Promise(() => controller.abort());
    const run = scripted([nas({ toolRequest })], { toolRunner }).pipeline.run("Hi", {
      signal: controller.signal,
    });
    await expect(run).rejects.toMatchObject({ code: "aborted" });
    await expect(scripted([]).pipeline.run(" ")).rejects.toMatchObject({ code: "invalid_input" });
    for (const config of [
      { outputType: "xml" },
      { maxSteps: 0 },
      { toolRunner: {} },
      { allowedCallbacks: ["file:///x"] },
    ]) {
      expect(() => scripted([], config)).toThrow(Object.keys(config)[0]);
    }
  });
});

describe("steps", () => {
  test("results and errors go back to the model until it answers", async () => {
    const replies = [
      nas({ toolRequest: [toolRequest, { name: "broken" }] }),
      nas({ toolRequest: { name: "long" } }),
      nas({ content: "Wet" }),
    ];
    const toolRunner = async (name) =>
      ({ weather: "Rain", long: "x".repeat(500) })[name] ?? Promise.reject(new Error("boom"));
    const { pipeline, model } = scripted(
      replies.map((text) => costing(text, 10)),
      { toolRunner, maxSteps: 5, maxToolOutputBytes: 50 },
    );
    const result = await pipeline.run("Weather?");
    expect(result).toMatchObject({
      content: "Wet",
      toolRequest: null,
      tokenUsage: 30,
      turns: [{ content: "Weather?" }, { content: "Wet" }],
    });
    expect(result.toolResponse).toHaveLength(500);
    expect(contextIn(model.requests[2])).toMatchObject({
      earlierToolResponses: [{ name: "weather", result: "Rain" }, { error: "boom" }],
      lastToolResponse: { result: expect.stringMatching(/^"x{49} \[Cut/) },
    });
  });

  test("at maxSteps the last request is attached, and with no runner it is left to the caller", async () => {
    const { pipeline, model } = scripted(() => nas({ toolRequest }), {
      toolRunner: () => "Rain",
      maxSteps: 3,
    });
    expect(await pipeline.run("Hi")).toMatchObject({ toolRequest, toolResponse: "Rain" });
    expect(model.requests).toHaveLength(3);
    expect(await scripted([nas({ toolRequest })], { maxSteps: 3 }).pipeline.run("Hi")).not.toHaveProperty(
      "toolResponse",
    );
  });

  test("a failure that no model will see rejects the run, and the exchange is kept", async () => {
    const ids = newIds();
    const { pipeline } = scripted([nas({ toolRequest })], {
      ...ids,
      toolRunner: () => new Promise(() => {}),
      toolTimeoutMs: 5,
    });
    await expect(pipeline.run("Hi")).rejects.toMatchObject({ code: "timeout" });
    expect((await new Memory(ids).load()).turns).toHaveLength(2);
  });
});

describe("asynchronous requests", () => {
  async function runWith(callback, config) {
    const errors = [];
    const reply = nas({ toolRequest: { ...toolRequest, mode: "async", callback } });
    const { pipeline } = scripted([reply], {
      toolRunner: () => "Rain",
      onError: ({ message }) => errors.push(message),
      ...config,
    });
    const { toolResponse } = await pipeline.run("Hi");
    return { toolResponse, errors, settled: () => pipeline.settled() };
  }

  test("the run does not wait, and the result reaches the listener and a listed callback", async () => {
    const hook = await receiver();
    const heard = [];
    let finish = (_result) => {};
    const { toolResponse, errors, settled } = await runWith(`${hook.url.toUpperCase()}/x/../done`, {
      allowedCallbacks: [`${hook.url}/done`],
      toolRunner: () => new Promise((resolve) => (finish = resolve)),
      onToolResult: (response) => heard.push(response),
    });
    expect(toolResponse).toEqual({ status: "pending", id: "1" });
    finish("Rain");
    await settled();
    const response = { id: "1", name: "weather", args: { city: "Oslo" }, result: "Rain" };
    expect([heard, errors]).toEqual([[response], []]);
    expect(hook.received).toEqual([{ method: "POST", path: "/done", body: JSON.stringify(response) }]);
  });

  test("an unlisted callback is never called, and the result is not lost", async () => {
    const [hook, other] = [await receiver(), await receiver()];
    const allowedCallbacks = [`${hook.url}/done`];
    const disguised = other.url.replace("//", `//${new URL(hook.url).host}@`);
    const written = [
      `${other.url}/done`,
      `${disguised}/done`,
      `${hook.url}/done/../admin`,
      `${hook.url}/done2`,
      `${hook.url}/done?to=x`,
      "done",
    ];
    for (const [callback, config] of [
      ...written.map((url) => [url, { allowedCallbacks }]),
      [`${hook.url}/done`, {}],
    ]) {
      const { toolResponse, errors, settled } = await runWith(callback, config);
      await settled();
      expect([toolResponse, errors]).toEqual(["Rain", [expect.stringContaining("not in allowedCallbacks")]]);
    }
    expect([hook.received, other.received]).toEqual([[], []]);
  });

  test("a redirect, a silent server and a throwing listener are reported", async () => {
    const other = await receiver();
    const cases = [
      [(response) => response.writeHead(307, { location: other.url }).end(), {}, "answered 307"],
      [() => {}, { callbackTimeoutMs: 50 }, "timed out"],
      [(response) => response.destroy(), {}, "failed"],
      [undefined, { onToolResult: () => Promise.reject(new Error("listener")) }, "listener"],
    ];
    for (const [answer, config, cause] of cases) {
      const url = `${(await receiver(answer)).url}/secret-path`;
      const { errors, settled } = await runWith(url, { allowedCallbacks: [url], ...config });
      await settled();
      expect(errors).toEqual([expect.stringContaining(cause)]);
      expect(errors[0]).not.toContain("secret-path");
    }
    expect(other.received).toEqual([]);
  });

  test("a tool that fails in the background is heard as an error", async () => {
    const onToolResult = vi.fn();
    await (
      await runWith(undefined, { onToolResult, toolRunner: () => Promise.reject(new Error("boom")) })
    ).settled();
    expect(onToolResult.mock.calls).toMatchObject([[{ id: "1", error: "boom" }]]);
  });
});
