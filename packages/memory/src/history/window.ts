import { checkCounts, type MemoryReadOptions, type Message, type Part, partsOf } from "@keelson/contracts";

export type TokenCounter = (text: string) => number;

export interface WindowOptions {
  /** The most messages to show a model. The newest turn comes whole even if it has more. */
  maxMessages?: number;
  /** The most tokens to show a model. A turn that does not fit is left out, even the newest. */
  maxTokens?: number;
  /** The default is a quarter of the text's UTF-8 length. */
  countTokens?: TokenCounter;
}

// Providers charge for an image or a file by its content. This is the usual order of magnitude.
const MEDIA_TOKENS = 1000;

export const estimateTokens: TokenCounter = (text) => Math.ceil(Buffer.byteLength(text) / 4);

export function checkWindow(
  owner: string,
  { maxMessages, maxTokens, countTokens }: WindowOptions,
): WindowOptions {
  checkCounts(owner, { maxMessages, maxTokens });
  return { maxMessages, maxTokens, countTokens };
}

/** A provider's own window, with the limits of one read applied. */
export function narrowWindow(own: WindowOptions, { limit, defaultLimit }: MemoryReadOptions): WindowOptions {
  const usual = own.maxMessages ?? (own.maxTokens === undefined ? defaultLimit : undefined);
  return { ...own, maxMessages: limit === undefined ? usual : Math.min(limit, own.maxMessages ?? limit) };
}

/** The index at which the longest run of newest whole turns that fits the window begins. */
export function windowStart(messages: readonly Message[], window: WindowOptions): number {
  const { maxMessages = Infinity, maxTokens = Infinity, countTokens = estimateTokens } = window;
  let start = messages.length;
  let tokens = 0;
  // Answer after answer with no user message would be one turn without end, so it may be cut between them.
  let inMonologue = 0;
  for (let index = messages.length - 1; index >= 0; index--) {
    const message = messages[index] as Message;
    if (maxTokens !== Infinity) tokens += messageTokens(message, countTokens);
    if (tokens > maxTokens) break;
    // Providers refuse a tool result without its call, so only a user message may open a window.
    const isNewestTurn = start === messages.length;
    if (isNewestTurn && messages.length - index > maxMessages && inMonologue) return inMonologue;
    if (message.role !== "user" && index > 0) {
      if (followsAnswer(messages, index)) inMonologue = index;
      continue;
    }
    if (messages.length - index > maxMessages && !isNewestTurn) break;
    start = index;
  }
  return start;
}

function followsAnswer(messages: readonly Message[], index: number): boolean {
  const [previous, message] = [messages[index - 1] as Message, messages[index] as Message];
  if (message.role === "tool" || previous.role !== message.role) return false;
  return partsOf(previous.content).every(({ type }) => type !== "tool-call");
}

export function takeWindow(messages: readonly Message[], window: WindowOptions): Message[] {
  return messages.slice(windowStart(messages, window));
}

function messageTokens(message: Message, count: TokenCounter): number {
  return contentTokens(message.content, count);
}

function contentTokens(content: string | readonly Part[], count: TokenCounter): number {
  return partsOf(content).reduce((sum, part) => sum + partTokens(part, count), 0);
}

function partTokens(part: Part, count: TokenCounter): number {
  switch (part.type) {
    case "text":
    case "reasoning":
      return count(part.text);
    case "tool-call":
      return count(part.name + JSON.stringify(part.args));
    case "tool-result":
      return contentTokens(part.content, count);
    case "opaque":
      return count(JSON.stringify(part.opaque.data));
    default:
      return MEDIA_TOKENS;
  }
}
