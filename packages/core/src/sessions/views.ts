import { type Message, type Part, textOf } from "@keelson/contracts";

const TITLE_LENGTH = 100;

/** The start of a message's text, on one line. @internal */
export function titleOf(content: string | readonly Part[]): string {
  const start = textOf(content)
    .trimStart()
    .slice(0, TITLE_LENGTH * 10);
  const characters = [...start.replace(/\s+/g, " ").trimEnd()];
  return characters.length > TITLE_LENGTH
    ? `${characters.slice(0, TITLE_LENGTH - 1).join("")}…`
    : characters.join("");
}

/** A message without what only its provider should see, and with a plain string for content that is all text. @internal */
export function messageView({ role, content }: Message): Message {
  if (typeof content === "string") return { role, content };
  const parts = content.flatMap(withoutProviderData);
  return { role, content: parts.every(({ type }) => type === "text") ? textOf(parts) : parts };
}

function withoutProviderData(part: Part): Part[] {
  if (part.type === "opaque" || (part.type === "reasoning" && !part.text)) return [];
  if (!("opaque" in part)) return [part];
  const { opaque: _opaque, ...visible } = part;
  return [visible];
}
