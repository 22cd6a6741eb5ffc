import { type FilePart, type InputPart, KeelsonError, textOf } from "@keelson/contracts";
import type { Fields } from "../../json.js";
import { type AssistantPart, cachedSystem, resultText, soleText } from "../../model/history.js";
import { fileName, mediaUrl } from "../../model/media.js";
import type { OutputFormat } from "../../model/output.js";
import { unseal } from "../../model/provider-data.js";
import type { Call } from "../../model/wire.js";
import type { Dialect } from "./dialects.js";
import type { ReasoningData } from "./reader.js";

export function chatBody(modelId: string, dialect: Dialect, call: Call): Fields {
  const { tools, toolChoice, format, stream } = call;
  const body: Fields = { model: modelId, messages: toMessages(call, dialect), ...dialect.settings(call) };
  if (tools.length > 0) {
    body.tools = tools.map(({ name, description, schema }) => ({
      type: "function",
      function: { name, description, parameters: schema },
    }));
    body.tool_choice =
      typeof toolChoice === "object" ? { type: "function", function: { name: toolChoice.name } } : toolChoice;
  }
  if (format) body.response_format = toResponseFormat(format);
  if (stream) body.stream = true;
  if (stream && dialect.asksForUsage) body.stream_options = { include_usage: true };
  return body;
}

function toResponseFormat(format: OutputFormat): Fields {
  if (format.type === "json") return { type: "json_object" };
  return {
    type: "json_schema",
    json_schema: { name: "output", schema: format.schema, strict: format.strict },
  };
}

function toMessages(call: Call, dialect: Dialect): Fields[] {
  const { system, entries, turnStart } = call;
  const messages: Fields[] = system
    ? [{ role: "system", content: dialect.marksCache ? cachedSystem(call) : system }]
    : [];
  for (const [index, { role, parts }] of entries.entries()) {
    if (role === "assistant") messages.push(toAssistantMessage(parts, dialect, index > turnStart));
    else if (role === "user") {
      messages.push({ role, content: soleText(parts) ?? parts.map((part) => toContentPart(part, dialect)) });
    } else
      for (const part of parts) messages.push({ role, tool_call_id: part.callId, content: resultText(part) });
  }
  if (dialect.marksCache) markForCache(messages.at(-1));
  return messages;
}

function markForCache(message: Fields | undefined): void {
  if (!message) return;
  const { content } = message;
  const parts = typeof content === "string" ? [{ type: "text", text: content }] : (content as Fields[]);
  const text = parts.findLast(({ type }) => type === "text");
  if (text) Object.assign(text, { cache_control: { type: "ephemeral" } });
  message.content = parts;
}

function toAssistantMessage(parts: AssistantPart[], dialect: Dialect, isCurrentTurn: boolean): Fields {
  const text = textOf(parts);
  const message: Fields = { role: "assistant", content: text || null };
  if (dialect.needsReasoningContent) Object.assign(message, { content: text, reasoning_content: "" });
  const calls: Fields[] = [];

  for (const part of parts) {
    if (part.type === "tool-call") {
      const { id, name, args } = part;
      calls.push({
        id,
        type: "function",
        function: { name, arguments: JSON.stringify(args) },
        ...unseal<Fields>(part),
      });
    } else if (part.type === "opaque") Object.assign(message, unseal<Fields>(part));
    else if (part.type === "reasoning") {
      const { field, details } = unseal<ReasoningData>(part) ?? {};
      if (details) message.reasoning_details = details;
      else if (field === "content") {
        const thinking = { type: "thinking", thinking: [{ type: "text", text: part.text }] };
        message.content = text ? [thinking, { type: "text", text }] : [thinking];
      } else if (field && (isCurrentTurn || dialect.needsReasoningContent)) message[field] = part.text;
    }
  }
  if (calls.length > 0) message.tool_calls = calls;
  return message;
}

function toContentPart(part: InputPart, dialect: Dialect): Fields {
  if (part.type === "text") return { type: "text", text: part.text };
  if (part.type === "image") return { type: "image_url", image_url: { url: mediaUrl(part) } };
  return toFilePart(part, dialect);
}

function toFilePart(part: FilePart, { files }: Dialect): Fields {
  if (part.data && part.mediaType.startsWith("audio/")) {
    const subtype = part.mediaType.slice("audio/".length).replace(/^x-/, "");
    return {
      type: "input_audio",
      input_audio: { data: part.data, format: subtype === "mpeg" ? "mp3" : subtype },
    };
  }
  if (files === "document-url") return { type: "document_url", document_url: mediaUrl(part) };
  if (part.url && files === "bytes") {
    throw new KeelsonError(
      "invalid_input",
      "Chat Completions cannot fetch a file by `url`. Send its `data`.",
    );
  }
  return { type: "file", file: { filename: fileName(part), file_data: mediaUrl(part) } };
}
