import Anthropic from "@anthropic-ai/sdk";
import { type GenerateContentResponse, GoogleGenAI } from "@google/genai";
import Groq from "groq-sdk";
import OpenAI from "openai";
import { afterEach, beforeEach } from "vitest";
import { startMockProvider } from "../src/index.js";

export const parameters = {
  type: "object",
  properties: { city: { type: "string" } },
  required: ["city"],
  additionalProperties: false,
};

/** A fresh server for each test, as `current.mock`. */
export function useMock() {
  const current = { mock: undefined };
  beforeEach(async () => {
    current.mock = await startMockProvider();
  });
  afterEach(() => current.mock.close());
  return current;
}

// Every client is given a key, so that none looks for credentials of its own.
const settings = (baseURL) => ({ baseURL, apiKey: "test-key", maxRetries: 0 });
export const openai = (mock, provider = "openai") => new OpenAI(settings(mock.baseURL[provider]));
export const anthropic = (mock) => new Anthropic(settings(mock.baseURL.anthropic));
export const groq = (mock) => new Groq(settings(mock.baseURL.groq));
export const google = (mock, vertexai = false) =>
  new GoogleGenAI({ vertexai, apiKey: "test-key", httpOptions: { baseUrl: mock.baseURL.google } });

/*
 * Each driver takes one turn through an official SDK, passes text to `onText` as it streams, and gives
 * back the reply along with `followUp`: the reply and its tool results as that API wants them next.
 */

function chatDriver(client, model) {
  return async (mock, { history = [], stream, signal, onText }) => {
    const request = {
      model,
      messages: [{ role: "system", content: "Be brief" }, { role: "user", content: "Weather?" }, ...history],
      tools: [{ type: "function", function: { name: "weather", parameters } }],
    };
    let message = { role: "assistant", content: "" };
    let finish: string | undefined;
    let usage: OpenAI.CompletionUsage | undefined;
    if (stream) {
      const asksForUsage = client !== groq && { stream_options: { include_usage: true } };
      const chunks = await client(mock).chat.completions.create(
        { ...request, stream, ...asksForUsage },
        { signal },
      );
      for await (const chunk of chunks) {
        usage = chunk.usage ?? chunk.x_groq?.usage ?? usage;
        const { delta = {}, finish_reason } = chunk.choices[0] ?? {};
        finish ??= finish_reason ?? undefined;
        if (delta.content) onText?.(delta.content);
        for (const field of ["content", "reasoning", "reasoning_content"]) {
          if (delta[field]) message[field] = (message[field] ?? "") + delta[field];
        }
        for (const detail of delta.reasoning_details ?? []) {
          message.reasoning_details = [{ ...detail, text: message.reasoning }];
        }
        for (const { index, ...call } of delta.tool_calls ?? []) {
          message.tool_calls ??= [];
          if (call.id) message.tool_calls[index] = call;
          else message.tool_calls[index].function.arguments += call.function.arguments;
        }
      }
    } else {
      const completion = await client(mock).chat.completions.create(request, { signal });
      const { refusal: _, ...rest } = completion.choices[0].message;
      [message, finish, usage] = [rest, completion.choices[0].finish_reason, completion.usage];
    }
    const calls = message.tool_calls ?? [];
    return {
      text: message.content,
      args: calls.map((call) => call.function.arguments),
      finish,
      usage: usage && [
        usage.prompt_tokens,
        usage.prompt_tokens_details.cached_tokens,
        usage.completion_tokens,
        usage.completion_tokens_details.reasoning_tokens,
      ],
      followUp: [message, ...calls.map(({ id }) => ({ role: "tool", tool_call_id: id, content: "Rain" }))],
    };
  };
}

