import { type Message, type Part, partsOf, textOf } from "@keelson/contracts";

// One huge message must not make every later summary or embedding call too large to succeed.
const MAX_TEXT = 20_000;
const MAX_TOOL_TEXT = 2000;

/** A message as plain text for a model that only reads about it. Reasoning and provider data are left out. */
export function transcribe({ role, content }: Message): string {
  return `${role}: ${partsOf(content).map(describe).filter(Boolean).join("\n")}`;
}

function describe(part: Part): string {
  switch (part.type) {
    case "text":
      return shorten(part.text, MAX_TEXT);
    case "tool-call":
      return `[calls ${part.name} with ${shorten(JSON.stringify(part.args), MAX_TOOL_TEXT)}]`;
    case "tool-result":
      return `[${part.name} ${part.isError ? "failed" : "returned"}: ${shorten(textOf(part.content), MAX_TOOL_TEXT)}]`;
    case "image":
    case "file":
      return `[${part.type}]`;
    default:
      return "";
  }
}

/** Keeps both ends, since a question often follows a long paste. */
export function shorten(text: string, length: number): string {
  return text.length <= length ? text : `${text.slice(0, length / 2)} […] ${text.slice(-length / 2)}`;
}

/** Whole turns. Messages that come before the first user message form one of their own. */
export function splitTurns<Item extends Message>(messages: readonly Item[]): Item[][] {
  const turns: Item[][] = [];
  for (const message of messages) {
    const current = turns.at(-1);
    if (current && message.role !== "user") current.push(message);
    else turns.push([message]);
  }
  return turns;
}
