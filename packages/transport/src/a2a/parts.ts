import { extname } from "node:path";
import type { Part } from "@a2a-js/sdk";
import { type InputPart, KeelsonError, parseJson, type RunInput } from "@keelson/contracts";

// The protocol lets a file come without its type, and a model cannot read one that has none.
const TYPES_BY_EXTENSION = new Map([
  ["png", "image/png"],
  ["jpg", "image/jpeg"],
  ["jpeg", "image/jpeg"],
  ["gif", "image/gif"],
  ["webp", "image/webp"],
  ["pdf", "application/pdf"],
  ["json", "application/json"],
  ["txt", "text/plain"],
  ["md", "text/markdown"],
  ["csv", "text/csv"],
]);

export function toRunInput(parts: readonly Part[]): RunInput {
  const input = parts.map(toInputPart);
  return input.length === 1 && input[0]?.type === "text" ? input[0].text : input;
}

/** `dataParts` are the indexes of the texts that were sent as data. */
export function fromRunInput(input: RunInput, dataParts: readonly number[] = []): Part[] {
  const parts = typeof input === "string" ? [{ type: "text", text: input } as const] : input;
  return parts.map((part, index) => {
    // Middleware may have left it no longer JSON.
    const data = part.type === "text" && dataParts.includes(index) ? parseJson(part.text) : undefined;
    return data === undefined ? fromInputPart(part) : dataPart(data);
  });
}

export function placesOfData(parts: readonly Part[]): number[] {
  return parts.flatMap(({ content }, index) => (content?.$case === "data" ? index : []));
}

/** What the sender wrote, without data and files. */
export function writtenText(parts: readonly Part[]): string {
  return parts.flatMap(({ content }) => (content?.$case === "text" ? content.value : [])).join("\n");
}

export function textPart(value: string): Part {
  return part({ $case: "text", value });
}

export function dataPart(value: unknown): Part {
  return part({ $case: "data", value }, "application/json");
}

export function toInputPart({ content, mediaType: given, filename }: Part, index: number): InputPart {
  if (!content) throw new KeelsonError("invalid_input", `message.parts[${index}] has no text, file or data.`);
  if (content.$case === "text") return { type: "text", text: content.value };
  if (content.$case === "data") return { type: "text", text: JSON.stringify(content.value) };
  const name = filename || (content.$case === "url" ? URL.parse(content.value)?.pathname : "");
  const mediaType =
    given ||
    (TYPES_BY_EXTENSION.get(
      extname(name ?? "")
        .slice(1)
        .toLowerCase(),
    ) ??
      "");
  const source =
    content.$case === "raw"
      ? { data: content.value.toString("base64"), mediaType: mediaType || "application/octet-stream" }
      : { url: content.value, ...(mediaType && { mediaType }) };
  return /^image\//i.test(mediaType)
    ? { type: "image", ...source }
    : { type: "file", ...(filename && { name: filename }), ...source };
}

function fromInputPart(input: InputPart): Part {
  if (input.type === "text") return textPart(input.text);
  const content: Part["content"] =
    input.url === undefined
      ? { $case: "raw", value: Buffer.from(input.data, "base64") }
      : { $case: "url", value: input.url };
  return part(content, input.mediaType, input.type === "file" ? input.name : undefined);
}

function part(content: Part["content"], mediaType = "", filename = ""): Part {
  return { content, mediaType, filename, metadata: undefined };
}
