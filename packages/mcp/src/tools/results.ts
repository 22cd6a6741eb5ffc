import {
  type ImagePart,
  KeelsonError,
  parseJson,
  type TextPart,
  type ToolContent,
  toolContent,
} from "@keelson/contracts";
import type { CallToolResult, ContentBlock } from "@modelcontextprotocol/client";
import type { Secrets } from "../secrets.js";

// Providers refuse a request with any other kind, and the result would stay in the history.
const IMAGE_TYPE = /^image\/(png|jpeg|gif|webp)$/;
const TEXT_TYPE = /^text\/|[/+](json|xml|yaml)$/;

/** What the model is given. A result with `isError` is thrown. */
export function toToolOutput(result: CallToolResult, secrets: Secrets): string | ToolContent {
  const { content = [], structuredContent, isError } = result;
  const parts = content.map(toPart).filter((part) => part.type !== "text" || part.text !== "");
  if (structuredContent !== undefined && (parts.length === 0 || !repeats(structuredContent, content))) {
    parts.push(text(JSON.stringify(structuredContent)));
  }
  const words = parts.flatMap((part) => (part.type === "text" ? [part.text] : [])).join("\n");
  if (isError) {
    throw new KeelsonError(
      "provider_rejected",
      secrets.redact(words) || "The tool failed, and did not say why.",
    );
  }
  return parts.some((part) => part.type === "image") ? toolContent(parts) : words;
}

function text(value: string): TextPart {
  return { type: "text", text: value };
}

function toPart(block: ContentBlock): TextPart | ImagePart {
  switch (block.type) {
    case "text":
      return text(block.text);
    case "image":
    case "audio":
      return fromBytes(block.type === "image" ? "Image" : "Audio", block.data, block.mimeType);
    case "resource_link":
      return text(
        `Resource link "${block.name}": ${block.uri}${block.description ? ` (${block.description})` : ""}`,
      );
    case "resource": {
      const { resource } = block;
      const label = `Resource ${resource.uri}`;
      return "text" in resource
        ? text(`${label}:\n${resource.text}`)
        : fromBytes(label, resource.blob, resource.mimeType);
    }
  }
}

function fromBytes(label: string, data: string, declared = "application/octet-stream"): TextPart | ImagePart {
  const mediaType = declared.replace(/;.*/s, "").trim().toLowerCase().replace("image/jpg", "image/jpeg");
  const bytes = Buffer.from(data, "base64");
  // Encoded again, because some servers wrap their lines.
  if (IMAGE_TYPE.test(mediaType) && bytes.length > 0)
    return { type: "image", data: bytes.toString("base64"), mediaType: imageTypeOf(bytes) ?? mediaType };
  if (TEXT_TYPE.test(mediaType)) return text(`${label}:\n${bytes}`);
  return text(`[${label}: ${bytes.length} bytes of ${mediaType}, which cannot be shown]`);
}

/** Servers go by a file's extension, and a provider may refuse an image whose bytes are of another type. */
function imageTypeOf(bytes: Buffer): string | undefined {
  const start = bytes.toString("latin1", 0, 12);
  if (start.startsWith("\x89PNG")) return "image/png";
  if (start.startsWith("\xFF\xD8\xFF")) return "image/jpeg";
  if (start.startsWith("GIF8")) return "image/gif";
  return /^RIFF.{4}WEBP/s.test(start) ? "image/webp" : undefined;
}

/** Most servers send the same data in both forms, and the model should pay for it once. */
function repeats(structured: unknown, content: readonly ContentBlock[]): boolean {
  const parsed = content.map((block) => (block.type === "text" ? parseJson(block.text) : undefined));
  const shown = new Set(valuesIn([content, parsed]));
  return valuesIn(structured).every((value) => shown.has(value));
}

function valuesIn(value: unknown): unknown[] {
  return typeof value === "object" && value !== null ? Object.values(value).flatMap(valuesIn) : [value];
}
