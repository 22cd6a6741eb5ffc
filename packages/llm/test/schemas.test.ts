import { textOf } from "@keelson/contracts";
import { describe, expect, it } from "vitest";
import * as z from "zod";
import { adapters, everyAdapter, exchange, startMock } from "./support/adapters.js";
import { drain, failureOf, hello, useCleanEnvironment } from "./support/calls.js";
import { answered, weather } from "./support/history.js";

useCleanEnvironment();

const tree = z.object({
  label: z.string(),
  get children() {
    return z.array(tree);
  },
});
const address = z.object({ city: z.string(), zip: z.string().optional() }).meta({ id: "Address" });
const shape = z.discriminatedUnion("kind", [
  z.object({ kind: z.literal("circle"), size: z.number(), note: z.string().optional() }),
  z.object({ kind: z.literal("square"), size: z.number(), note: z.string().nullable() }),
]);

/** Each schema, with values that it accepts. */
const cases = {
  tuple: [z.object({ point: z.tuple([z.number(), z.string()]) }), { point: [1, "a"] }],
  "shared definitions": [
    z.object({ home: address.describe("Home"), work: address }),
    { home: { city: "a" }, work: { city: "b", zip: "1" } },
  ],
  recursion: [tree, { label: "a", children: [{ label: "b", children: [] }] }],
  "root union": [shape, { kind: "circle", size: 1 }, { kind: "square", size: 2, note: null }],
  "root intersection": [
    z.intersection(z.object({ a: z.string() }), z.object({ b: z.int() })),
    { a: "x", b: 1 },
  ],
  "open object": [
    z.object({ tags: z.record(z.string(), z.number()), any: z.unknown() }),
    { tags: { x: 1 }, any: [1] },
  ],
  "root record": [z.record(z.string(), z.string()), { x: "y" }],
  constraints: [
    z.object({ mail: z.email(), n: z.int().min(1).max(5), list: z.array(z.string().min(1)).min(2) }),
    { mail: "a@b.co", n: 2, list: ["a", "b"] },
  ],
  "keys named like keywords": [
    z.object({ type: z.string(), $ref: z.string(), items: z.literal(true) }),
    { type: "a", $ref: "b", items: true },
  ],
  "no fields": [z.object({}), {}],
};

describe.each(everyAdapter)("$name", (adapter) => {
  it.each(Object.keys(cases))("takes a tool with %s, and still allows its arguments", async (name) => {
    const [parameters, ...values] = cases[name];
    const { tools } = await exchange(adapter, { ...hello, tools: [{ name: "tool", parameters }] });
    const sent = z.fromJSONSchema(tools[0].parameters);
    for (const value of values) expect(sent.safeParse(value).error).toBeUndefined();
  });

  it.each([...Object.keys(cases), "root array", "root string"])(
    "takes an output with %s, and answers in its shape",
    async (name) => {
      const [output, value] =
        cases[name] ??
        (name === "root array" ? [z.array(tree), [cases.recursion[1]]] : [z.enum(["a", "b"]), "b"]);
      for (const tools of [[], [weather]]) {
        const probe = await exchange(adapter, { ...hello, output, tools });
        expect(probe.response.warnings).toBeUndefined();
        const told = probe.output ?? JSON.parse(probe.messages[0].content.split("\n").at(-1));
        const reply = JSON.stringify(told.properties?.value ? { value } : value);
        const { response } = await exchange(adapter, { ...hello, output, tools }, { reply });
        expect(JSON.parse(response.text)).toEqual(value);
      }
    },
  );

  it("calls tools first, and then gives the structured answer", async () => {
    const mock = await startMock(
      { text: "Checking.", toolCalls: [{ name: "weather", args: { city: "Oslo" } }] },
      '{"rain": true}',
    );
    const request = { ...hello, tools: [weather], output: z.object({ rain: z.boolean() }) };
    const first = await drain(adapter.create(mock).stream(request));
    expect(first).toMatchObject({ text: "Checking.", response: { finishReason: "tool-calls" } });
    const second = await drain(
      adapter.create(mock).stream({ ...request, messages: [...hello.messages, ...answered(first.response)] }),
    );
    expect([second.text, second.response.text]).toEqual(['{"rain": true}', '{"rain": true}']);
    expect(second.events.length).toBeGreaterThan(2);
  });
});

