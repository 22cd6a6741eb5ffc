import type { IncomingMessage } from "node:http";
import { anthropic } from "./anthropic.js";
import { chat } from "./chat.js";
import type { Dialect } from "./dialect.js";
import { geminiEmbeddings, openaiEmbeddings } from "./embeddings.js";
import { gemini } from "./gemini.js";
import { responses } from "./responses.js";
import type { MockApi, MockProviderName } from "./types.js";

export interface Route {
  provider: MockProviderName;
  api: MockApi;
  dialect: Dialect;
  apiKey: string | undefined;
  /** Gemini has these two in the path. The other APIs have them in the body. */
  model?: string;
  stream?: boolean;
}

const OPENAI_STYLE =
  /^(?:\/(openai|compatible|openrouter|deepseek|mistral))?\/v1\/(chat\/completions|responses|embeddings)$/;
const GEMINI_STYLE =
  /^(.*)\/models\/([^/:]+):(generateContent|streamGenerateContent|batchEmbedContents|embedContent|predict)$/;

export function baseUrls(url: string): Record<MockProviderName, string> {
  return {
    openai: `${url}/v1`,
    anthropic: url,
    groq: url,
    google: url,
    vertex: url,
    compatible: `${url}/compatible/v1`,
    openrouter: `${url}/openrouter/v1`,
    deepseek: `${url}/deepseek/v1`,
    mistral: `${url}/mistral/v1`,
  };
}

export function findRoute({ method, url = "", headers }: IncomingMessage): Route | undefined {
  if (method !== "POST") return undefined;
  const [path = "", query] = url.split("?");
  const bearer = /^Bearer +(.+)$/i.exec(headers.authorization ?? "")?.[1];
  const keyIn = (header: string): string | undefined => String(headers[header] ?? "") || undefined;

  if (path === "/v1/messages") {
    return {
      provider: "anthropic",
      api: "messages",
      dialect: anthropic,
      apiKey: keyIn("x-api-key") ?? bearer,
    };
  }
  const [, prefix = "", endpoint] = OPENAI_STYLE.exec(path) ?? [];
  if (endpoint) {
    // Groq's SDK puts "/openai" before every path.
    const provider = (prefix === "openai" ? "groq" : prefix || "openai") as MockProviderName;
    const caller = { provider, apiKey: bearer };
    if (endpoint === "embeddings") return { ...caller, api: endpoint, dialect: openaiEmbeddings };
    if (endpoint === "responses") return { ...caller, api: endpoint, dialect: responses };
    return { ...caller, api: "chat", dialect: chat };
  }
  const [, parent, model, action] = GEMINI_STYLE.exec(path) ?? [];
  if (!action) return undefined;
  const generates = /generate/i.test(action);
  return {
    provider: parent?.endsWith("/publishers/google") ? "vertex" : "google",
    api: generates ? "generate-content" : "embeddings",
    dialect: generates ? gemini : geminiEmbeddings,
    apiKey: keyIn("x-goog-api-key") ?? new URLSearchParams(query).get("key") ?? bearer,
    model,
    stream: action === "streamGenerateContent",
  };
}
