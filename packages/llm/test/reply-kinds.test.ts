import { describe, expect, it } from "vitest";
import { adapters } from "./support/adapters.js";
import { drain, hello, streamed, useCleanEnvironment } from "./support/calls.js";
import { answered, user } from "./support/history.js";
import { frames, inPieces, serve, sse } from "./support/server.js";

useCleanEnvironment();

/** Streams one reply, and gives the body that `adapter` then sends to go on from it. */
async function read(adapter, reply) {
  const server = await serve(reply);
  const model = adapter.create(server);
  const outcome = await drain(model.stream(hello));
  if (outcome.error) return outcome;
  expect(outcome.text).toBe(outcome.response.text);
  const [message, results] = answered(outcome.response);
  await streamed(model, {
    messages: [...hello.messages, message, results.content.length ? results : user("More")],
  });
  return { ...outcome, next: server.requests[1].body };
}

describe("Chat Completions", () => {
  const chunk = (delta, finish_reason = null) => ({ choices: [{ index: 0, delta, finish_reason }] });
  const stream = (...deltas) => sse([...deltas.map((delta) => chunk(delta)), chunk({}, "stop"), "[DONE]"]);
  const whole = (message, rest = {}) => ({ choices: [{ message, finish_reason: "stop" }], ...rest });
  const piece = (index, id, name, args) => ({
    tool_calls: [{ index, id, function: { name, arguments: args } }],
  });
  const _ = undefined;

  it.each([
    [
      "interleaved",
      [piece(0, "a", "f", '{"n"'), piece(1, "b", "f", '{"n"'), piece(0, _, _, ":1}"), piece(1, _, _, ":2}")],
    ],
    ["no indexes", [piece(_, "a", "f", '{"n"'), piece(_, _, _, ":1}"), piece(_, "b", "f", '{"n":2}')]],
    ["one index", [piece(0, "a", "f", '{"n":1}'), piece(0, "b", "f", '{"n"'), piece(0, "", "", ":2}")]],
    ["no ids or indexes", [piece(_, "", "f", '{"n":1}'), piece(null, null, "f", '{"n":2}')]],
    ["one id", [piece(0, "a", "f", '{"n":1}'), piece(1, "a", "f", '{"n":2}')]],
    ["one id and one index", [piece(0, "a", "f", '{"n":1}'), piece(0, "a", "f", '{"n":2}')]],
    [
      "repeated names",
      [
        piece(1, "a", "f", '{"n"'),
        piece(1, "a", "f", ":1}"),
        piece(2, "b", "f", ""),
        piece(2, "b", "f", '{"n":2}'),
      ],
    ],
    [
      "a new id on each piece",
      [piece(0, "a", "f", '{"n"'), piece(0, "b", _, ":1}"), piece(1, "c", "f", '{"n":2}')],
    ],
    ["a late name", [piece(0, "a", _, '{"n"'), piece(0, _, "f", ":1}"), piece(1, "b", "f", '{"n":2}')]],
    ["parsed arguments", [piece(0, "a", "f", { n: 1 }), piece(1, "b", "f", { n: 2 })]],
  ])("assembles calls with %s", async (_name, deltas) => {
    const { response } = await read(adapters.compatible, stream(...deltas));
    expect(response.toolCalls).toEqual(
      [1, 2].map((n) => ({ id: expect.stringMatching(/./), name: "f", args: { n } })),
    );
    expect(response.toolCalls[0].id).not.toBe(response.toolCalls[1].id);
    expect(response.finishReason).toBe("tool-calls");
  });

  it.each(["[1]", '"text"', "7", "{}{}"])("marks the arguments %s as invalid", async (args) => {
    const { response } = await read(adapters.compatible, whole(piece(0, "a", "f", args)));
    expect(response.toolCalls).toEqual([{ id: "a", name: "f", args: {}, invalidArgs: args }]);
  });

  it("marks a call that ran out of tokens before its arguments", async () => {
    const { response } = await read(adapters.chat, sse([chunk(piece(0, "a", "f", ""), "length")]));
    expect(response.toolCalls[0].invalidArgs).toBe("");
  });

  it("reads the older function_call", async () => {
    const { response } = await read(
      adapters.compatible,
      stream({ function_call: { name: "f", arguments: "{" } }, { function_call: { arguments: "}" } }),
    );
    expect(response.toolCalls).toMatchObject([{ name: "f", args: {} }]);
  });

  it("reads CRLF, comments, a byte-order mark, chunks with no choices, and a missing last blank line", async () => {
    const events = [
      { choices: [], prompt_filter_results: [] },
      { error: null },
      chunk({ content: "é😀" }, ""),
      { choices: [{ index: 0, finish_reason: "stop" }] },
    ];
    const body = `\ufeff: hello\n\nevent: ping\ndata: alive\n\n${frames(events)}`
      .trimEnd()
      .replaceAll("\n", "\r\n");
    const { response } = await read(adapters.compatible, inPieces(body));
    expect(response).toMatchObject({
      text: "é😀",
      usage: { inputTokens: 0, outputTokens: 0, totalTokens: 0 },
    });
  });

  it("counts reasoning that only the total holds", async () => {
    const usage = { prompt_tokens: 10, completion_tokens: 5, total_tokens: 40, prompt_cache_hit_tokens: 8 };
    const { response } = await read(adapters.compatible, whole({ content: "a" }, { usage }));
    expect(response.usage).toEqual({
      inputTokens: 10,
      outputTokens: 30,
      totalTokens: 40,
      reasoningTokens: 25,
      cacheReadTokens: 8,
    });
  });

  it("reads a streamed refusal, and keeps it in the history", async () => {
    const { response } = await read(adapters.chat, stream({ refusal: "I can" }, { refusal: "not." }));
    expect(response).toMatchObject({
      text: "",
      refusal: "I cannot.",
      finishReason: "refusal",
      message: { content: "I cannot." },
    });
  });

  it("reads Mistral's content chunks, and returns them", async () => {
    const thinking = (text) => ({ type: "thinking", thinking: [{ type: "text", text }] });
    const chunks = [
      { content: [thinking("Hm")] },
      { content: [thinking("m"), { type: "text", text: "4" }, { type: "reference" }] },
      { content: "2" },
    ];
    const { reasoning, next } = await read(adapters.mistral, stream(...chunks));
    expect(reasoning).toBe("Hmm");
    expect(next.messages[1].content).toEqual([thinking("Hmm"), { type: "text", text: "42" }]);
    expect(next.stream_options).toBeUndefined();
  });

  it("joins the pieces of OpenRouter's reasoning blocks, and shows their text once", async () => {
    const detail = (fields) => ({ type: "reasoning.text", index: 0, format: "f", ...fields });
    const encrypted = { type: "reasoning.encrypted", index: 0, data: "AAA" };
    const { reasoning, next } = await read(
      adapters.openrouter,
      stream(
        { reasoning: "A", reasoning_details: [detail({ text: "A", signature: "" })] },
        { reasoning_details: [detail({ text: "B" }), detail({ signature: "sig" }), detail({ text: "C" })] },
        { reasoning_details: [encrypted, encrypted], content: "ok" },
      ),
    );
    expect(reasoning).toBe("ABC");
    expect(next.messages[1].reasoning_details).toEqual([
      detail({ text: "AB", signature: "sig" }),
      detail({ text: "C" }),
      encrypted,
      encrypted,
    ]);
  });

  it("returns the signature that Gemini's compatible API puts on a call", async () => {
    const extra_content = { google: { thought_signature: "sig" } };
    const { next } = await read(
      adapters.compatible,
      whole({ tool_calls: [{ id: "", function: { name: "f" }, extra_content }] }),
    );
    expect(next.messages[1].tool_calls[0].extra_content).toEqual(extra_content);
  });

  it.each([
    [{ choices: [{ delta: {}, error: { code: 502, message: "Upstream" } }] }, "Upstream"],
    [chunk({}, "error"), '"error"'],
    [{ x_groq: { error: "over capacity" } }, "over capacity"],
    [{ object: "error", message: "Engine died", code: 500 }, "Engine died"],
  ])("takes %j for an error", async (event, text) => {
    const { error } = await read(adapters.compatible, sse([event, "[DONE]"]));
    expect(error).toMatchObject({ code: "provider_unavailable", message: expect.stringContaining(text) });
  });
});

