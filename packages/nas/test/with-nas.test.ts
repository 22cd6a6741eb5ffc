import { textOf } from "@keelson/contracts";
import { Agent, defineTool, EntityFactory } from "@keelson/core";
import { fallback, modelRegistry, openai } from "@keelson/llm";
import { scriptedModel } from "@keelson/testing";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import * as z from "zod";
import { nasResolver, parseNAS, withNAS } from "../src/index.js";
import { costing, database, drain, modelOfPieces, nas, provider } from "./support.js";

const weather = defineTool({
  name: "weather",
  description: "The forecast",
  parameters: z.object({ city: z.string() }),
  execute: ({ city }) => `Rain in ${city}`,
});
const ask = { messages: [{ role: "user", content: "Hi" }], tools: [weather] };
const call = (city) => ({ name: "weather", args: { city } });
const agentOf = (model, more = {}) =>
  new Agent({ name: "a", model, tools: [weather], registry: false, ...more });
const lastPrompt = ({ messages }) => JSON.parse(textOf(messages.at(-1).content));

describe.each(["openai", "anthropic", "groq", "google"])("one scenario on %s", (name) => {
  test.each([
    [
      "native",
      [
        { text: "Looking.", toolCalls: [call("Oslo"), call("Rome")] },
        { toolCalls: [call(7)] },
        "Wet.",
        "Yes.",
      ],
    ],
    [
      "nas",
      [
        nas({ content: "Looking.", scratchpad: "SECRET", toolRequest: [call("Oslo"), call("Rome")] }),
        `\`\`\`json\n${nas({ toolRequest: call(7) })}\n\`\`\``,
        nas({ content: "Wet.", finalAnswer: "Wet." }),
        nas({ content: "Yes." }),
      ],
    ],
  ])("passes in %s mode", async (toolMode, replies) => {
    const { mock } = await provider(...replies);
    const providerConfig = { baseURL: mock.baseURL[name] };
    const model = nasResolver(modelRegistry).resolve({
      provider: name,
      model: "m",
      providerConfig,
      toolMode,
    });
    const agent = agentOf(model, { instructions: "Be brief.", memory: { storage: database()() } });
    const session = { sessionId: "s", apiKey: "callers-key" };

    const { events, shown } = await drain(agent.stream("Weather?", session));
    expect(shown).toBe("Looking.Wet.");
    expect(
      events.filter(({ type }) => type === "tool.completed").map(({ result }) => result.content),
    ).toEqual(["Rain in Oslo", "Rain in Rome", expect.stringContaining("Invalid arguments")]);
    expect(events.at(-1)).toMatchObject({ text: "Wet.", finishReason: "stop" });
    expect((await agent.run("Sure?", session)).text).toBe("Yes.");

    const last = mock.requests[3];
    for (const text of ["Be brief.", "The forecast", "Weather?", "Rain in Rome", "Wet."])
      expect(last.rawBody).toContain(text);
    expect(last.apiKey).toBe("callers-key");
    expect(last.tools).toHaveLength(toolMode === "nas" ? 0 : 1);
    expect(last.rawBody.includes("SECRET")).toBe(toolMode === "nas");
  });
});