describe("a tool's JSON Schema", () => {
  const sent = async (adapter, parameters) =>
    (await exchange(adapter, { ...hello, tools: [{ name: "tool", parameters }] })).tools[0].parameters;

  it("may be draft 7, with references to any place inside it", async () => {
    const parameters = {
      $schema: "http://json-schema.org/draft-07/schema#",
      $ref: "#/definitions/a~1b",
      definitions: {
        "a/b": {
          properties: {
            pair: { type: "array", items: [{ type: "string" }, { type: "string" }], additionalItems: false },
            again: { $ref: "#/definitions/a~1b/properties/pair" },
            list: { type: "array", nullable: true, default: [{ $ref: "data" }] },
          },
        },
      },
    };
    const pair = {
      type: "array",
      prefixItems: [{ type: "string" }, { type: "string" }],
      items: { type: "string" },
      maxItems: 2,
    };
    expect(await sent(adapters.chat, parameters)).toMatchObject({
      type: "object",
      properties: {
        pair,
        again: { $ref: "#/$defs/pair" },
        list: { type: ["array", "null"], items: {}, default: [{ $ref: "data" }] },
      },
      $defs: { pair },
    });
  });

  it("tells the model which fields of a root union go together", async () => {
    const { description, required } = await sent(adapters.anthropic, shape);
    expect(description).toContain('{ kind: "circle", size, note? } or { kind: "square", size, note }');
    expect(required).toEqual(["kind", "size"]);
  });

  it("keeps what Gemini cannot take in the description", async () => {
    const { properties } = await sent(
      adapters.gemini,
      z.object({ code: z.string().regex(/^a/).describe("A code"), kind: z.literal("x") }),
    );
    expect(properties).toEqual({
      code: { type: "string", description: 'A code\nAlso: {"pattern":"^a"}' },
      kind: { type: "string", enum: ["x"] },
    });
  });

  it("is converted once", async () => {
    let reads = 0;
    const parameters = {
      get properties() {
        reads++;
        return {};
      },
    };
    for (const adapter of [adapters.chat, adapters.gemini, adapters.gemini]) await sent(adapter, parameters);
    expect(reads).toBe(1);
  });

  const cyclic = { type: "object", properties: {} };
  cyclic.properties.self = cyclic;
  it.each([
    ["a missing definition", { type: "object", properties: { a: { $ref: "#/$defs/constructor" } } }],
    ["an outside reference", { type: "object", properties: { a: { $ref: "other.json#/a" } } }],
    ["a root that is only itself", { $ref: "#" }],
    ["a union of no objects", z.union([z.string().min(1), z.number()])],
    ["a type that JSON lacks", z.object({ at: z.date() })],
    ["a cycle of objects", cyclic],
  ])("is refused, naming the tool, if it has %s", async (_name, parameters) => {
    const error = await failureOf(sent(adapters.chat, parameters));
    expect(error).toMatchObject({ code: "invalid_schema", message: expect.stringContaining('tool "tool"') });
  });
});

describe("structured output", () => {
  it.each([adapters.chat, adapters.responses])(
    "from $name loses strict mode's nulls, and keeps real ones",
    async (adapter) => {
      const output = z.array(
        z.object({ home: address.optional(), nick: z.string().nullish(), shapes: z.array(shape) }),
      );
      const shapes = [
        { kind: "circle", size: 1, note: null },
        { kind: "square", size: 2, note: null },
      ];
      const value = [
        { home: { city: "a", zip: null }, nick: null, shapes },
        { home: null, nick: "n", shapes: [] },
      ];
      const mock = await startMock(JSON.stringify({ value }, null, 1));
      const { text, response } = await drain(adapter.create(mock).stream({ ...hello, output }));
      expect(mock.requests[0].rawBody).toContain('"strict":true');
      expect(z.fromJSONSchema(mock.requests[0].output).safeParse({ value }).error).toBeUndefined();
      expect(output.parse(JSON.parse(response.text))).toEqual([
        { home: { city: "a" }, nick: null, shapes: [{ kind: "circle", size: 1 }, shapes[1]] },
        { nick: "n", shapes: [] },
      ]);
      expect([text, textOf(response.message.content)]).toEqual([response.text, response.text]);
    },
  );

  it.each([
    ['```json\n{"a": "```"}\n```', '{"a": "```"}'],
    ['Here it is: {"a": "b"} Enjoy!', '{"a": "b"}'],
    ['<think>maybe {a}</think>\n{"a": "b"}', '{"a": "b"}'],
    ['{"x": {"a": "b"}, "y": "cut', '{"x": {"a": "b"}, "y": "cut'],
    ["I cannot.", "I cannot."],
  ])("is taken from the free-form answer %j, but never invented", async (reply, expected) => {
    const mock = await startMock(reply);
    const request = { ...hello, tools: [weather], output: z.object({ a: z.string() }) };
    const { text, response } = await drain(adapters.groq.create(mock).stream(request));
    expect([text, response.text]).toEqual([expected, expected]);
  });

  it("uses JSON mode where there is no schema mode", async () => {
    const { body, messages } = await exchange(adapters.deepseek, { ...hello, output: address });
    expect(body.response_format).toEqual({ type: "json_object" });
    expect(messages[0].content).toMatch(/JSON.*"city"/s);
  });

  it("moves to the prompt when a server refuses the format, and stays there", async () => {
    const error = { status: 400, message: "This response_format type is unavailable now" };
    const mock = await startMock({ error }, '["a"]', '["b"]');
    const model = adapters.compatible.create(mock);
    const request = { ...hello, output: z.array(z.string()) };
    expect(await model.generate(request)).toMatchObject({
      text: '["a"]',
      warnings: [expect.stringContaining("prompt")],
    });
    expect((await model.generate(request)).text).toBe('["b"]');
    expect(mock.requests.map(({ body }) => "response_format" in body)).toEqual([true, false, false]);
  });
});
