import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  NASParseError,
  nasInputSchema,
  nasOutputSchema,
  parseNAS,
  validateNASInput,
  validateNASOutput,
  withNASValidation,
} from "../src/index.js";
import { nas } from "./support.js";

const toolRequest = {
  id: "1",
  name: "weather",
  args: { city: "Oslo", days: [1, 2], hot: false },
  mode: "sync",
};
const fields = {
  content: "One\ntwo",
  scratchpad: "notes",
  toolRequest,
  finalAnswer: null,
  meta: { traceId: "t" },
};
const clean = nas(fields);
const pretty = JSON.stringify(JSON.parse(clean), null, 2);
const draft = nas({ content: "draft", toolRequest: { name: "delete_all" } });

function failureOf(text) {
  try {
    parseNAS(text);
  } catch (error) {
    return error;
  }
  throw new Error(`It parsed: ${text}`);
}

describe("what models really write", () => {
  test.each(
    Object.entries({
      "plain JSON": clean,
      "a code fence": `\`\`\`json\n${pretty}\n\`\`\``,
      "prose around it": `Sure, here's the reply:\n${clean}\nThat's all!`,
      "braces and quotes in the prose": `Use {name}, "{" or {{x}} { like {"a": 1}, it's fine: ${clean} or {else`,
      "a thinking block with a draft": `<think>Maybe ${draft} or { "x": </thinking></think>${clean}`,
      "other thinking tags": `<Thinking>{</Thinking>[THINK]${draft}[/THINK]${clean}`,
      "thinking whose opening tag was in the prompt": `So ${draft} and {"type":"NAS_OUTPUT", ...</think>\n${clean}`,
      "an echo of the prompt": `{"type":"NAS_PROMPT","user":"hi","scratchpad":null}\n${clean}`,
      "the same object twice": `${clean}\n${pretty}`,
      "a raw newline in a string": clean.replace("\\n", "\n"),
      "Windows line ends": pretty.replace("\\n", "\n").replaceAll("\n", "\r\n"),
      "trailing commas": clean.replace(/[}\]]/g, ",$&"),
      "missing commas": pretty.replaceAll(",\n", "\n"),
      "single quotes": clean.replaceAll('"', "'"),
      "curly quotes": clean.replace(/"([^"]*)"/g, "“$1”"),
      "bare keys": clean.replace(/"(\w+)":/g, "$1:"),
      "Python's constants": clean.replace("null", "None").replace("false", "False"),
      comments: pretty.replace("{", '{ // it\'s a "{"\n /* } **/'),
      "a byte-order mark": `\ufeff${clean}`,
      "no-break spaces": pretty.replaceAll("  ", "\u00a0"),
      "args as a JSON string": nas({
        ...fields,
        toolRequest: { ...toolRequest, args: JSON.stringify(toolRequest.args) },
      }),
      "arguments in place of args": clean.replace('"args"', '"arguments"'),
      "arguments beside empty args": clean.replace('"args"', '"args":{},"params":"{}","arguments"'),
      "the same arguments twice": nas({
        ...fields,
        toolRequest: { ...toolRequest, input: toolRequest.args },
      }),
      "empty extras in a request": clean.replace('"args"', '"a":null,"b":"","c":[],"d":{},"args"'),
      "a remark among the fields": clean.replace('"content"', '"thought":"hm","tool":null,"content"'),
      "a missing comma between arguments": clean.replace('"Oslo",', '"Oslo" '),
      tool_request: clean.replace("toolRequest", "tool_request"),
      tool_calls: nas({ ...fields, toolRequest: null, tool_calls: [toolRequest] }),
      "the same request in two fields": nas({
        ...fields,
        toolRequests: [toolRequest],
        toolCall: toolRequest,
      }),
      "a note after it": `${clean}\nNote: I did not set toolRequest: null. <think>toolRequest: {}</think>`,
    }),
  )("%s", (_name, text) => {
    expect(parseNAS(text)).toEqual({ type: "NAS_OUTPUT", ...fields });
  });

  test("missing fields are empty", () => {
    const empty = {
      type: "NAS_OUTPUT",
      content: "",
      scratchpad: null,
      toolRequest: null,
      finalAnswer: null,
      meta: null,
    };
    expect(parseNAS(nas({}))).toStrictEqual(empty);
    expect(parseNAS(nas({ toolRequest: { name: "now" } })).toolRequest).toStrictEqual({
      name: "now",
      args: {},
      mode: "sync",
    });
  });

  test.each([
    [{}],
    [[]],
    [""],
    ["none"],
    [{ id: "1", name: "", args: {}, mode: "sync|async", callback: null }],
  ])("the blank toolRequest %j is none", (toolRequest) =>
    expect(parseNAS(nas({ toolRequest })).toolRequest).toBeNull(),
  );

  test("a scratchpad object, an asynchronous request and several requests are kept", () => {
    const later = { id: "2", name: "b", args: {}, mode: "async", callback: "http://127.0.0.1/done" };
    expect(parseNAS(nas({ scratchpad: { content: "n" }, toolRequest: [toolRequest, later] }))).toMatchObject({
      scratchpad: { content: "n" },
      toolRequest,
      toolRequests: [toolRequest, later],
    });
  });

  test.each([
    [`"He said "hi" to me"`, 'He said "hi" to me'],
    [`"Say: "hi""`, 'Say: "hi"'],
    [`'It's O\\'Brien's'`, "It's O'Brien's"],
    [String.raw`"\d+ in C:\users \u00e9"`, String.raw`\d+ in C:\users é`],
    ['"```js\n{}\n``` <think> // x"', "```js\n{}\n``` <think> // x"],
  ])("the text %s is kept as it was meant", (written, content) => {
    expect(parseNAS(`{"type":"NAS_OUTPUT","content":${written}}`).content).toBe(content);
  });

  test("valid JSON is read as JSON.parse reads it", () => {
    const long = fc.array(fc.jsonValue({ maxDepth: 1 }), { minLength: 30, maxLength: 70 });
    const args = fc.dictionary(fc.string(), fc.oneof(fc.jsonValue({ stringUnit: "binary" }), long));
    fc.assert(
      fc.property(fc.string({ unit: "binary" }), args, (content, args) => {
        const text = nas({ content, toolRequest: { name: "t", args, mode: "sync" } });
        expect(parseNAS(text)).toMatchObject({ content });
        expect(parseNAS(text).toolRequest).toEqual(JSON.parse(text).toolRequest);
      }),
      { seed: 4, numRuns: 60 },
    );
  });

  test("its own result parses to the same, with no request repeated", () => {
    const parsed = parseNAS(nas({ toolRequest: [toolRequest, { name: "now" }] }));
    expect(parseNAS(JSON.stringify(parsed))).toEqual(parsed);
  });

  test("a list's commas may be missing at the ends of lines", () => {
    const text = '{"type":"NAS_OUTPUT","toolRequest":{"name":"t","args":{"f":["a" \n"b" // c\n"d"]}}}';
    expect(parseNAS(text).toolRequest.args).toEqual({ f: ["a", "b", "d"] });
  });

  test("a key named __proto__ is data", () => {
    const { args } = parseNAS(
      '{"type":"NAS_OUTPUT","toolRequest":{"name":"t","args":{__proto__:{"admin":true}}}}',
    ).toolRequest;
    expect(Object.keys(args)).toEqual(["__proto__"]);
    expect(args.admin).toBeUndefined();
  });
});