describe("streaming", () => {
  test("any chunking streams the same text as parsing the reply whole", async () => {
    const awkward = fc.constantFrom(
      ..."\"'\\{}\n\r\t ,:u😀é\u2028\ud83d",
      "```",
      "</think>",
      '"content":',
      "word",
    );
    const words = fc.string({ unit: awkward, minLength: 1, maxLength: 20 });
    const spellings = [
      JSON.stringify,
      (text) =>
        JSON.stringify(text).replace(
          /[^ -~]/g,
          (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`,
        ),
      (text) => `'${text.replace(/['\\]/g, "\\$&").replaceAll("\r", "\\r")}'`,
    ];
    const reply = fc.record({
      content: words,
      notes: words,
      quote: fc.constantFrom(...spellings),
      order: fc.shuffledSubarray([0, 1, 2, 3], { minLength: 4 }),
      before: fc.constantFrom(
        "",
        "\ufeff",
        "```json\n",
        'See {"content":"no"} {x} ',
        `<think>${nas({ content: "no" })}</think>`,
      ),
      after: fc.constantFrom("}", ",}", "}\n```", "} Done {now}."),
      sizes: fc.array(fc.integer({ min: 1, max: 12 }), { minLength: 1 }),
    });
    await fc.assert(
      fc.asyncProperty(reply, async ({ content, notes, quote, order, before, after, sizes }) => {
        const members = [
          '"type":"NAS_OUTPUT"',
          `"content": ${quote(content)}`,
          `scratchpad: {"content": ${quote(notes)}}`,
          `"toolRequest":{"name":"weather","args":{"content":${quote(notes)}}}`,
        ];
        const whole = `${before}{${order.map((index) => members[index]).join(",")}${after}`;
        const pieces = [];
        for (let at = 0; at < whole.length; at += pieces.at(-1).length) {
          pieces.push(whole.slice(at, at + sizes[pieces.length % sizes.length]));
        }
        const { shown, response, events } = await drain(withNAS(modelOfPieces(pieces)).stream(ask));
        expect([parseNAS(whole).content, shown, response.text]).toEqual([content, content, content]);
        expect(response.toolCalls[0].args).toEqual({ content: notes });
        if (content.isWellFormed()) expect(events.every(({ text = "" }) => text.isWellFormed())).toBe(true);
      }),
      { seed: 4, numRuns: 1000 },
    );
  });

  test("a damaged reply has the same outcome streamed as whole", async () => {
    const whole = `<think>{</think>${nas({ content: 'A "b" c', scratchpad: "n", finalAnswer: "d" })}`;
    const damage = fc.tuple(
      fc.nat(whole.length),
      fc.nat(2),
      fc.constantFrom("", ..."\"'{}[],:\\/\n", "</think>"),
    );
    await fc.assert(
      fc.asyncProperty(fc.array(damage, { maxLength: 3 }), async (edits) => {
        const text = edits.reduce(
          (text, [at, cut, added]) => text.slice(0, at) + added + text.slice(at + cut),
          whole,
        );
        const model = withNAS(modelOfPieces(text.split("")), { maxReprompts: 0 });
        const failure = ({ code, message }) => ({ code, message });
        const expected = await model.generate(ask).then(({ text }) => text, failure);
        expect(
          await drain(model.stream({ ...ask, restartable: true })).then(({ shown }) => shown, failure),
        ).toEqual(expected);
        expect(expected.code ?? "invalid_output").toBe("invalid_output");
      }),
      { seed: 4, numRuns: 1500 },
    );
  });

  test.each([
    '{"type":"NAS_OUTPUT","content":"',
    '```json\n{"content":"',
    '{"type":"NAS_OUTPUT","content":"","finalAnswer":"',
  ])("text arrives before the rest of %j", async (opening) => {
    const log = [];
    const ending = opening.includes("type") ? '"}' : '","type":"NAS_OUTPUT"}';
    const model = withNAS(modelOfPieces([`${opening}Hel`, "lo", ending], () => log.push("piece")));
    for await (const event of model.stream(ask)) log.push(event.text ?? event.type);
    expect(log).toEqual(["piece", "Hel", "piece", "lo", "piece", "finish"]);
  });

  test.each([
    [{ content: "Same.", finalAnswer: "Same." }, "Same."],
    [{ content: "It is 42.", finalAnswer: 42 }, "It is 42."],
    [{ content: "Of 142 rows.", finalAnswer: "42" }, "Of 142 rows.\n\n42"],
    [{ content: "It is", finalAnswer: "It is 42." }, "It is 42."],
    [{ finalAnswer: "42", content: "Let me see." }, "Let me see.\n\n42"],
    [{ finalAnswer: "42" }, "42"],
    [{ content: "Done.", finalAnswer: true }, "Done."],
    [{ content: "Looking.", finalAnswer: "A guess", toolRequest: call("Oslo") }, "Looking."],
  ])("%j streams and answers %j", async (fields, text) => {
    const { shown, response } = await drain(withNAS(modelOfPieces([...nas(fields)])).stream(ask));
    expect([shown, response.text, textOf(response.message.content)]).toEqual([text, text, text]);
  });

  test("a draft that turns out to be thinking is taken back", async () => {
    const pieces = [nas({ content: "Draft" }), "</think>", nas({ content: "Real" })];
    const { events } = await drain(withNAS(modelOfPieces(pieces)).stream({ ...ask, restartable: true }));
    expect(events.map(({ type, text }) => text ?? type)).toEqual(["Draft", "restart", "Real", "finish"]);
  });

  test("the provider's own restart is passed on", async () => {
    const { mock } = await provider(
      { text: '{"type":"NAS_OUTPUT","content":"Half of', cut: true },
      nas({ content: "All" }),
    );
    const model = withNAS(openai("m", { baseURL: mock.baseURL.openai, apiKey: "k", maxRetryWaitMs: 1 }));
    const { events, shown } = await drain(model.stream({ ...ask, restartable: true }));
    expect(events).toContainEqual({ type: "restart" });
    expect(shown).toBe("All");
  });

  test("an abort closes the provider's connection", async () => {
    const { mock } = await provider({ text: '{"type":"NAS_OUTPUT","content":"Half of', hang: "mid-stream" });
    const controller = new AbortController();
    const model = withNAS(openai("m", { baseURL: mock.baseURL.openai, apiKey: "k" }));
    const read = async () => {
      for await (const _event of model.stream({ ...ask, signal: controller.signal })) controller.abort();
    };
    await expect(read()).rejects.toMatchObject({ code: "aborted" });
    expect(await mock.requests[0].ended).toBe("disconnected");
  });
});