async function responsesDriver(mock, { history = [], stream, signal, onText }) {
  const request = {
    model: "gpt-5",
    store: false,
    instructions: "Be brief",
    input: [{ role: "user", content: "Weather?" }, ...history],
    tools: [{ type: "function", name: "weather", parameters, strict: false }],
  };
  const { responses } = openai(mock);
  const { output, status, usage, incomplete_details } = await (stream
    ? responses
        .stream(request, { signal })
        .on("response.output_text.delta", ({ delta }) => onText?.(delta))
        .finalResponse()
    : responses.create(request, { signal }));
  const calls = output.filter(({ type }) => type === "function_call");
  return {
    text: output.find(({ type }) => type === "message")?.content[0].text,
    args: calls.map((call) => call.arguments),
    finish: status === "in_progress" ? undefined : (incomplete_details?.reason ?? status),
    usage: usage && [
      usage.input_tokens,
      usage.input_tokens_details.cached_tokens,
      usage.output_tokens,
      usage.output_tokens_details.reasoning_tokens,
    ],
    followUp: [
      ...output,
      ...calls.map(({ call_id }) => ({ type: "function_call_output", call_id, output: "Rain" })),
    ],
  };
}

async function anthropicDriver(mock, { history = [], stream, signal, onText }) {
  const request = {
    model: "claude-haiku-4-5",
    max_tokens: 2048,
    thinking: { type: "enabled", budget_tokens: 1024 },
    system: "Be brief",
    messages: [{ role: "user", content: "Weather?" }, ...history],
    tools: [{ name: "weather", input_schema: parameters }],
  };
  const { messages } = anthropic(mock);
  const { content, stop_reason, usage } = await (stream
    ? messages
        .stream(request, { signal })
        .on("text", (text) => onText?.(text))
        .finalMessage()
    : messages.create(request, { signal }));
  const calls = content.filter(({ type }) => type === "tool_use");
  return {
    text: content.find(({ type }) => type === "text")?.text,
    args: calls.map(({ input }) => JSON.stringify(input)),
    finish: stop_reason,
    usage: [
      usage.input_tokens + usage.cache_read_input_tokens,
      usage.cache_read_input_tokens,
      usage.output_tokens,
      usage.output_tokens_details?.thinking_tokens,
    ],
    followUp: [
      { role: "assistant", content },
      {
        role: "user",
        content: calls.map(({ id }) => ({ type: "tool_result", tool_use_id: id, content: "Rain" })),
      },
    ],
  };
}

function geminiDriver(vertexai) {
  return async (mock, { history = [], stream, signal, onText }) => {
    const request = {
      model: "gemini-3-flash",
      contents: [{ role: "user", parts: [{ text: "Weather?" }] }, ...history],
      config: {
        abortSignal: signal,
        systemInstruction: "Be brief",
        tools: [{ functionDeclarations: [{ name: "weather", parametersJsonSchema: parameters }] }],
      },
    };
    const { models } = google(mock, vertexai);
    const chunks = stream
      ? await models.generateContentStream(request)
      : [await models.generateContent(request)];
    const parts = [];
    let last: GenerateContentResponse;
    for await (last of chunks) {
      for (const part of last.candidates[0].content.parts ?? []) {
        parts.push(part);
        if (part.text && !part.thought) onText?.(part.text);
      }
    }
    const calls = parts.flatMap(({ functionCall }) => functionCall ?? []);
    const usage = last.usageMetadata;
    return {
      text: parts.map(({ text, thought }) => (thought ? "" : text)).join(""),
      args: calls.map(({ args }) => JSON.stringify(args)),
      finish: last.candidates[0].finishReason,
      usage: usage && [
        usage.promptTokenCount,
        usage.cachedContentTokenCount,
        usage.candidatesTokenCount + usage.thoughtsTokenCount,
        usage.thoughtsTokenCount,
      ],
      followUp: [
        { role: "model", parts },
        {
          role: "user",
          parts: calls.map(({ id, name }) => ({ functionResponse: { id, name, response: { sky: "Rain" } } })),
        },
      ],
    };
  };
}

const compatible = (provider, model) => chatDriver((mock) => openai(mock, provider), model);

export const drivers = {
  openai: chatDriver(openai, "gpt-4o"),
  responses: responsesDriver,
  anthropic: anthropicDriver,
  groq: chatDriver(groq, "openai/gpt-oss-120b"),
  google: geminiDriver(false),
  vertex: geminiDriver(true),
  compatible: compatible("compatible", "qwen3"),
  openrouter: compatible("openrouter", "anthropic/claude-haiku-4.5"),
  deepseek: compatible("deepseek", "deepseek-v4-pro"),
  mistral: compatible("mistral", "mistral-large-latest"),
};
