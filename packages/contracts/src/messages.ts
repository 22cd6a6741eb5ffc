import type { Json } from "./json.js";

/**
 * What a provider needs back unchanged, such as a signature. Only the provider named here ever
 * receives it; everything else stores it and passes it on.
 */
export interface ProviderData {
  provider: string;
  data: Json;
}

export interface TextPart {
  type: "text";
  text: string;
  opaque?: ProviderData;
}

/** Bytes in base64, or an address that the provider fetches. Keelson never fetches it. */
export type MediaSource =
  | { data: string; mediaType: string; url?: undefined }
  | { url: string; mediaType?: string; data?: undefined };

export type ImagePart = { type: "image" } & MediaSource;

export type FilePart = { type: "file"; name?: string } & MediaSource;

export interface ToolCall {
  /** Never empty, and unique within its message. */
  id: string;
  name: string;
  args: Record<string, unknown>;
  /** The model's text, when it was not a JSON object. `args` is then `{}`, and the tool must not run. */
  invalidArgs?: string;
}

export interface ToolCallPart extends ToolCall {
  type: "tool-call";
  opaque?: ProviderData;
}

export interface ToolResultPart {
  type: "tool-result";
  callId: string;
  name: string;
  content: string | (TextPart | ImagePart)[];
  isError?: boolean;
}

export interface ReasoningPart {
  type: "reasoning";
  text: string;
  opaque?: ProviderData;
}

/** A provider's block with no meaning to anyone else, such as redacted thinking. */
export interface OpaquePart {
  type: "opaque";
  opaque: ProviderData;
}

export type InputPart = TextPart | ImagePart | FilePart;

export type Part = InputPart | ToolCallPart | ToolResultPart | ReasoningPart | OpaquePart;

export type Role = "system" | "user" | "assistant" | "tool";

/** Plain JSON. The results of an assistant's tool calls follow it in a `tool` message. */
export interface Message {
  role: Role;
  content: string | Part[];
}

export function partsOf(content: string | readonly Part[]): readonly Part[] {
  return typeof content === "string" ? [{ type: "text", text: content }] : content;
}

/** The visible text, without reasoning or tool traffic. */
export function textOf(content: string | readonly Part[]): string {
  if (typeof content === "string") return content;
  let text = "";
  for (const part of content) if (part.type === "text") text += part.text;
  return text;
}