describe("invalid replies", () => {
  const cutOff =
    '{"type":"NAS_OUTPUT","content":"Paying now","scratchpad":"SECRET","toolRequest":{"name":"weather","args":{"city":"Os';

  test("a re-prompt restarts the text, and its tokens count", async () => {
    const inner = scriptedModel([costing(cutOff, 10), costing(nas({ content: "Fine" }), 20)]);
    const { events, shown, response } = await drain(withNAS(inner).stream({ ...ask, restartable: true }));
    expect(events).toContainEqual({ type: "restart" });
    expect(shown).toBe("Fine");
    expect(response).toMatchObject({
      toolCalls: [],
      usage: { totalTokens: 30 },
      warnings: [expect.stringContaining("cut off")],
    });
    expect(JSON.stringify(events)).not.toContain("SECRET");
    expect(inner.requests[1].messages.at(-2).content).toBe(cutOff);
    expect(lastPrompt(inner.requests[1]).error).toContain("cut off");
  });

  test("without restartable, it is an error only if text has streamed", async () => {
    const after = (first) => drain(withNAS(scriptedModel([first, nas({ content: "Fine" })])).stream(ask));
    await expect(after(cutOff)).rejects.toThrow("not restartable");
    expect((await after("Plain prose")).shown).toBe("Fine");
    expect((await after(nas({ scratchpad: "only notes" }))).shown).toBe("Fine");
  });

  test.each([
    [undefined, 3],
    [0, 1],
  ])("with maxReprompts %s it gives up after %i calls, and quotes nothing", async (maxReprompts, calls) => {
    const inner = scriptedModel(() => ({ text: cutOff, finishReason: "length" }));
    const error = await withNAS(inner, { maxReprompts })
      .generate(ask)
      .catch((error) => error);
    expect(error).toMatchObject({
      code: "invalid_output",
      message: expect.stringContaining("maxOutputTokens"),
    });
    expect(error.message).not.toContain("SECRET");
    expect(inner.requests).toHaveLength(calls);
  });

  test("a refusal is passed on and not asked again", async () => {
    const response = await withNAS(scriptedModel([{ refusal: "I cannot." }])).generate(ask);
    expect(response).toMatchObject({ refusal: "I cannot.", finishReason: "refusal", toolCalls: [] });
  });

  test("bad options and requests are refused", async () => {
    expect(() => withNAS("openai/gpt-4o")).toThrow("needs a model");
    expect(() => withNAS(scriptedModel([]), { maxReprompts: -1 })).toThrow("maxReprompts");
    await expect(withNAS(scriptedModel([])).generate({ ...ask, toolChoice: { name: "x" } })).rejects.toThrow(
      "toolChoice",
    );
    await expect(withNAS(scriptedModel([])).generate({})).rejects.toThrow("messages");
  });
});

describe("requests", () => {
  test.each([
    ["required", { content: "No" }, { toolRequest: call("Oslo") }, 1],
    [
      { name: "weather" },
      { content: "No", toolRequest: { name: "other" } },
      { toolRequest: call("Oslo") },
      1,
    ],
    ["none", { toolRequest: call("Oslo") }, { content: "No" }, 0],
  ])("toolChoice %j is enforced", async (toolChoice, wrong, right, calls) => {
    const inner = scriptedModel([nas(wrong), nas(right)]);
    const { response } = await drain(withNAS(inner).stream({ ...ask, toolChoice }));
    expect(response.toolCalls).toHaveLength(calls);
    expect(inner.requests[0].messages[0].content).toContain("This reply must");
    expect(inner.requests[1]).not.toHaveProperty("toolChoice");
  });

  test.each([
    [z.object({ wet: z.boolean() }), { content: "Here:", finalAnswer: { wet: true } }, { wet: true }],
    [z.object({ wet: z.boolean() }), { finalAnswer: '{"wet":true}' }, { wet: true }],
    [z.array(z.number()), { content: [1] }, [1]],
    [z.string(), { finalAnswer: "42" }, "42"],
    [z.boolean(), { content: "No.", finalAnswer: false }, false],
  ])("structured output follows tools (%#)", async (output, answer, expected) => {
    const inner = scriptedModel([nas({ toolRequest: call("Oslo") }), nas(answer)]);
    const { events, shown } = await drain(agentOf(withNAS(inner), { output }).stream("Wet?"));
    expect(events.at(-1).output).toEqual(expected);
    expect(shown).toBe(JSON.stringify(expected));
    expect(inner.requests[0].messages[0].content).toContain("JSON Schema: {");
  });

  test("native history and images become alternating prompts and outputs", async () => {
    const image = (data) => ({ type: "image", data, mediaType: "image/png" });
    const inner = scriptedModel([
      nas({
        toolRequest: [
          { id: "c1", ...call("A") },
          { id: "x", ...call("B") },
          { id: "x", ...call("C") },
        ],
      }),
    ]);
    const { toolCalls } = await withNAS(inner).generate({
      tools: [weather],
      temperature: 0.1,
      messages: [
        { role: "user", content: [{ type: "text", text: "Here?" }, image("AAAA")] },
        {
          role: "assistant",
          content: [
            { type: "reasoning", text: "hm" },
            { type: "tool-call", id: "c1", ...call("Oslo") },
          ],
        },
        {
          role: "tool",
          content: [
            { type: "tool-result", callId: "c1", name: "weather", content: [image("BBBB")], isError: true },
          ],
        },
        { role: "user", content: "Well?" },
      ],
    });
    const [, first, output, last, ...rest] = inner.requests[0].messages;
    expect([first.content[1], last.content[1], rest]).toEqual([image("AAAA"), image("BBBB"), []]);
    expect(JSON.parse(output.content)).toEqual({
      type: "NAS_OUTPUT",
      content: "",
      toolRequest: { id: "c1", ...call("Oslo") },
    });
    expect(lastPrompt(inner.requests[0])).toMatchObject({
      user: "Well?",
      toolResponses: [{ id: "c1", error: expect.any(String) }],
    });
    expect(inner.requests[0]).toMatchObject({ temperature: 0.1, jsonMode: true });
    expect(new Set(["c1", ...toolCalls.map(({ id }) => id)]).size).toBe(4);
  });
});

