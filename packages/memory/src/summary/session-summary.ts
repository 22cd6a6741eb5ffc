import type { MemoryCallOptions, Message, Usage } from "@keelson/contracts";
import {
  BEGINNING,
  type Cursor,
  messageCount,
  type SessionEntry,
  type SessionLog,
  type Summary,
} from "../history/session-log.js";
import { transcribe } from "../history/transcript.js";
import type { WindowOptions } from "../history/window.js";
import { type SummarizerOptions, summarize } from "./summarizer.js";

// A long backlog is summarised over several writes, this much at a time.
const MAX_TRANSCRIPT = 100_000;

export interface SessionState {
  newest: SessionEntry | undefined;
  summary: Summary | undefined;
  /** How many messages follow the summary. */
  count: number;
  /** The newest of those that fit `window`. */
  load(window: WindowOptions): Promise<Message[]>;
}

export async function stateOf(log: SessionLog): Promise<SessionState> {
  const newest = await log.newest();
  const summary =
    newest?.summary ?? (newest?.summaryAt ? (await log.at(newest.summaryAt))?.summary : undefined);
  const skip = summary?.rest.offset ?? 0;
  const count = messageCount(newest) - skip;
  const load = async (window: WindowOptions): Promise<Message[]> =>
    count > 0
      ? log.window({ ...window, maxMessages: Math.min(window.maxMessages ?? count, count) }, skip)
      : [];
  return { newest, summary, count, load };
}

export interface SummaryPlan {
  /** The newest turns, which stay in the prompt. */
  keep: WindowOptions;
  /** Whether the summary tells of them too. */
  coverKept: boolean;
  maxWords: number;
}

/** Folds the messages that follow the summary into a new one. Resolves to its cost, if there was anything to fold. */
export async function extendSummary(
  log: SessionLog,
  { newest, summary, load }: SessionState,
  { keep, coverKept, maxWords }: SummaryPlan,
  summarizer: SummarizerOptions,
  call: MemoryCallOptions,
): Promise<Usage | undefined> {
  const keepFrom = messageCount(newest) - (await load(keep)).length;
  const { transcript, rest } = await nextChunk(log, summary?.rest ?? BEGINNING, keepFrom, coverKept);
  if (!newest || !transcript) return undefined;
  const { text, usage } = await summarize(
    summarizer,
    { previous: summary?.text, transcript, maxWords },
    call,
  );
  await log.appendSummary({ text, rest }, newest);
  return usage;
}

/** The text to summarise, and the first turn that stays in the prompt: the one at `keepFrom`, or an earlier one. */
async function nextChunk(
  log: SessionLog,
  start: Cursor,
  keepFrom: number,
  coverKept: boolean,
): Promise<{ transcript: string; rest: Cursor }> {
  let transcript = "";
  let beforeRest = "";
  let rest = start;
  for await (const { message, cursor } of log.from(start)) {
    if (message.role === "user" || cursor.offset === keepFrom) {
      if (cursor.offset <= keepFrom) [rest, beforeRest] = [cursor, transcript];
      if (transcript.length > MAX_TRANSCRIPT) break;
    }
    transcript += `${transcribe(message)}\n`;
  }
  return { transcript: coverKept ? transcript : beforeRest, rest };
}
