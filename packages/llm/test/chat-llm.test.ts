import { inspect } from "node:util";
import { startMockProvider } from "@keelson/testing";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { ChatLLM, modelRegistry } from "../src/index.js";

const KEY = "sk-a-secret-key";
const prompt = { system: "Be brief.", user: "Hello" };

async function setUp(...replies) {
  const mock = await startMockProvider();
  onTestFinished(() => mock.close());
  mock.enqueue(...replies);
  const llm = (more = {}) =>
    new ChatLLM({ provider: "groq", model: "m", api_key: KEY, baseURL: mock.baseURL.groq, ...more });
  return { mock, llm };
}

describe("ChatLLM", () => {
  test.each([
    ["groq", "groq", "choices"],
    ["OpenAI", "openai", "choices"],
    ["anthropic", "anthropic", "content"],
    ["gemini", "google", "candidates"],
  ])("on %s it gives the text, the tokens and the provider's own reply", async (provider, name, field) => {
    const { mock, llm } = await setUp({ text: "Hi", usage: { inputTokens: 7, outputTokens: 2 } });
    const result = await llm({ provider, baseURL: mock.baseURL[name] }).chat(prompt, {});
    expect(result).toEqual({
      text: "Hi",
      tokensUsed: 9,
      raw: expect.objectContaining({ [field]: expect.any(Array) }),
    });
    expect(mock.requests[0]).toMatchObject({
      apiKey: KEY,
      model: "m",
      messages: [{ content: "Be brief." }, { content: "Hello" }],
    });
  });

  test("a call's options win over the constructor's, and those over the defaults", async () => {
    const { mock, llm } = await setUp("1", "2", "3");
    const tuned = llm({ temperature: 0.2, maxOutputTokens: 20 });
    await llm().chat("Hello");
    await tuned.chat(prompt, { temperature: 0, maxOutputTokens: 5 });
    await tuned.chat(prompt);
    expect(mock.requests.map(({ body }) => [body.temperature, body.max_completion_tokens])).toEqual([
      [0.7, 1024],
      [0, 5],
      [0.2, 20],
    ]);
  });

  test("tokens are estimated when the provider reports none", async () => {
    const raw = {
      body: JSON.stringify({ choices: [{ message: { content: "12345678" }, finish_reason: "stop" }] }),
    };
    const { llm } = await setUp({ raw }, { raw });
    expect((await llm().chat({ user: "1234" })).tokensUsed).toBe(3);
    expect((await llm({ estCharsPerToken: 2 }).chat({ user: "1234" })).tokensUsed).toBe(6);
  });

  test("verbose prints prompts and replies, and the key shows nowhere", async () => {
    const { llm } = await setUp("Quiet", "Quiet", `Echo ${KEY}`, {
      error: { status: 401, message: `Bad key ${KEY}` },
    });
    const log = vi.spyOn(console, "log").mockImplementation(() => {});
    onTestFinished(() => log.mockRestore());
    await llm().chat(prompt);
    await llm({ verbose: true }).chat(prompt, { verbose: false });
    expect(log).not.toHaveBeenCalled();

    const { raw } = await llm().chat({ user: `Mine is ${KEY}` }, { verbose: true });
    const error = await llm({ verbose: true })
      .chat(prompt)
      .catch((error) => error);
    expect(log.mock.calls.join()).toMatch(/Mine is.*Echo.*Be brief/s);
    expect(error.code).toBe("provider_auth");
    expect(inspect([log.mock.calls, raw, error, llm()], { depth: null, showHidden: true })).not.toContain(
      KEY,
    );
  });

  test("it streams as a Model, with its defaults", async () => {
    const { mock, llm } = await setUp("Hi there");
    let text = "";
    for await (const event of llm().stream({ messages: [{ role: "user", content: "Hello" }] }))
      text += event.text ?? "";
    expect([text, mock.requests[0].body.temperature]).toEqual(["Hi there", 0.7]);
  });

  test("bad options and input name their cause", async () => {
    const { llm } = await setUp();
    expect(() => new ChatLLM()).toThrow("`provider`");
    expect(() => llm({ provider: "grok" })).toThrow('no model provider "grok"');
    expect(() => llm({ estCharsPerToken: 0 })).toThrow("estCharsPerToken");
    await expect(llm().chat({ prompt: "Hello" })).rejects.toThrow("{ system, user }");
  });
});

describe("JSON mode", () => {
  const request = { messages: [{ role: "user", content: "Hello" }], jsonMode: true };
  const chat = { response_format: { type: "json_object" } };
  const modelOn = (mock, provider, model, more = {}) =>
    modelRegistry.resolve({
      provider,
      model,
      providerConfig: { baseURL: mock.baseURL[provider], apiKey: KEY, ...more },
    });

  test.each([
    ["openai", "gpt-4o", {}, chat],
    [
      "openai",
      "gpt-4o",
      { api: "responses" },
      {
        text: { format: { type: "json_object" } },
        input: [{ content: expect.stringContaining("JSON") }, {}],
      },
    ],
    ["groq", "llama", {}, chat],
    ["deepseek", "deepseek-chat", {}, chat],
    ["google", "gemini-2.5-flash", {}, { generationConfig: { responseMimeType: "application/json" } }],
    ["anthropic", "claude-haiku-4-5", {}, expect.not.objectContaining({ output_config: expect.anything() })],
  ])("%s %s %o gets what it has, and the text is left as written", async (provider, model, more, body) => {
    const { mock } = await setUp("Here: {}");
    expect((await modelOn(mock, provider, model, more).generate(request)).text).toBe("Here: {}");
    expect(mock.requests[0].body).toMatchObject(body);
    expect(mock.requests[0].messages[0].content).toContain("JSON");
  });

  test("a server that refuses it is asked without, from then on", async () => {
    const { mock } = await setUp(
      { error: { status: 400, message: "response_format is not supported" } },
      "{}",
      "{}",
    );
    const model = modelOn(mock, "groq", "llama");
    expect((await model.generate(request)).warnings).toEqual([expect.stringContaining("JSON mode")]);
    await model.generate(request);
    expect(mock.requests.map(({ body }) => "response_format" in body)).toEqual([true, false, false]);
  });
});