describe("the scratchpad", () => {
  test("it outlives restarts and the window, stays in its session, and can be cleared", async () => {
    const notes = [{ content: "SECRET" }, undefined, undefined, undefined, "", undefined];
    const inner = scriptedModel(
      notes.map((scratchpad) => ({ text: nas({ content: "Ok", scratchpad }), reasoning: "SECRET" })),
    );
    const open = database();
    for (const sessionId of ["s", "s", "other", "s", "s", "s"]) {
      const agent = agentOf(withNAS(inner), {
        memory: { storage: open(), maxMessages: 2, summaries: false },
      });
      const { events } = await drain(agent.stream("Hi", { sessionId }));
      expect(JSON.stringify(events.filter(({ type }) => type !== "step.completed"))).not.toContain("SECRET");
    }
    expect(inner.requests.map((request) => lastPrompt(request).scratchpad.content)).toEqual([
      "",
      "SECRET",
      "",
      "SECRET",
      "SECRET",
      "",
    ]);
  });

  test.each(["openai", "anthropic", "google"])(
    "it survives a native fallback on %s, which never sees it",
    async (name) => {
      const { mock } = await provider("Native.");
      const native = modelRegistry.resolve({
        provider: name,
        model: "m",
        providerConfig: { baseURL: mock.baseURL[name], apiKey: "k" },
      });
      const inner = scriptedModel([
        nas({ scratchpad: "SECRET", toolRequest: call("Oslo") }),
        new Error("down"),
        nas({ content: "Back." }),
      ]);
      const agent = agentOf(fallback([withNAS(inner), native]), { memory: { storage: database()() } });
      expect((await agent.run("One", { sessionId: "s" })).text).toBe("Native.");
      expect(mock.requests[0].rawBody).toContain("Rain in Oslo");
      expect(mock.requests[0].rawBody).not.toContain("SECRET");
      await agent.run("Two", { sessionId: "s" });
      expect(lastPrompt(inner.requests[2]).scratchpad.content).toBe("SECRET");
    },
  );
});

describe("blueprints", () => {
  test.each([
    ["nas", undefined],
    [undefined, "nas"],
  ])("toolMode belongs to each choice: %s, then %s", async (first, second) => {
    const { mock } = await provider({ error: "auth" }, second ? nas({ content: "Hi" }) : "Hi");
    const choice = (toolMode) => ({
      model: "openai/m",
      toolMode,
      providerConfig: { baseURL: mock.baseURL.openai, apiKey: "k" },
    });
    const blueprint = { name: "a", tools: ["weather"], ...choice(first), fallbacks: [choice(second)] };
    const factory = (models) => new EntityFactory({ models, toolLibrary: { weather }, registry: false });

    expect((await factory(nasResolver(modelRegistry)).createAgent(blueprint).run("Hi")).text).toBe("Hi");
    expect(mock.requests.map(({ tools }) => tools.length)).toEqual(first ? [0, 1] : [1, 0]);
    expect(() => modelRegistry.resolve(blueprint)).toThrow("nasResolver");
    expect(() => factory({ resolve: () => scriptedModel([]) }).createAgent(blueprint)).toThrow("nasResolver");
  });
});