describe("nothing is invented", () => {
  test("a reply that is cut off anywhere is an error", () => {
    for (const whole of [clean, pretty, clean.replaceAll('"', "'"), `<think>${draft}</think>${clean}`]) {
      for (let end = 0; end < whole.length; end++)
        expect(failureOf(whole.slice(0, end))).toBeInstanceOf(NASParseError);
    }
    expect(failureOf(clean.slice(0, -1))).toMatchObject({
      cutOff: true,
      message: expect.stringContaining("cut off"),
    });
    expect(failureOf(`<think>${draft}`).cutOff).toBe(true);
    expect(failureOf(`${nas({})}\n{"tool_calls":[{"na`).cutOff).toBe(true);
    expect(failureOf(`${draft}\n${clean.slice(0, 50)}`).cutOff).toBe(true);
  });

  test.each([
    '{"to": }',
    '{"to"}',
    '{"n": 1.}',
    '{"n": -}',
    '{"n": 1,000}',
    '{"ok": tru}',
    '{"ids": [1, 2, ...]}',
    '{"ids": [1,,2]}',
    '{"ids": [1, 2}',
    '{"q": "say "hi" now"}',
    '{"f": ["size "10" shoes"]}',
    '{"f": ["size " 10 " shoes"]}',
    '{"f": ["a "" b"]}',
    '{"q": "set "a: 1, b: "x"}',
    '{"q": "open "//host" now",\n"n": 1}',
    JSON.stringify('{"f": ["size "10" shoes"]}'),
    '{"to": "a", to: "b"}',
    '{"a": 1}, "args": {}',
    String.raw`"{\"to\": \"al"`,
    String.raw`"{\"to\": 1} and more"`,
    "[1]",
    `{"x": oops, "y": ${draft}}`,
    `${'{"a":'.repeat(70)}1${"}".repeat(70)}`,
  ])("the args %s are refused", (args) => {
    const text = `{"type":"NAS_OUTPUT","toolRequest":{"name":"pay","args":${args}}}`;
    expect(failureOf(text)).toMatchObject({ code: "invalid_output" });
  });

  test.each([
    ["", "empty"],
    [Buffer.from(nas({}), "utf16le").toString(), "UTF-16"],
    ["Hello!", "no JSON object"],
    ['{"content":"hi"}', '"type" must be "NAS_OUTPUT"'],
    ['{"type":"OTHER"}', '"type" must be "NAS_OUTPUT"'],
    [`For example ${draft}, so: ${clean}`, "two different"],
    ['{"type":"NAS_OUTPUT","content":"a","content":"b"}', "twice"],
    ['{"type":"NAS_OUTPUT","content":"a"}, "toolRequest":{"name":"t"}}', "too early"],
    ['{"type":"NAS_OUTPUT","content":"a" scratchpad: "secret"}', "colon"],
    [nas({ toolRequest: { args: { a: 1 } } }), '"name"'],
    [nas({ toolRequest: { name: "t", city: "Oslo" } }), 'belong in its "args"'],
    [nas({ toolRequest: { name: "t", args: {}, city: "Oslo" } }), 'belong in its "args"'],
    [nas({ toolRequest: { name: "t", args: { a: 1 }, b: 0 } }), 'belong in its "args"'],
    [nas({ toolRequest: { name: "t", args: { a: 1 }, b: false } }), 'belong in its "args"'],
    [nas({ toolRequest: { name: "t", args: { a: 1 }, arguments: { b: 2 } } }), "two sets"],
    [nas({ toolRequest: { now: {} } }), '"name"'],
    [nas({ tool_calls: [{ type: "function", function: { name: "t", arguments: "{}" } }] }), '"name"'],
    [nas({ toolRequest, tool_calls: [{ name: "other" }] }), "different requests"],
    [nas({ toolRequest, b: 2 }), 'outside "toolRequest"'],
    [nas({ args: { a: 1 }, toolRequest: { name: "t" } }), 'outside "toolRequest"'],
    [nas({ tool: "t" }), 'outside "toolRequest"'],
    [nas({ actions: [toolRequest] }), 'outside "toolRequest"'],
    ['{"type":"NAS_OUTPUT","toolRequest":{"name":"t","args":{"f":["a "1" b"]}}}', "unescaped quote"],
    ...[
      ', toolRequest:{"name":"t"}}',
      '\n"toolRequest":{"name":"t"}}',
      ' // next\n“tool_calls”: [{"name":"t"}]}',
      '\nfinalAnswer: "b"}',
      "}, b: 2}",
      '\n{"toolRequest":{"name":"t"}}',
      '<tool_call>{"name":"t","arguments":{}}</tool_call>',
    ].map((rest) => [nas({ content: "a" }) + rest, "too early"]),
  ])("%j is refused, with its cause", (text, cause) => expect(failureOf(text).message).toContain(cause));

  test("an error has the place and a short snippet", () => {
    const error = failureOf(`${"x".repeat(5000)}\n{\n  "type": "NAS_OUTPUT",\n  "content": oops\n}`);
    expect(error).toMatchObject({
      line: 4,
      column: 14,
      cutOff: false,
      snippet: expect.stringContaining("oops"),
    });
    expect(error.message).toMatch(/line 4, column 14.*"content": oops/);
    expect(error.message.length).toBeLessThan(250);
    expect(failureOf({ text: clean }).code).toBe("invalid_input");
  });
});