const details = { cached_tokens: 3, cache_write_tokens: 2 };
it.each([
  [
    "chat",
    [
      { choices: [{ index: 0, delta: { content: "Hi" }, finish_reason: "stop" }] },
      { choices: [], usage: { prompt_tokens: 55, completion_tokens: 9, prompt_tokens_details: details } },
      "[DONE]",
    ],
  ],
  [
    "responses",
    [
      {
        type: "response.completed",
        response: {
          status: "completed",
          output: [{ type: "message", id: "msg_1", content: [{ type: "output_text", text: "Hi" }] }],
          usage: { input_tokens: 55, output_tokens: 9, input_tokens_details: details },
        },
      },
    ],
  ],
])("OpenAI's %s API reports cache reads and writes", async (api, events) => {
  const { response } = await read(adapters[api], sse(events));
  expect(response.usage).toEqual({
    inputTokens: 55,
    outputTokens: 9,
    totalTokens: 64,
    cacheReadTokens: 3,
    cacheWriteTokens: 2,
  });
});

describe("Responses", () => {
  const message = (id, text, phase) => ({
    type: "message",
    id,
    phase,
    content: [{ type: "output_text", text, annotations: [{}] }],
  });
  const event = (type, fields) => ({ type: `response.${type}`, ...fields });

  it("returns reasoning as it was when done, with built-in tools' items and each message's phase", async () => {
    const reasoning = {
      type: "reasoning",
      id: "rs_1",
      summary: [{ text: "A" }, { text: "B" }],
      encrypted_content: "final",
    };
    const search = { type: "web_search_call", id: "ws_1", status: "completed" };
    const items = [
      { ...reasoning, status: "completed" },
      search,
      message("msg_1", "Looking. ", "commentary"),
      message("msg_2", "Found.", "final_answer"),
    ];
    const { response, next } = await read(
      adapters.responses,
      sse([
        event("output_item.added", { output_index: 0, item: { ...reasoning, encrypted_content: "early" } }),
        ...items.map((item, output_index) => event("output_item.done", { output_index, item })),
        event("completed", { response: { output: [] } }),
      ]),
    );
    expect(response).toMatchObject({ text: "Looking. Found.", reasoning: "A\n\nB", toolCalls: [] });
    expect(next).toMatchObject({ store: false, include: ["reasoning.encrypted_content"] });
    expect(next.input.slice(1, 3)).toEqual([reasoning, search]);
    expect(next.input.slice(3, 5)).toMatchObject([
      { id: "msg_1", phase: "commentary" },
      { id: "msg_2", phase: "final_answer" },
    ]);
  });

  it("keeps the text of an item that was never done", async () => {
    const ending = event("incomplete", { response: { incomplete_details: { reason: "content_filter" } } });
    const { response } = await read(
      adapters.responses,
      sse([event("output_text.delta", { delta: "Half" }), ending]),
    );
    expect(response).toMatchObject({ text: "Half", finishReason: "content-filter" });
  });

  it.each([
    ["nothing follows it", [{ type: "reasoning", id: "rs_1", summary: [], encrypted_content: "x" }]],
    ["it has no content", [{ type: "reasoning", id: "rs_1", summary: [] }, message("msg_1", "Hi")]],
  ])("does not return reasoning if %s", async (_name, output) => {
    const { next } = await read(adapters.responses, { status: "completed", output });
    expect(JSON.stringify(next.input)).not.toMatch(/rs_1|msg_1/);
  });

  it("reads a refusal", async () => {
    const output = [{ type: "message", content: [{ type: "refusal", refusal: "No." }] }];
    const { response } = await read(adapters.responses, { status: "completed", output });
    expect(response).toMatchObject({ text: "", refusal: "No.", finishReason: "refusal" });
  });

  it.each([
    { type: "error", code: "rate_limit_exceeded", message: "Slow" },
    event("failed", { response: { error: { code: "rate_limit_exceeded", message: "Slow" } } }),
  ])("takes $type for an error", async (failure) => {
    expect((await read(adapters.responses, sse([failure]))).error.code).toBe("provider_rate_limit");
  });
});

