import { isDeepStrictEqual } from "node:util";
import {
  type LoggedEvent,
  type Message,
  type RunStatus,
  type SessionRef,
  type ToolResultPart,
  textOf,
} from "@keelson/contracts";
import { sentKey } from "../ids.js";
import { ignoring } from "../ignoring.js";
import { readEach } from "../read-each.js";
import type { Registry } from "../registry.js";
import type { RunRow } from "../runs/index/rows.js";
import { RunLog, type RunStore } from "../runs/log/run-log.js";
import { type Past, readPast } from "../runs/log/run-state.js";
import { toolCallsOf } from "../turn/turn.js";
import { findHistory, historiesOf, readPage } from "./histories.js";
import { messageView } from "./views.js";

export interface SessionMessage extends Message {
  /** The same wherever the message shows, and for as long as it is kept. */
  id: string;
  /** The run whose turn it belongs to, while that run is kept. */
  runId?: string;
  /** That run's. */
  status?: RunStatus;
}

/** Messages that stay together. A run's are read from its log only when they are wanted. */
interface Turn {
  /** Sorts as the turns were sent. */
  key: string;
  run?: RunRow;
  messages?: (Message & { id: string })[];
}

const HISTORY_PAGE = 1000;

/**
 * A session's messages in the order in which they were sent, from the one after `afterId`. The history gives the turns
 * that it has, and the runs' logs those that wait, failed before any reply, or belong to a Runnable with no memory.
 * Resolves to nothing if there is no such message.
 */
export async function readMessages(
  { store, registry }: { store: RunStore; registry: Registry },
  session: SessionRef,
  runs: readonly RunRow[],
  { afterId, limit }: { afterId?: string; limit: number },
): Promise<SessionMessage[] | undefined> {
  const logOf = ({ runId }: RunRow): RunLog => new RunLog(store, session, runId);
  const turns = await storedTurns(registry, store, session, runs, logOf);
  const stored = new Set(turns.map(({ run }) => run));
  for (const run of runs) {
    // A turn that its history no longer has was forgotten or has expired, and must not come back.
    if (!stored.has(run) && !isInHistory(registry, run)) turns.push({ key: run.runId, run });
  }
  turns.sort((one, other) => (one.key < other.key ? -1 : Number(one.key > other.key)));

  const start =
    afterId === undefined
      ? 0
      : turns.findIndex(({ run, messages }) =>
          messages ? messages.some(({ id }) => id === afterId) : afterId.startsWith(`${run?.runId}:`),
        );
  if (start < 0) return undefined;
  // Each turn has a message or more, and the first may have none left.
  const wanted = turns.slice(start, start + limit + 1);
  const shown: SessionMessage[] = [];
  while (wanted.length > 0 && shown.length < limit) {
    const batch = await readEach(wanted.splice(0, 16), async ({ run, messages }) => {
      const past = messages || !run ? undefined : await readPast(logOf(run)).catch(ignoring("not_found"));
      const about = run && { runId: run.runId, status: past?.state.status ?? run.status };
      return (messages ?? (past ? messagesOf(past) : [])).map((message) => ({
        id: message.id,
        ...messageView(message),
        ...about,
      }));
    });
    const messages = batch.flat();
    shown.push(...messages.slice(messages.findIndex(({ id }) => id === afterId) + 1));
  }
  return shown.slice(0, limit);
}

