import {
  type FilePart,
  type ImagePart,
  type InputPart,
  KeelsonError,
  type MediaSource,
} from "@keelson/contracts";
import { wellFormed } from "../json.js";

const DATA_URL = /^data:([^;,]+)[^,]*;base64,/;
const TEXT_TYPE = /^text\/|^application\/(.+\+)?(json|xml|yaml|x-yaml)\b/;

/** One spelling for each kind of content: bytes as `data`, a picture as an image, and a text file as text. */
export function normalizeMedia(part: ImagePart | FilePart): InputPart {
  const source = sourceOf(part);
  if (part.type === "image" || source.mediaType?.startsWith("image/")) return { type: "image", ...source };
  const name = wellFormed(part.name);
  if (source.data === undefined || !TEXT_TYPE.test(source.mediaType))
    return { type: "file", name, ...source };
  const text = Buffer.from(source.data, "base64").toString();
  return { type: "text", text: `${name ? `File ${JSON.stringify(name)}` : "File"}:\n${text}` };
}

function sourceOf({ type, url, data, mediaType }: ImagePart | FilePart): MediaSource {
  const inline = DATA_URL.exec(data ?? url ?? "");
  if (inline?.[1]) return { data: inline.input.slice(inline[0].length), mediaType: inline[1] };
  if (typeof data === "string" && mediaType) return { data, mediaType };
  if (url) return { url, mediaType };
  const message = `A part of type "${type}" needs a \`url\`, or base64 \`data\` with a \`mediaType\`.`;
  throw new KeelsonError("invalid_input", message);
}

export function mediaUrl(source: MediaSource): string {
  return source.url ?? `data:${source.mediaType};base64,${source.data}`;
}

/** OpenAI requires a name for a file sent as bytes. */
export function fileName({ name, mediaType }: FilePart): string {
  return name ?? `file.${mediaType?.split("/")[1] ?? "pdf"}`;
}