describe("Anthropic", () => {
  const block = (index, content_block, ...deltas) => [
    { type: "content_block_start", index, content_block },
    ...deltas.map((delta) => ({ type: "content_block_delta", index, delta })),
  ];

  it("returns server tools, their results and citations, and does not take them for calls", async () => {
    const use = { type: "server_tool_use", id: "srvtoolu_1", name: "web_search", input: {} };
    const found = {
      type: "web_search_tool_result",
      tool_use_id: "srvtoolu_1",
      content: [{ encrypted_content: "e" }],
    };
    const citation = { type: "web_search_result_location", encrypted_index: "i" };
    const { response, next } = await read(
      adapters.anthropic,
      sse([
        {
          type: "message_start",
          message: { usage: { input_tokens: 5, cache_read_input_tokens: 3, cache_creation_input_tokens: 2 } },
        },
        ...block(0, { type: "thinking", thinking: "" }, { type: "signature_delta", signature: "sig" }),
        ...block(
          1,
          use,
          { type: "input_json_delta", partial_json: '{"query":' },
          { type: "input_json_delta", partial_json: '"x"}' },
        ),
        ...block(2, found),
        ...block(
          3,
          { type: "text", text: "" },
          { type: "citations_delta", citation },
          { type: "text_delta", text: "Cited" },
        ),
        ...block(4, { type: "text", text: "\n" }),
        {
          type: "message_delta",
          delta: { stop_reason: "pause_turn" },
          usage: { input_tokens: 50, cache_read_input_tokens: null, output_tokens: 9 },
        },
      ]),
    );
    expect(response).toMatchObject({
      text: "Cited\n",
      toolCalls: [],
      finishReason: "other",
      rawFinishReason: "pause_turn",
    });
    expect(response.usage).toEqual({
      inputTokens: 55,
      outputTokens: 9,
      totalTokens: 64,
      cacheReadTokens: 3,
      cacheWriteTokens: 2,
    });
    expect(next.messages[1].content).toEqual([
      { type: "thinking", thinking: "", signature: "sig" },
      { ...use, input: { query: "x" } },
      found,
      { type: "text", text: "Cited", citations: [citation] },
    ]);
  });

  it("reads a refusal", async () => {
    const { response } = await read(adapters.anthropic, {
      content: [],
      stop_reason: "refusal",
      stop_details: { explanation: "No." },
    });
    expect(response).toMatchObject({ text: "", refusal: "No.", finishReason: "refusal" });
  });

  it("marks a call that the token limit cut off, though its input parses", async () => {
    const use = (id) => ({ type: "tool_use", id, name: "write", input: { path: "a" } });
    const { response } = await read(adapters.anthropic, {
      content: [use("a"), use("b")],
      stop_reason: "max_tokens",
    });
    expect(response.toolCalls.map(({ invalidArgs }) => invalidArgs)).toEqual([undefined, '{"path":"a"}']);
  });
});

