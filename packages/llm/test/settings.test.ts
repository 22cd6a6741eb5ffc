import { expect, it } from "vitest";
import { adapters, exchange } from "./support/adapters.js";
import { hello, useCleanEnvironment } from "./support/calls.js";
import { assistant, call, result, results, user, weather } from "./support/history.js";

useCleanEnvironment();

const { chat, responses, anthropic, groq, gemini, openrouter, deepseek, mistral, compatible } = adapters;
const _ = undefined;
const forced = { tools: [weather], toolChoice: "required" };
const midTurn = { messages: [user("Hi"), assistant([call("a")]), results(result("a"))], tools: [weather] };
const thinking = (thinkingConfig) => ({ generationConfig: { thinkingConfig } });

// The adapter, the model, the settings, the body's fields, and the number of warnings.
it.for([
  [chat, "gpt-4o", { temperature: 0, reasoning: "high" }, { temperature: 0, reasoning_effort: _ }, 1],
  [
    chat,
    "o3",
    { temperature: 0, maxOutputTokens: 9 },
    { temperature: _, max_tokens: _, max_completion_tokens: 9 },
    1,
  ],
  [chat, "gpt-5-mini", { reasoning: "none" }, { reasoning_effort: "minimal" }, 1],
  [chat, "gpt-5.1", { temperature: 0, reasoning: "none" }, { temperature: 0, reasoning_effort: "none" }, 0],
  [chat, "gpt-5.6-sol", { temperature: 0 }, { temperature: _ }, 1],
  [
    chat,
    "own-deployment",
    { temperature: 0, reasoning: "low" },
    { temperature: 0, reasoning_effort: "low" },
    0,
  ],
  [
    responses,
    "gpt-5.2",
    { temperature: 0, reasoning: "high" },
    { temperature: _, reasoning: { effort: "high" } },
    1,
  ],
  [responses, "gpt-4o", { maxOutputTokens: 1 }, { max_output_tokens: 16 }, 1],
  [
    anthropic,
    "claude-3-haiku-20240307",
    { temperature: 1.5, reasoning: "low" },
    { temperature: 1, max_tokens: 4096, thinking: _ },
    2,
  ],
  [
    anthropic,
    "claude-sonnet-4-20250514",
    { reasoning: "high", temperature: 0 },
    { max_tokens: 32_000, thinking: { type: "enabled", budget_tokens: 16_000 }, temperature: _ },
    1,
  ],
  [
    anthropic,
    "claude-haiku-4-5",
    { reasoning: "high", maxOutputTokens: 1500 },
    { thinking: { type: "enabled", budget_tokens: 1024 } },
    0,
  ],
  [anthropic, "claude-haiku-4-5", { reasoning: "low", maxOutputTokens: 1024 }, { thinking: _ }, 1],
  [
    anthropic,
    "claude-haiku-4-5",
    { reasoning: "low", ...forced },
    { thinking: _, tool_choice: { type: "any" } },
    1,
  ],
  [anthropic, "claude-haiku-4-5", { reasoning: "low", ...midTurn }, { thinking: _ }, 1],
  [
    anthropic,
    "claude-opus-4-7",
    { reasoning: "medium", temperature: 0 },
    {
      thinking: { type: "adaptive", display: "summarized" },
      output_config: { effort: "medium" },
      temperature: _,
    },
    1,
  ],
  [
    anthropic,
    "claude-sonnet-5",
    { reasoning: "none", maxOutputTokens: 64_000 },
    { thinking: { type: "disabled" }, max_tokens: 64_000 },
    0,
  ],
  [anthropic, "claude-sonnet-5-5", { reasoning: "none" }, { thinking: { type: "between_tools" } }, 0],
  [
    anthropic,
    "claude-opus-5-5",
    { reasoning: "none", ...forced },
    { thinking: _, output_config: { effort: "low" }, tool_choice: { type: "auto" } },
    2,
  ],
  [groq, "openai/gpt-oss-20b", { reasoning: "none" }, { reasoning_effort: "low", reasoning_format: _ }, 1],
  [
    groq,
    "qwen/qwen3-32b",
    { reasoning: "high" },
    { reasoning_effort: "default", reasoning_format: "parsed" },
    0,
  ],
  [groq, "qwen/qwen3.8-27b", { reasoning: "high" }, { reasoning_effort: "high" }, 0],
  [groq, "llama-3.3-70b-versatile", { reasoning: "high" }, { reasoning_effort: _ }, 1],
  [gemini, "gemini-2.5-flash", { reasoning: "none" }, thinking({ thinkingBudget: 0 }), 0],
  [gemini, "gemini-2.5-pro", { reasoning: "none" }, thinking({ thinkingBudget: 128 }), 1],
  [
    gemini,
    "gemini-3-flash-preview",
    { reasoning: "medium" },
    thinking({ includeThoughts: true, thinkingLevel: "MEDIUM" }),
    0,
  ],
  [
    gemini,
    "gemini-2.0-flash",
    { reasoning: "low", temperature: 0 },
    { generationConfig: { temperature: 0 } },
    1,
  ],
  [openrouter, "x/y", { reasoning: "low" }, { reasoning: { effort: "low" } }, 0],
  [deepseek, "deepseek-v4-pro", { reasoning: "none" }, { thinking: { type: "disabled" } }, 0],
  [
    mistral,
    "mistral-large-latest",
    { reasoning: "low", maxOutputTokens: 9 },
    { reasoning_effort: _, max_tokens: 9 },
    1,
  ],
  [compatible, "qwen3", { reasoning: "none" }, { reasoning_effort: "none" }, 0],
])("fits the settings to $1 (%#)", async ([adapter, modelId, settings, fields, warnings]) => {
  const { body, response } = await exchange(adapter, { ...hello, ...settings }, { modelId });
  expect(Object.fromEntries(Object.keys(fields).map((name) => [name, body[name]]))).toEqual(fields);
  expect(response.warnings ?? []).toHaveLength(warnings);
});

