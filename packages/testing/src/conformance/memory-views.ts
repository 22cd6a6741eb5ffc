import type { MemoryProvider, MemoryReadOptions, Message, SessionRef } from "@keelson/contracts";
import { ensure, same, show } from "./assertions.js";
import type { Checks, ConformanceOptions } from "./suite.js";

export interface MemoryConformanceOptions extends ConformanceOptions<MemoryProvider> {
  /**
   * For a provider with a window of its own: it always shows at least the newest whole turns that fit
   * in this many messages, and may put a summary before them as a system message. When absent, it
   * must show everything.
   */
  keeps?: number;
}

export type MemoryChecks = Checks<MemoryProvider, MemoryConformanceOptions>;

export const SESSION = { userId: "user", sessionId: "session" };

export function plainTurn(text: string): Message[] {
  return [
    { role: "user", content: `Question ${text}` },
    { role: "assistant", content: `Answer ${text}` },
  ];
}

export function toolTurn(id: string): Message[] {
  return plainTurn(id).toSpliced(
    1,
    0,
    { role: "assistant", content: [{ type: "tool-call", id, name: "look", args: { id } }] },
    { role: "tool", content: [{ type: "tool-result", callId: id, name: "look", content: "Found" }] },
  );
}

/** The newest whole turns that fit in `limit` messages, or the newest turn alone if none does. */
function newestTurns(messages: Message[], limit: number): Message[] {
  const opensTurn = ({ role }: Message): boolean => role === "user";
  const start = messages.findIndex(
    (message, index) => opensTurn(message) && messages.length - index <= limit,
  );
  return messages.slice(start >= 0 ? start : messages.findLastIndex(opensTurn));
}

export function withoutSummary(history: Message[], keeps: number | undefined): Message[] {
  return keeps !== undefined && history[0]?.role === "system" ? history.slice(1) : history;
}

/** `history` must be the end of `written`, in whole turns, with no less than is kept and no more than `limit`. */
export function checkHistory(
  history: Message[],
  written: Message[],
  { keeps, limit = Infinity }: { keeps?: number; limit?: number },
  subject: string,
): void {
  const shown = written.length > 0 ? withoutSummary(history, keeps) : history;
  // A summary may count towards the limit.
  const least = newestTurns(
    written,
    Math.min(keeps ?? Infinity, limit - (history.length - shown.length)),
  ).length;
  const length = Math.min(Math.max(shown.length, least), newestTurns(written, limit).length);
  same(shown, written.slice(written.length - length), subject);
  ensure(!shown[0] || shown[0].role === "user", `${subject} opens in mid-turn, on ${show(shown[0])}.`);
}

export async function checkRead(
  memory: MemoryProvider,
  read: MemoryReadOptions,
  written: Message[],
  { keeps }: MemoryConformanceOptions,
): Promise<void> {
  checkHistory(await memory.read(read), written, { keeps, limit: read.limit }, `read(${show(read)})`);
}

/** Gives each session one turn that names it, and resolves to the turns. */
export async function fillSessions(
  memory: MemoryProvider,
  sessions: readonly SessionRef[],
): Promise<Message[][]> {
  const turns = sessions.map((session) => plainTurn(JSON.stringify(session)));
  for (const [index, session] of sessions.entries()) await memory.write(turns[index] ?? [], session);
  return turns;
}