describe("Gemini", () => {
  const chunk = (parts, finishReason) => ({ candidates: [{ content: { parts }, finishReason }] });

  it("returns each signature on its own part, and ids only where it gave them", async () => {
    const code = { executableCode: { language: "PYTHON", code: "1" }, thoughtSignature: "s0" };
    const calls = [
      { functionCall: { id: "own", name: "f", args: {} }, thoughtSignature: "s2" },
      { functionCall: { name: "f", args: {} } },
    ];
    const { response, next } = await read(
      adapters.gemini,
      sse([
        chunk([{ text: "hm", thought: true }, code, { text: "A" }]),
        chunk([{ text: "B" }, { text: "", thoughtSignature: "s1" }]),
        chunk(calls, "STOP"),
      ]),
    );
    expect(response).toMatchObject({ text: "AB", reasoning: "hm", finishReason: "tool-calls" });
    expect(next.contents[1].parts).toEqual([
      code,
      { text: "AB" },
      { text: "", thoughtSignature: "s1" },
      ...calls,
    ]);
    expect(next.contents[2].parts.map(({ functionResponse }) => functionResponse.id)).toEqual([
      "own",
      undefined,
    ]);
  });

  it.each([
    [{ promptFeedback: { blockReason: "OTHER" } }, "content-filter", "OTHER"],
    [{ candidates: [{ finishReason: "RECITATION" }] }, "content-filter", "RECITATION"],
    [{ candidates: [{ content: { role: "model" }, finishReason: "MAX_TOKENS" }] }, "length", "MAX_TOKENS"],
    [{ candidates: [{ finishReason: "MALFORMED_FUNCTION_CALL" }] }, "other", "MALFORMED_FUNCTION_CALL"],
  ])("reads %j", async (reply, finishReason, rawFinishReason) => {
    for (const form of [reply, sse([reply]), [reply]]) {
      expect((await read(adapters.gemini, form)).response).toMatchObject({
        text: "",
        finishReason,
        rawFinishReason,
      });
    }
  });

  it("counts built-in tools' prompts as input, and keeps counts that a later chunk leaves out", async () => {
    const usageMetadata = {
      promptTokenCount: 10,
      toolUsePromptTokenCount: 5,
      candidatesTokenCount: 2,
      thoughtsTokenCount: 3,
      totalTokenCount: 20,
    };
    const { response } = await read(
      adapters.vertex,
      sse([
        { ...chunk([{ text: "a" }], "STOP"), usageMetadata },
        { usageMetadata: { trafficType: "ON_DEMAND" } },
      ]),
    );
    expect(response.usage).toEqual({ inputTokens: 15, outputTokens: 5, totalTokens: 20, reasoningTokens: 3 });
  });

  it("assembles arguments that Vertex AI streams, and marks those that never end", async () => {
    const piece = (functionCall) => chunk([{ functionCall }]);
    const more = (...partialArgs) => piece({ partialArgs, willContinue: true });
    const { response } = await read(
      adapters.vertex,
      sse([
        piece({ name: "f", willContinue: true }),
        more({ jsonPath: "$.to[0].city", stringValue: "Os", willContinue: true }),
        more(
          { jsonPath: "$.to[0].city", stringValue: "lo" },
          { jsonPath: "$['a b']", numberValue: 0 },
          { jsonPath: "$.__proto__.x", boolValue: true },
        ),
        piece({}),
        piece({ name: "g", willContinue: true }),
        more({ jsonPath: "$.city", stringValue: "Pa", willContinue: true }),
        chunk([], "MAX_TOKENS"),
      ]),
    );
    expect(response.toolCalls).toMatchObject([
      { name: "f", args: { to: [{ city: "Oslo" }], "a b": 0 } },
      { name: "g", invalidArgs: '{"city":"Pa"}' },
    ]);
    expect(response.toolCalls[0].args.x).toBeUndefined();
  });
});

