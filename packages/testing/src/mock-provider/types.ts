import type { IncomingHttpHeaders } from "node:http";
import type { JsonSchema, Message } from "@keelson/contracts";
import type { ScriptedReply } from "../scripted-reply.js";

/** `compatible` stands for a local server such as Ollama or vLLM. */
export type MockProviderName =
  | "openai"
  | "anthropic"
  | "groq"
  | "google"
  | "vertex"
  | "compatible"
  | "openrouter"
  | "deepseek"
  | "mistral";

export type MockApi = "chat" | "responses" | "messages" | "generate-content" | "embeddings";

export type MockErrorKind = "rate-limit" | "quota" | "outage" | "auth" | "context-length" | "invalid-request";

export interface MockError {
  /** Chooses the provider's own status, code and wording. Follows from `status` when absent. */
  kind?: MockErrorKind;
  status?: number;
  message?: string;
  /** The `code` of an error in OpenAI's shape, such as Groq's "tool_use_failed". */
  code?: string;
  /** Sent as the provider sends it: in headers, or for Gemini in the body. */
  retryAfterMs?: number;
  headers?: Record<string, string>;
}

/** One answer, which the server writes in the format of whichever API was called. */
export interface MockReply extends ScriptedReply {
  /** Adds a redacted thinking block. Anthropic only. */
  redactedReasoning?: boolean;
  /** An HTTP error in place of the answer. */
  error?: MockErrorKind | MockError;
  /** An error inside a 200 stream, after the content. A request with no stream gets it as an HTTP error. */
  streamError?: MockErrorKind | MockError;
  /** Stops after the content with no finish: `true` ends the response cleanly, and "reset" drops the connection. */
  cut?: boolean | "reset";
  /** Waits for `release()` or a disconnect: `true` before the headers, and "mid-stream" after the content. */
  hang?: boolean | "mid-stream";
  chunkDelayMs?: number;
  /** Sent exactly as given, in place of the answer. */
  raw?: { status?: number; headers?: Record<string, string>; body: string };
}

export interface MockTool {
  name: string;
  description?: string;
  parameters: JsonSchema;
}

export interface MockRequest {
  provider: MockProviderName;
  api: MockApi;
  /** With the query string. */
  path: string;
  headers: IncomingHttpHeaders;
  apiKey: string | undefined;
  rawBody: string;
  /** `rawBody`, parsed. */
  body: Record<string, unknown>;
  model: string;
  stream: boolean;
  /** The conversation, system prompt included, in one form for every API and without signatures. */
  messages: Message[];
  tools: MockTool[];
  /** The schema that the answer was asked to follow. */
  output?: JsonSchema;
  /** The texts of an embeddings request. */
  inputs: string[];
  /** Why the server refused the request, if it did. A refused request takes no reply from the queue. */
  refused?: string;
  /** "disconnected" if the connection closed before the whole reply was sent. */
  ended: Promise<"completed" | "disconnected">;
}

export interface MockProviderOptions {
  /** Answers when the queue is empty. Without it, such a request gets a 400 that says so. */
  reply?: (request: MockRequest) => string | MockReply | Promise<string | MockReply>;
  /** When absent, every provider but `compatible` needs a key. */
  requireKey?: boolean;
  /** The only keys to accept. When absent, any key will do. */
  apiKeys?: readonly string[];
}

export interface MockProvider {
  /** `http://127.0.0.1:<port>` */
  readonly url: string;
  /** What to give each provider's SDK as its base URL. */
  readonly baseURL: Readonly<Record<MockProviderName, string>>;
  /** Oldest first, refused ones included. */
  readonly requests: MockRequest[];
  /** A string is the reply's text. An embeddings request takes the next reply only if that has no content. */
  enqueue(...replies: (string | MockReply)[]): void;
  /** Resolves to request number `count`, counted from 1, once it has arrived. */
  received(count: number): Promise<MockRequest>;
  /** Lets every request that has arrived so far go on past its `hang`. */
  release(): void;
  /** Drops open connections too. */
  close(): Promise<void>;
}