async function storedTurns(
  registry: Registry,
  { storage }: RunStore,
  session: SessionRef,
  runs: readonly RunRow[],
  logOf: (run: RunRow) => RunLog,
): Promise<Turn[]> {
  const found = await findHistory(historiesOf(registry, storage), session, HISTORY_PAGE);
  if (!found) return [];
  const runsById = new Map(runs.map((run) => [run.runId, run]));
  const turns: Required<Pick<Turn, "key" | "messages">>[] = [];
  let [page, count] = [found.page, 0];
  for (; ; page = await readPage(found.history, session, HISTORY_PAGE, page.nextCursor)) {
    for (const [index, message] of page.messages.entries()) {
      const { id, at } = page.origins?.[index] ?? { id: `message:${count}`, at: 0 };
      if (message.role === "user" || count === 0) turns.push({ key: sentKey(id, at), messages: [] });
      turns.at(-1)?.messages.push({ ...message, id });
      count++;
    }
    if (page.nextCursor === undefined) break;
  }
  if (!page.origins) await nameAfterRuns(turns, runs, logOf);
  const placed: Turn[] = [];
  let latest = "";
  for (const { key, messages } of turns) {
    const run = runsById.get(key);
    // Only a turn that waited goes back to when it was sent. Others stay in order, whatever their writers' clocks said.
    const goesBack =
      key < latest && (run ? await hasWaited(logOf(run)) : messages[0]?.id.startsWith(`${key}:`));
    if (key > latest) latest = key;
    placed.push({ key: goesBack ? key : latest, messages, run });
  }
  return placed;
}

/** Whether the run's turn was written to a history, which may have lost it since. */
export function isInHistory(registry: Registry, { status, kind, name, hasHistory }: RunRow): boolean {
  return status === "completed" && (hasHistory ?? registry.get(kind, name)?.history !== undefined);
}

export async function hasWaited(log: RunLog): Promise<boolean> {
  for await (const { type } of log.all()) if (type === "run.suspended") return true;
  return false;
}

/** For a history that keeps no ids: from the newest back, each turn is that of the last run to end that had its input. */
async function nameAfterRuns(
  turns: readonly Turn[],
  runs: readonly RunRow[],
  logOf: (run: RunRow) => RunLog,
): Promise<void> {
  const ended = runs
    .filter(({ status }) => status === "completed" || status === "failed" || status === "canceled")
    .sort((one, other) => one.at - other.at);
  const candidates = await readEach(ended, async (run) => {
    const past = await readPast(logOf(run)).catch(ignoring("not_found"));
    const hasReply = past && (past.state.text || messagesOf(past).length > 1);
    return hasReply ? { runId: run.runId, input: past.state.input } : undefined;
  });
  for (const turn of turns.toReversed()) {
    const index = candidates.findLastIndex(({ input }) =>
      isDeepStrictEqual(input, turn.messages?.[0]?.content),
    );
    const [run] = index < 0 ? [] : candidates.splice(index, 1);
    if (!run) continue;
    turn.key = run.runId;
    turn.messages = turn.messages?.map((message, place) => ({ ...message, id: `${run.runId}:${place}` }));
  }
}

/** What a run's turn holds so far, under the ids that the history will give it. */
function messagesOf({ state, events }: Past): (Message & { id: string })[] {
  const { runId, kind, input, status, text } = state;
  const messages: Message[] = [{ role: "user", content: input }];
  // What a team or a workflow puts into the history is known only at its end.
  const steps = kind === "agent" ? stepsOf(events) : [];
  for (const { message, results } of steps) {
    const calls = toolCallsOf(message);
    if (calls.length > 0) messages.push(message);
    const content = calls.flatMap(({ id }) => results.find(({ callId }) => callId === id) ?? []);
    if (content.length > 0) messages.push({ role: "tool", content });
  }
  const last = steps.at(-1)?.message;
  if (status === "completed" || (status === "canceled" && text && textOf(last?.content ?? "") !== text)) {
    const isAnswer = last && !messages.includes(last) && textOf(last.content) === text;
    messages.push(isAnswer ? last : { role: "assistant", content: text });
  }
  return messages.map((message, index) => ({ ...message, id: `${runId}:${index}` }));
}

function stepsOf(events: readonly LoggedEvent[]): { message: Message; results: ToolResultPart[] }[] {
  const steps: ReturnType<typeof stepsOf> = [];
  for (const event of events) {
    if (event.type === "step.completed") steps.push({ message: event.message, results: [] });
    if (event.type === "tool.completed") steps.at(-1)?.results.push(event.result);
  }
  return steps;
}
