import { describe, expect, onTestFinished, test } from "vitest";
import { startMockProvider } from "../src/index.js";
import { anthropic, drivers, google, groq, openai, parameters, useMock } from "./sdk-clients.js";

const current = useMock();
const user = { role: "user", content: "Hello" };
const refused = (pattern, status = 400) => ({ status, message: expect.stringMatching(pattern) });

async function expectRefusal(outcome, reason) {
  const error = await outcome.catch((thrown) => thrown);
  const request = current.mock.requests.at(-1);
  expect(request.refused).toMatch(reason);
  // Mistral's errors have no `error` key, so OpenAI's SDK drops their body.
  expect(error).toMatchObject(refused(request.provider === "mistral" ? /no body/ : reason));
}

async function toolTurn(name) {
  const call = { name: "weather", args: { city: "Oslo" } };
  current.mock.enqueue({ reasoning: "Hmm", toolCalls: [call, call] }, "Done");
  return JSON.parse(JSON.stringify((await drivers[name](current.mock, {})).followUp));
}

const goOn = (name, history) => drivers[name](current.mock, { history });
const edited = (history, pattern, replacement) =>
  JSON.parse(JSON.stringify(history).replace(pattern, replacement));

describe.each(Object.keys(drivers))("%s", (name) => {
  const resultCount = ["anthropic", "google", "vertex"].includes(name) ? 1 : 2;

  test("refuses a result with no call, and keeps the queued reply", async () => {
    const history = await toolTurn(name);
    await expectRefusal(goOn(name, history.slice(-resultCount)), /no matching|right after/);
    expect((await goOn(name, history)).text).toBe("Done");
  });

  test("refuses a call with no result", async () => {
    const history = await toolTurn(name);
    if (resultCount === 2) history.pop();
    else (history[1].parts ?? history[1].content).pop();
    await expectRefusal(goOn(name, history), /have none|number of function responses/);
  });
});

describe("signatures", () => {
  const SIGNATURE = /("(?:signature|thoughtSignature|encrypted_content)":")([^"]+)/;
  const signers = ["anthropic", "google", "responses", "openrouter"];

  test.each(signers)("%s refuses an altered one and another provider's", async (name) => {
    const history = await toolTurn(name);
    const altered = edited(history, SIGNATURE, (_, key, value) => key + [...value].reverse().join(""));
    await expect(goOn(name, altered)).rejects.toMatchObject(refused(/signature|encrypted/));
    await goOn(name, history);
    const foreign = SIGNATURE.exec(JSON.stringify(await toolTurn(signers.at(signers.indexOf(name) - 1))))[2];
    const mixed = edited(history, SIGNATURE, (_, key) => key + foreign);
    await expect(goOn(name, mixed)).rejects.toMatchObject(refused(/signature|encrypted/));
  });

  test.each(signers)("%s refuses a missing one", async (name) => {
    const history = edited(await toolTurn(name), SIGNATURE, '"other":"');
    await expect(goOn(name, history)).rejects.toMatchObject(
      name === "responses" ? refused(/not found/, 404) : refused(/signature/),
    );
  });

  test.each(signers)("another server takes those of %s", async (name) => {
    const other = await startMockProvider({ reply: () => "Fine" });
    onTestFinished(other.close);
    expect((await drivers[name](other, { history: await toolTurn(name) })).text).toBe("Fine");
  });

  test("Anthropic refuses thinking that was edited, moved or dropped", async () => {
    const history = await toolTurn("anthropic");
    await expect(goOn("anthropic", edited(history, "Hmm", "Aha"))).rejects.toMatchObject(
      refused(/signature/),
    );
    const [thinking, ...calls] = history[0].content;
    for (const content of [[...calls, thinking], calls]) {
      const changed = [{ role: "assistant", content }, history[1]];
      await expect(goOn("anthropic", changed)).rejects.toMatchObject(refused(/must start with the thinking/));
    }
  });

  test("Anthropic takes back redacted thinking only unchanged", async () => {
    current.mock.enqueue({ redactedReasoning: true, toolCalls: [{ name: "weather" }] }, "Done");
    const { followUp } = await drivers.anthropic(current.mock, { stream: true });
    const altered = edited(followUp, '"data":"', '"data":"AAAA');
    await expect(goOn("anthropic", altered)).rejects.toMatchObject(refused(/redacted_thinking/));
    expect((await goOn("anthropic", followUp)).text).toBe("Done");
  });

  test("Gemini takes the placeholder, and an unsigned call in an earlier turn", async () => {
    const history = await toolTurn("google");
    expect(
      (await goOn("google", edited(history, SIGNATURE, "$1skip_thought_signature_validator"))).text,
    ).toBe("Done");
    current.mock.enqueue("Again");
    const later = [...edited(history, SIGNATURE, '"other":"'), { role: "user", parts: [{ text: "More" }] }];
    expect((await goOn("google", later)).text).toBe("Again");
  });

  test("Responses refuses reasoning without the item that followed it", async () => {
    const [reasoning] = await toolTurn("responses");
    await expect(goOn("responses", [reasoning, user])).rejects.toMatchObject(refused(/following item/));
  });

  test("DeepSeek V4 wants its reasoning back", async () => {
    const history = edited(await toolTurn("deepseek"), "reasoning_content", "other");
    await expect(goOn("deepseek", history)).rejects.toMatchObject(refused(/reasoning_content/));
  });
});

