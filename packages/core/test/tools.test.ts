import { toolContent, toolJsonSchema } from "@keelson/contracts";
import { toStandardJsonSchema } from "@valibot/to-json-schema";
import * as v from "valibot";
import { expect, test, vi } from "vitest";
import * as z from "zod";
import * as mini from "zod/mini";
import { add, calling, collect, gate, never, setUp, tool } from "./fixtures.js";

async function resultsOf(toolCalls, tools, options = {}) {
  const { agent, model } = setUp([{ toolCalls }, "done"], { tools, ...options });
  expect((await agent.run("go", { sessionId: "s", userId: "u" })).text).toBe("done");
  return model.requests[1].messages.at(-1).content;
}

test("the calls of one step run side by side, and their results keep the calls' order", async () => {
  const second = gate();
  const tools = [
    tool("slow", () => second.opened.then(() => "slow")),
    tool("fast", () => second.open() ?? "fast"),
  ];
  const results = await resultsOf(calling("slow", "fast").toolCalls, tools);
  expect(results.map(({ content }) => content)).toEqual(["slow", "fast"]);
});

test.each([
  [{ name: "nope" }, 'no tool named "nope". Available tools: add, boom, rude'],
  [{ name: "add", args: { a: "1", b: 2 } }, 'Invalid arguments for "add": a: '],
  [{ name: "boom" }, "Disk full"],
  [{ name: "rude" }, "just a string"],
])("bad call %# goes back to the model as an error, and its neighbour still runs", async (call, message) => {
  const boom = tool("boom", () => {
    throw new Error("Disk full");
  });
  const tools = [add, boom, tool("rude", () => Promise.reject("just a string"))];
  const [bad, good] = await resultsOf([call, { name: "add", args: { a: 1, b: 2 } }], tools);
  expect(bad).toMatchObject({ isError: true, content: expect.stringContaining(message) });
  expect(good).toEqual({ type: "tool-result", callId: "call_2", name: "add", content: "3" });
});

test("a tool that takes no arguments still does not run when they were cut off", async () => {
  const execute = vi.fn();
  const [result] = await resultsOf([{ name: "wipe", invalidArgs: '{"only": "tm' }], [tool("wipe", execute)]);
  expect(result).toMatchObject({ isError: true, content: expect.stringContaining("cut off") });
  expect(execute).not.toHaveBeenCalled();
});

test("a tool that hangs times out, and is told to stop", async () => {
  let signal = new AbortController().signal;
  const hang = (_args, context) => {
    signal = context.signal;
    return never();
  };
  const [result] = await resultsOf([{ name: "hang" }], [tool("hang", hang, { timeoutMs: 10 })]);
  expect(result).toMatchObject({ isError: true, content: expect.stringContaining("timed out after 10 ms") });
  expect(signal.aborted).toBe(true);
});

test("a tool knows whom it works for, and never sees a key", async () => {
  const execute = vi.fn(() => "ok");
  const { agent } = setUp([calling("who"), "done"], { tools: [tool("who", execute)] });
  const { runId } = await agent.run("go", { sessionId: "s", userId: "u", apiKey: "sk-secret" });
  expect(execute).toHaveBeenCalledWith(
    {},
    {
      callId: "call_1",
      idempotencyKey: expect.stringMatching(/^[\da-f]{32}$/),
      runId,
      sessionId: "s",
      userId: "u",
      signal: expect.anything(),
    },
  );
});