describe("validation", () => {
  const prompt = { type: "NAS_PROMPT", id: "r1", user: "Hi", scratchpad: { active: true, content: "" } };

  test("each exported schema takes its own kind of message, and refuses the other", () => {
    const output = parseNAS(clean);
    expect([nasInputSchema.parse(prompt), nasOutputSchema.parse(output)]).toEqual([prompt, output]);
    expect(nasInputSchema.safeParse(output).success).toBe(false);
    expect(nasOutputSchema.safeParse(prompt).success).toBe(false);
  });

  test("it names each field that is wrong", () => {
    expect(validateNASInput(prompt)).toEqual({ valid: true, errors: [] });
    expect(validateNASOutput(parseNAS(clean))).toEqual({ valid: true, errors: [] });
    expect(validateNASInput({ type: "NAS_PROMPT" })).toEqual({
      valid: false,
      errors: [expect.stringMatching(/^user:/)],
    });
    expect(
      validateNASOutput({ ...parseNAS(clean), toolRequest: { name: "t", mode: "later" } }).errors,
    ).toEqual([expect.stringMatching(/^toolRequest.mode:/)]);
  });

  test("a handler gives the logic's result, or says which stage failed", async () => {
    const failure = (id, code, message) => ({
      status: "error",
      id,
      error: { code, message: expect.stringContaining(message) },
    });
    const boom = () => Promise.reject(new Error("boom"));
    const echo = async ({ user }) => parseNAS(nas({ content: user }));
    expect(await withNASValidation(prompt, echo)()).toMatchObject({ content: "Hi" });
    expect(await withNASValidation(null, boom)()).toEqual(failure("unknown", "INVALID_INPUT", "object"));
    expect(await withNASValidation(prompt, boom)()).toEqual(failure("r1", "LOGIC_ERROR", "boom"));
    expect(await withNASValidation(prompt, () => ({}))()).toEqual(failure("r1", "INVALID_OUTPUT", "type"));
  });
});
