import type { Anthropic } from "@anthropic-ai/sdk";
import {
  type FilePart,
  type ImagePart,
  KeelsonError,
  type TextPart,
  type ToolResultPart,
} from "@keelson/contracts";
import { type AssistantPart, cachedSystem, type Entry, soleText } from "../../model/history.js";
import { unseal } from "../../model/provider-data.js";
import type { Call } from "../../model/wire.js";
import type { ClaudeTraits } from "./models.js";
import { claudeSettings } from "./settings.js";

export type AnthropicBody = Anthropic.MessageCreateParams;

export function anthropicBody(
  modelId: string,
  traits: ClaudeTraits,
  caches: boolean,
  call: Call,
): AnthropicBody {
  const { system, tools, format } = call;
  const messages = call.entries.map(toMessage);
  const { effort, ...settings } = claudeSettings(traits, call, messages);
  // The mark on the request follows the conversation. The one on the system prompt is shared by all of them.
  const cache_control = caches ? ({ type: "ephemeral" } as const) : undefined;
  const body: AnthropicBody = {
    model: modelId,
    system: system ? (caches ? cachedSystem(call) : [{ type: "text", text: system }]) : undefined,
    messages,
    ...settings,
    cache_control,
    stream: call.stream || undefined,
  };
  if (tools.length > 0) {
    body.tools = tools.map(({ name, description, schema }) => ({
      name,
      description,
      input_schema: schema as Anthropic.Tool.InputSchema,
    }));
  }
  if (effort) body.output_config = { effort };
  if (format?.type === "schema")
    body.output_config = { effort, format: { type: "json_schema", schema: format.schema } };
  return body;
}

function toMessage({ role, parts }: Entry): Anthropic.MessageParam {
  if (role === "tool") return { role: "user", content: parts.map(toResultBlock) };
  const text = soleText(parts);
  if (role === "user") {
    return {
      role,
      content: text ?? parts.map((part) => (part.type === "file" ? toDocument(part) : toBlock(part))),
    };
  }
  if (text) return { role, content: text };
  const content = parts.flatMap(toAssistantBlock);
  while (content.at(-1)?.type.endsWith("thinking")) content.pop();
  return { role, content };
}

type AssistantBlock = Exclude<Anthropic.AssistantMessageParam["content"], string>[number];

function toAssistantBlock(part: AssistantPart): AssistantBlock | [] {
  switch (part.type) {
    case "text":
      return part.text.trim() ? { type: "text", text: part.text, ...unseal<object>(part) } : [];
    case "tool-call":
      return { type: "tool_use", id: part.id, name: part.name, input: part.args, ...unseal<object>(part) };
    case "reasoning":
      return {
        type: "thinking",
        thinking: part.text,
        signature: unseal<{ signature: string }>(part)?.signature ?? "",
      };
    case "opaque":
      return unseal<AssistantBlock>(part) ?? [];
  }
}

function toResultBlock({ callId, content, isError }: ToolResultPart): Anthropic.ToolResultBlockParam {
  return {
    type: "tool_result",
    tool_use_id: callId,
    content: typeof content === "string" ? content : content.map(toBlock),
    is_error: isError || undefined,
  };
}

function toBlock(part: TextPart | ImagePart): Anthropic.TextBlockParam | Anthropic.ImageBlockParam {
  if (part.type === "text") return { type: "text", text: part.text };
  if (part.data === undefined) return { type: "image", source: { type: "url", url: part.url } };
  const media_type = part.mediaType as Anthropic.Base64ImageSource["media_type"];
  return { type: "image", source: { type: "base64", media_type, data: part.data } };
}

function toDocument(part: FilePart): Anthropic.DocumentBlockParam {
  const { name: title, mediaType } = part;
  if (part.data === undefined) return { type: "document", title, source: { type: "url", url: part.url } };
  if (mediaType !== "application/pdf") {
    throw new KeelsonError("invalid_input", `Anthropic reads PDF and text files, and not ${mediaType}.`);
  }
  return { type: "document", title, source: { type: "base64", media_type: mediaType, data: part.data } };
}