describe("requests", () => {
  const chat = (provider) => (fields) =>
    openai(current.mock, provider).chat.completions.create({ model: "gpt-4o", messages: [user], ...fields });
  const send = {
    chat: chat("openai"),
    mistral: chat("mistral"),
    compatible: chat("compatible"),
    groq: (fields) =>
      groq(current.mock).chat.completions.create({ model: "qwen", messages: [user], ...fields }),
    responses: (fields) =>
      openai(current.mock).responses.create({ model: "gpt-5", input: "Hello", ...fields }),
    anthropic: (fields) =>
      anthropic(current.mock).messages.create({
        model: "claude-haiku-4-5",
        max_tokens: 2000,
        messages: [user],
        ...fields,
      }),
    gemini: ({ model = "gemini-2.5-flash", ...config }) =>
      google(current.mock).models.generateContent({ model, contents: "Hello", config }),
    embeddings: (input) => openai(current.mock).embeddings.create({ model: "text-embedding-3-small", input }),
  };
  const fn = (fields) => ({ tools: [{ type: "function", function: { name: "a", parameters, ...fields } }] });
  const tool = (fields) => ({ tools: [{ name: "a", input_schema: parameters, ...fields }] });
  const declared = (fields) => ({ tools: [{ functionDeclarations: [{ name: "a", ...fields }] }] });
  const city = (schema) => ({ ...parameters, properties: { city: schema } });
  const called = (id, json = "{}") => ({
    messages: [
      user,
      { role: "assistant", tool_calls: [{ id, type: "function", function: { name: "a", arguments: json } }] },
      { role: "tool", tool_call_id: id, content: "ok" },
    ],
  });
  const used = (id) => ({
    messages: [
      user,
      { role: "assistant", content: [{ type: "tool_use", id, name: "a", input: {} }] },
      { role: "user", content: [{ type: "tool_result", tool_use_id: id }] },
    ],
  });
  const json = (responseJsonSchema) => ({ responseMimeType: "application/json", responseJsonSchema });
  const budget = (budget_tokens) => ({ thinking: { type: "enabled", budget_tokens } });
  const cached = (count) => ({
    system: Array(count).fill({ type: "text", text: "a", cache_control: { type: "ephemeral" } }),
  });
  const open = { ...parameters, additionalProperties: true };
  const optional = { ...parameters, required: [] };
  const cycle = city({ $ref: "#" });

  // Each row has what is refused, and the nearest request that the real API takes.
  test.each([
    ["chat", /does not match/, fn({ name: "a.b" }), fn({ name: "1-a" })],
    ["chat", /does not match/, fn({ name: "a".repeat(65) }), fn({ name: "a".repeat(64) })],
    ["chat", /does not match/, called("c".repeat(41)), called("c".repeat(40))],
    ["chat", /additionalProperties/, fn({ strict: true, parameters: open }), fn({ parameters: open })],
    [
      "chat",
      /must list 'city'/,
      fn({ strict: true, parameters: optional }),
      fn({ strict: true, parameters: cycle }),
    ],
    [
      "chat",
      /oneOf/,
      fn({ strict: true, parameters: city({ oneOf: [parameters] }) }),
      fn({ strict: true, parameters: city({ anyOf: [parameters] }) }),
    ],
    [
      "chat",
      /missing 'items'/,
      fn({ parameters: city({ type: "array", prefixItems: [{}] }) }),
      fn({ parameters: city({ type: "array", items: {} }) }),
    ],
    ["chat", /max_completion_tokens/, { model: "o3", max_tokens: 9 }, { max_tokens: 9 }],
    ["chat", /temperature/, { model: "gpt-5-mini", temperature: 0 }, { model: "gpt-5.1", temperature: 0 }],
    ["chat", /reasoning effort/, { reasoning_effort: "low" }, { model: "o3", reasoning_effort: "low" }],
    ["chat", /only allowed with 'tools'/, { tool_choice: "auto" }, { ...fn(), tool_choice: "auto" }],
    ["mistral", /does not match/, called("call_1"), called("abcDEF123")],
    ["compatible", /not a JSON object/, called("c", '{"a'), called("c".repeat(50))],
    ["groq", /must be 1/, { n: 2 }, { n: 1 }],
    [
      "groq",
      /cannot both/,
      { reasoning_format: "parsed", include_reasoning: true },
      { include_reasoning: true },
    ],
    ["groq", /JSON mode/, { ...fn(), response_format: { type: "json_object" } }, fn()],
    ["responses", /Unknown parameter/, { max_tokens: 99 }, { max_output_tokens: 99 }],
    [
      "responses",
      /output_text/,
      { input: [{ role: "assistant", content: [{ type: "input_text", text: "a" }] }] },
      { input: [{ role: "assistant", content: "a" }] },
    ],
    [
      "responses",
      /must have type "object"/,
      { text: { format: { type: "json_schema", name: "a", strict: true, schema: { anyOf: [parameters] } } } },
      { text: { format: { type: "json_schema", name: "a", strict: true, schema: parameters } } },
    ],
    ["anthropic", /does not match/, used("call|1"), used("call-1")],
    ["anthropic", /does not match/, tool({ name: "a b" }), tool({ name: "a".repeat(128) })],
    ["anthropic", /must be "object"/, tool({ input_schema: {} }), tool({ input_schema: open })],
    ["anthropic", /recursive/, tool({ strict: true, input_schema: cycle }), tool({ input_schema: cycle })],
    [
      "anthropic",
      /'minimum'/,
      tool({ strict: true, input_schema: city({ type: "number", minimum: 1 }) }),
      tool({ strict: true, input_schema: optional }),
    ],
    ["anthropic", /budget_tokens/, budget(1023), budget(1024)],
    ["anthropic", /budget_tokens/, budget(2000), budget(1999)],
    [
      "anthropic",
      /cannot be forced/,
      { ...tool(), ...budget(1024), tool_choice: { type: "any" } },
      { ...tool(), tool_choice: { type: "any" } },
    ],
    ["anthropic", /temperature/, { model: "claude-opus-4-7", temperature: 0.5 }, { temperature: 0.5 }],
    [
      "anthropic",
      /adaptive/,
      { thinking: { type: "adaptive" } },
      { model: "claude-opus-5", thinking: { type: "adaptive" } },
    ],
    ["anthropic", /non-whitespace/, { system: " " }, { system: "" }],
    ["anthropic", /lone surrogate/, { system: "\ud83d" }, { system: "🌧" }],
    ["anthropic", /At most 4/, cached(5), cached(4)],
    ["gemini", /does not match/, declared({ name: "1a" }), declared({ name: "a.b:c" })],
    [
      "gemini",
      /not both/,
      declared({ parameters: { type: "OBJECT" }, parametersJsonSchema: parameters }),
      declared({ parametersJsonSchema: parameters }),
    ],
    ["gemini", /cycle/, json(cycle), json({ ...cycle, required: [] })],
    [
      "gemini",
      /beside \$ref/,
      json({ ...city({ $ref: "#", description: "a" }), required: [] }),
      json(city({ type: "string", pattern: "a" })),
    ],
    [
      "gemini",
      /unsupported/,
      { ...declared(), ...json(parameters) },
      { ...declared(), ...json(parameters), model: "gemini-3-pro" },
    ],
    ["embeddings", /empty string/, ["a", ""], ["a", " "]],
    ["embeddings", /8192/, "a ".repeat(8193), "a ".repeat(8000)],
    ["embeddings", /2048/, Array(2049).fill("a"), ["a"]],
  ])("%s refuses with %s", async (api, reason, bad, good) => {
    current.mock.enqueue("Fine");
    await expectRefusal(send[api](bad), reason);
    await send[api](good);
  });
});

