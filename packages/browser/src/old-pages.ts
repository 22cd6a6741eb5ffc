import type { MemoryProvider, Message, Model, Part, ToolResultPart } from "@keelson/contracts";
import { lockSession } from "@keelson/memory";
import { blockOf, untrusted } from "./page-text.js";
import { PAGE_GONE } from "./session.js";
import { TOOL_NAMES } from "./tools.js";

const SNAPSHOT = blockOf("snapshot");
const TEXT = blockOf("text");
const STORED_TEXT_CHARS = 1000;

/** `model`, shown only the newest snapshots and screenshots, or none while `isPageGone`. */
export function withoutOldPages(model: Model, isPageGone: () => boolean): Model {
  const trim = (messages: readonly Message[]): Message[] =>
    isPageGone() ? withNotice(mapResults(messages, withoutView)) : keepNewest(messages);
  return {
    provider: model.provider,
    modelId: model.modelId,
    generate: (request) => model.generate({ ...request, messages: trim(request.messages) }),
    stream: (request) => model.stream({ ...request, messages: trim(request.messages) }),
  };
}

/** `history`, storing what was done and where, without the pages themselves. */
export function storingNoPages(history: MemoryProvider): MemoryProvider {
  return {
    keysByOrg: history.keysByOrg,
    read: (options) => history.read(options),
    write: (messages, options) => history.write(mapResults(messages, forStorage), options),
    lock: (options) => lockSession(history, options),
    revision: history.revision?.bind(history),
  };
}

function keepNewest(messages: readonly Message[]): Message[] {
  const results = messages.flatMap(({ content }) =>
    typeof content === "string" ? [] : content.filter(isOurs),
  );
  const snapshot = results.findLast(({ content }) => typeof content === "string" && SNAPSHOT.test(content));
  const screenshot = results.findLast(({ content }) => typeof content !== "string");
  // The model may have just asked for several stretches of one page, and has seen none of them yet.
  const unseen = messages.at(-1)?.content;
  const isAskedFor = (result: ToolResultPart): boolean =>
    /_(snapshot|screenshot)$/.test(result.name) && Array.isArray(unseen) && unseen.includes(result);
  return mapResults(messages, (result) =>
    result === snapshot || result === screenshot || isAskedFor(result) ? result : withoutView(result),
  );
}

function withoutView(result: ToolResultPart): ToolResultPart {
  if (typeof result.content !== "string") return { ...result, content: "[An old screenshot was left out.]" };
  const content = result.content.replace(SNAPSHOT, (_block, body: string) => {
    const address = body.split("\n", 1)[0] ?? "";
    return `${untrusted("events", address)}\n[An old snapshot was left out.]`;
  });
  return { ...result, content };
}

function forStorage(given: ToolResultPart): ToolResultPart {
  const result = withoutView(given);
  const content = String(result.content).replace(TEXT, (block, body: string) =>
    body.length > STORED_TEXT_CHARS
      ? `${untrusted("text", body.slice(0, STORED_TEXT_CHARS))}\n[The rest was left out.]`
      : block,
  );
  return { ...result, content };
}

/** In the last tool result, because providers are strict about what may follow one. */
function withNotice(messages: Message[]): Message[] {
  const index = messages.findLastIndex(({ role }) => role === "tool");
  const parts = messages[index]?.content;
  const last = Array.isArray(parts) ? parts.at(-1) : undefined;
  if (!Array.isArray(parts) || last?.type !== "tool-result") return messages;
  if (typeof last.content === "string" && last.content.includes(PAGE_GONE)) return messages;
  const content: ToolResultPart["content"] =
    typeof last.content === "string"
      ? `${last.content}\n\n${PAGE_GONE}`
      : [...last.content, { type: "text", text: PAGE_GONE }];
  return messages.with(index, { role: "tool", content: parts.with(-1, { ...last, content }) });
}

function mapResults(messages: readonly Message[], change: (result: ToolResultPart) => Part): Message[] {
  return messages.map((message) =>
    message.role === "tool" && typeof message.content !== "string"
      ? { ...message, content: message.content.map((part) => (isOurs(part) ? change(part) : part)) }
      : message,
  );
}

function isOurs(part: Part): part is ToolResultPart {
  return part.type === "tool-result" && TOOL_NAMES.has(part.name);
}