it("takes default settings from the options, and lets a request override them", async () => {
  const { body } = await exchange(
    chat,
    { ...hello, temperature: 0 },
    { temperature: 1, maxOutputTokens: 50 },
  );
  expect(body).toMatchObject({ temperature: 0, max_completion_tokens: 50 });
});

it.each([anthropic, openrouter])(
  "marks only the first system message for the cache of $name",
  async (adapter) => {
    const system = (content) => ({ role: "system", content });
    const { body } = await exchange(adapter, { messages: [system("Rules"), system("Memories"), user("Hi")] });
    expect(body.system ?? body.messages[0].content).toEqual([
      { type: "text", text: "Rules", cache_control: { type: "ephemeral" } },
      { type: "text", text: "Memories" },
    ]);
  },
);

it.each([anthropic, openrouter])("asks $name for prompt caching, unless told not to", async (adapter) => {
  const request = { messages: [{ role: "system", content: "Rules" }, user("Hi")] };
  expect((await exchange(adapter, request)).rawBody.match(/cache_control/g)).toHaveLength(2);
  expect((await exchange(adapter, request, { promptCaching: false })).rawBody).not.toContain("cache_control");
});

it.each([
  [
    responses,
    { reasoning: { summary: "auto" }, tools: [{ type: "web_search" }] },
    { reasoning: { effort: "low", summary: "auto" } },
  ],
  [
    anthropic,
    { output_config: { effort: "max" }, tools: [{ type: "web_search_20250305", name: "web_search" }] },
    { output_config: { effort: "max" } },
  ],
  [groq, { seed: 1, tools: [{ type: "function", function: { name: "f" } }] }, { seed: 1 }],
  [
    gemini,
    { generationConfig: { topK: 3 }, tools: [{ googleSearch: {} }] },
    { generationConfig: { topK: 3, thinkingConfig: { thinkingLevel: "LOW" } } },
  ],
])("merges extraBody and sends headers (%#)", async (adapter, extraBody, expected) => {
  const request = { ...hello, tools: [weather], reasoning: "low" };
  const { body, headers } = await exchange(adapter, request, { extraBody, headers: { "X-Team": "blue" } });
  expect(body).toMatchObject(expected);
  expect(body.tools).toEqual([expect.anything(), extraBody.tools[0]]);
  expect(headers["x-team"]).toBe("blue");
});

it("removes a field that extraBody sets to undefined", async () => {
  const { body } = await exchange(responses, hello, { extraBody: { include: undefined } });
  expect(Object.keys(body)).toEqual(["model", "input", "store"]);
});