describe("loose endings", () => {
  const text = { choices: [{ index: 0, delta: { content: "Hi" } }] };
  const usage = { choices: [], usage: { prompt_tokens: 2, completion_tokens: 1, total_tokens: 3 } };

  it.each([
    [[text, usage, "[DONE]"], "stop"],
    [[text, usage], undefined],
    [[text, "[DONE]"], undefined],
  ])(
    "takes chat stream %# with no finish reason as whole only after usage and [DONE]",
    async (events, finishReason) => {
      const { response, error } = await read(adapters.compatible, sse(events));
      expect([response?.finishReason, error?.code]).toEqual([
        finishReason,
        finishReason ? undefined : "provider_bad_response",
      ]);
    },
  );

  it("takes Gemini's last count whole, with nothing left over from an earlier one", async () => {
    const chunk = (usageMetadata, finishReason = undefined) => ({
      candidates: [{ content: { parts: [{ text: "a" }] }, finishReason }],
      usageMetadata,
    });
    const { response } = await read(
      adapters.gemini,
      sse([
        chunk({ promptTokenCount: 5, candidatesTokenCount: 21, totalTokenCount: 26 }),
        chunk({ promptTokenCount: 5, thoughtsTokenCount: 7, totalTokenCount: 12 }, "STOP"),
      ]),
    );
    expect(response.usage).toMatchObject({ outputTokens: 7, totalTokens: 12 });
  });
});
