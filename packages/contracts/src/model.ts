import type { Message, ToolCall } from "./messages.js";
import type { JsonSchema, Schema } from "./schema.js";
import type { ToolSpec } from "./tool.js";
import type { Usage } from "./usage.js";

/** A caller's own API keys, by provider name. They are never stored or logged. */
export type ProviderKeys = Readonly<Record<string, string>>;

export interface CallOptions {
  signal?: AbortSignal;
  /** A key for this call, for the provider of the addressed model alone. An entry of `keys` wins over it. */
  apiKey?: string;
  /** Each model takes only the entry named after its own provider. */
  keys?: ProviderKeys;
}

export type ReasoningEffort = "none" | "low" | "medium" | "high";

export interface ModelSettings {
  /** Left out for a model that refuses it. */
  temperature?: number;
  maxOutputTokens?: number;
  reasoning?: ReasoningEffort;
}

export interface ModelRequest extends ModelSettings, CallOptions {
  messages: readonly Message[];
  tools?: readonly ToolSpec[];
  toolChoice?: "auto" | "none" | "required" | { name: string };
  /** Asks that the final answer's `text` be JSON of this shape. Tools may still be called first. */
  output?: Schema | JsonSchema;
  /**
   * Switches on the provider's JSON mode, where it has one, for an object that the prompt describes.
   * The text comes back as it was written. `output` wins over it.
   */
  jsonMode?: boolean;
  /** Asks `generate` for the response's `raw`. */
  includeRaw?: boolean;
  /** The caller handles `restart` events, so a stream that fails after its first delta may be retried. */
  restartable?: boolean;
}

export type FinishReason = "stop" | "tool-calls" | "length" | "content-filter" | "refusal" | "other";

export interface ModelResponse {
  text: string;
  toolCalls: ToolCall[];
  usage: Usage;
  finishReason: FinishReason;
  /** The provider's own word for `finishReason`. */
  rawFinishReason?: string;
  reasoning?: string;
  /** The model's explanation, when it declined to answer. */
  refusal?: string;
  /** The whole reply in order, signatures included. This is what belongs in the history. */
  message: Message;
  /** Settings that were dropped or changed to suit the provider. */
  warnings?: string[];
  /** The body of the provider's reply, with secrets masked, if the request had `includeRaw`. */
  raw?: unknown;
}

export type ModelEvent =
  | { type: "text.delta"; text: string }
  | { type: "reasoning.delta"; text: string }
  /** Discard the deltas so far: the answer starts again. Sent only to a `restartable` request. */
  | { type: "restart" }
  | { type: "finish"; response: ModelResponse };

export interface Model {
  /** Decides which per-request key and which provider data this model receives. */
  readonly provider: string;
  readonly modelId: string;
  generate(request: ModelRequest): Promise<ModelResponse>;
  /** Ends with a `finish` event, or throws. Tool calls arrive only in `finish`, whole. */
  stream(request: ModelRequest): AsyncIterable<ModelEvent>;
}

export interface EmbedOptions extends CallOptions {
  /** Some models embed a search query differently from the text that it should find. */
  purpose?: "query" | "document";
}

export interface Embeddings {
  /** One for each text, in order. */
  vectors: number[][];
  usage: Usage;
}

export interface Embedder {
  readonly provider: string;
  readonly modelId: string;
  embed(texts: readonly string[], options?: EmbedOptions): Promise<Embeddings>;
}

/**
 * Ties an unaddressed `apiKey` to `provider`, so that it can travel with the others and reach no one else.
 * @internal
 */
export function bindApiKey(
  provider: string | undefined,
  { apiKey, keys }: CallOptions,
): ProviderKeys | undefined {
  return apiKey && provider ? { [provider]: apiKey, ...keys } : keys;
}
