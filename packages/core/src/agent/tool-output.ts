import { errorMessage, isToolContent, type ToolResultPart, textOf } from "@keelson/contracts";

const MAX_IMAGE_BYTES = 10_000_000;

/** A tool's return value as the model gets it. The limit is for text, and images have one of their own. */
export function toResultContent(value: unknown, maxBytes: number): ToolResultPart["content"] {
  if (!isToolContent(value)) return limitToolOutput(formatToolOutput(value), maxBytes);
  const images = value.parts.filter((part) => part.type === "image");
  const text = limitToolOutput(
    value.parts.flatMap((part) => (part.type === "text" ? part.text : [])).join("\n"),
    maxBytes,
  );
  const size = images.reduce((sum, { data = "" }) => sum + data.length, 0);
  if (size > MAX_IMAGE_BYTES)
    return `${text}\n[Its images were left out: they have ${size} bytes, and the limit is ${MAX_IMAGE_BYTES}.]`;
  return text ? [{ type: "text", text }, ...images] : images;
}

/** A tool's return value as text. */
export function formatToolOutput(value: unknown): string {
  if (typeof value === "string") return value;
  if (isToolContent(value)) return textOf(value.parts);
  try {
    return JSON.stringify(value, keepNonJsonValues) ?? "The tool finished and returned nothing.";
  } catch (error) {
    // Not an error result: the tool did its work, and the model should not be tempted to repeat it.
    return `The tool finished, but its result cannot be written as JSON: ${errorMessage(error)}`;
  }
}

/** JSON would refuse these, or silently turn them into `{}` or `null`. */
function keepNonJsonValues(_key: string, value: unknown): unknown {
  if (typeof value === "bigint" || (typeof value === "number" && !Number.isFinite(value)))
    return String(value);
  if (value instanceof Map) return Object.fromEntries(value);
  if (value instanceof Set) return [...value];
  if (value instanceof Error) return { error: value.message };
  return value;
}

/** At most `maxBytes` of UTF-8, including a note that tells the model what is missing. */
function limitToolOutput(text: string, maxBytes: number): string {
  const size = Buffer.byteLength(text);
  if (size <= maxBytes) return text;
  const note = `\n[Truncated: the result has ${size} bytes, and the limit is ${maxBytes}.]`;
  // This stops before a character that would not fit whole.
  const { read } = new TextEncoder().encodeInto(text, new Uint8Array(Math.max(maxBytes - note.length, 0)));
  return text.slice(0, read) + note;
}