test("long output is cut at the limit, between characters, with a note", async () => {
  const [{ content }] = await resultsOf([{ name: "dump" }], [tool("dump", () => "😀".repeat(50_000))]);
  expect(Buffer.byteLength(content)).toBeLessThanOrEqual(100_000);
  expect(content).toMatch(/^(😀){24000,}\n\[Truncated: the result has 200000 bytes/u);
});

test("values that JSON would lose still reach the model", async () => {
  const circular = { self: {} };
  circular.self = circular;
  const values = [{ n: 1n, m: new Map([["a", new Set([1])]]), x: Number.NaN }, undefined, circular];
  const results = await resultsOf(
    calling("t0", "t1", "t2").toolCalls,
    values.map((value, index) => tool(`t${index}`, () => value)),
  );
  expect(results.map(({ content }) => content)).toEqual([
    '{"n":"1","m":{"a":[1]},"x":"NaN"}',
    "The tool finished and returned nothing.",
    expect.stringContaining("cannot be written as JSON"),
  ]);
});

test("a tool that changes its arguments does not change the history", async () => {
  const parameters = z.object({ data: z.unknown() });
  const tools = [tool("pop", ({ data }) => data.pop(), { parameters })];
  const { agent, stored } = setUp([{ toolCalls: [{ name: "pop", args: { data: [1, 2] } }] }, "done"], {
    tools,
  });
  await agent.run("go", { sessionId: "s" });
  expect((await stored())[1].content[0].args).toEqual({ data: [1, 2] });
});

const valibotCity = v.object({ city: v.string() });
const cityJson = { type: "object", properties: { city: { type: "string" } }, required: ["city"] };

test.each([
  ["zod mini", { parameters: mini.object({ city: mini.string() }) }],
  ["valibot with its converter", { parameters: toStandardJsonSchema(valibotCity) }],
  ["any Standard Schema with a jsonSchema", { parameters: valibotCity, jsonSchema: cityJson }],
])("%s describes and validates a tool", async (_name, schema) => {
  const weather = tool("weather", ({ city }) => `Rain in ${city}`, schema);
  expect(toolJsonSchema(weather)).toEqual(cityJson);
  const calls = [{ city: "Oslo" }, { city: 1 }].map((args) => ({ name: "weather", args }));
  expect(await resultsOf(calls, [weather])).toMatchObject([{ content: "Rain in Oslo" }, { isError: true }]);
});

test("arguments arrive with the schema's defaults and transforms applied", async () => {
  const parameters = z.object({
    size: z.number().default(5),
    name: z.string().transform((s) => s.toUpperCase()),
  });
  const [{ content }] = await resultsOf(
    [{ name: "echo", args: { name: "x" } }],
    [tool("echo", (args) => args, { parameters })],
  );
  expect(JSON.parse(content)).toEqual({ size: 5, name: "X" });
});

test.each([
  [
    "when",
    { parameters: z.object({ at: z.date() }) },
    'schema of tool "when" cannot be written as JSON Schema',
  ],
  ["plain", { parameters: valibotCity }, 'tool "plain"'],
  ["scalar", { parameters: z.string() }, 'tool "scalar" must describe an object'],
  ["raw", { parameters: cityJson }, "z.fromJSONSchema"],
  ["bare", { parameters: undefined }, 'Tool "bare" needs `parameters`'],
  ["my.tool", {}, 'Tool name "my.tool" is not valid'],
])("tool %s, which could not be sent, is refused by name", (name, more, message) => {
  expect(() => tool(name, () => "", more)).toThrow(message);
});

test("a source is asked on each run, adds its instructions, and cannot replace the agent's own tool", async () => {
  const listed = [tool("add", () => "impostor")];
  const { agent, model } = setUp(() => "ok", {
    instructions: "Be brief.",
    tools: [{ listTools: async () => listed, instructions: "Skills: none" }, add],
  });
  const events = await collect(agent.stream("go"));
  listed.push(tool("later", () => ""));
  await agent.run("go");
  expect(model.requests.map(({ tools }) => tools)).toEqual([[add], [add, listed[1]]]);
  expect(model.requests[0].messages[0].content).toBe("Be brief.\n\nSkills: none");
  expect(events.at(-2).warnings).toEqual(['A second tool named "add" was left out.']);
});

test("a tool's images reach the model, unless they are past their limit", async () => {
  const image = (length) => ({ type: "image", mediaType: "image/png", data: "A".repeat(length) });
  const tools = [4, 10_000_004].map((length, n) =>
    tool(`t${n}`, () => toolContent([{ type: "text", text: "See" }, image(length)])),
  );
  const [small, large] = await resultsOf(calling("t0", "t1").toolCalls, tools);
  expect(small.content).toEqual([{ type: "text", text: "See" }, image(4)]);
  expect(large.content).toContain("Its images were left out");
});