describe("keys", () => {
  const post = (url, headers = {}, body = JSON.stringify({ model: "m", messages: [user] })) =>
    fetch(url, { method: "POST", headers, body });

  test.each([
    ["/v1/chat/completions", 401],
    ["/v1/messages", 401],
    ["/v1beta/models/m:generateContent", 403],
    ["/v1/projects/p/locations/l/publishers/google/models/m:generateContent", 401],
    ["/compatible/v1/chat/completions", 200],
  ])("with none, %s answers %i", async (path, status) => {
    current.mock.enqueue("Fine");
    expect((await post(current.mock.url + path)).status).toBe(status);
  });

  test("can be made optional, or limited to a list", async () => {
    const mock = await startMockProvider({ requireKey: false, apiKeys: ["right"], reply: () => "Fine" });
    onTestFinished(mock.close);
    const url = `${mock.baseURL.openai}/chat/completions`;
    expect((await post(url)).status).toBe(200);
    expect((await post(url, { authorization: "Bearer right" })).status).toBe(200);
    await expect(drivers.openai(mock, {})).rejects.toMatchObject({ status: 401, code: "invalid_api_key" });
    await expect(drivers.google(mock, {})).rejects.toMatchObject(refused(/API_KEY_INVALID/));
  });

  test("a body that is not JSON and an unknown path get clear errors", async () => {
    const { url } = current.mock;
    const malformed = await post(`${url}/v1/responses`, { authorization: "Bearer a" }, "{");
    expect([malformed.status, await malformed.text()]).toEqual([
      400,
      expect.stringContaining("not a JSON object"),
    ]);
    expect((await post(`${url}/v1/nothing`)).status).toBe(404);
  });
});
