import type { Runnable, RunStatus, SessionRef } from "@keelson/contracts";
import { sentKey, timeOfId } from "../ids.js";
import { ignoring } from "../ignoring.js";
import { readEach } from "../read-each.js";
import type { Engine } from "../runs/engine.js";
import type { RunRow } from "../runs/index/rows.js";
import { RunLog } from "../runs/log/run-log.js";
import { isSettled } from "../runs/log/run-state.js";
import { readRun } from "../runs/read-run.js";
import { findHistory, type History, historiesOf, storedSessionsOf } from "./histories.js";
import { hasWaited, isInHistory } from "./messages.js";
import { Titles } from "./titles.js";
import { titleOf } from "./views.js";

/** A conversation. Its `kind`, `name` and `status` are those of its newest run. Times are in milliseconds since 1970. */
export interface Session {
  sessionId: string;
  /** What it was renamed to, or else the start of its first message. */
  title: string;
  kind: Runnable["kind"];
  name: string;
  status: RunStatus;
  createdAt: number;
  updatedAt: number;
}

type Latest = Pick<RunRow, "kind" | "name" | "status" | "at">;

/** Of `runs`, only the first and the last count. Resolves to nothing if neither the first nor a history is there. */
export async function describeSession(
  engine: Engine,
  session: SessionRef,
  runs: readonly RunRow[],
): Promise<Session | undefined> {
  const { store, registry } = engine;
  const [oldest, newest] = [runs[0], runs.at(-1)];
  const log = oldest && new RunLog(store, session, oldest.runId);
  const [renamed, first, stored] = await Promise.all([
    new Titles(store, registry).get(session),
    log?.first(),
    findHistory(historiesOf(registry, store.storage), session, 1),
  ]);
  const [message] = stored?.page.messages ?? [];
  const [origin] = stored?.page.origins ?? [];
  let opening = message && {
    content: message.content,
    at: origin ? timeOfId(origin.id) || origin.at : (first?.at ?? 0),
  };
  if (oldest && log && first?.event.type === "run.queued") {
    // The first turn to be sent may have waited or failed, and the history may be older than any run.
    const sent = origin && sentKey(origin.id, origin.at);
    const isOpening =
      message?.role !== "user" ||
      oldest.runId === sent ||
      ((!sent || oldest.runId < sent) && (!isInHistory(registry, oldest) || (await hasWaited(log))));
    if (isOpening) opening = { content: first.event.input, at: first.at };
  }
  if (!opening) return undefined;

  const { kind, name, status, at } = await (newest
    ? latestRun(engine, session, newest)
    : latestTurn(engine, session, stored?.history));
  const times = { createdAt: opening.at, updatedAt: Math.max(at, opening.at) };
  return {
    sessionId: session.sessionId,
    title: renamed ?? titleOf(opening.content),
    kind,
    name,
    status,
    ...times,
  };
}

/** One that has not ended may have lost its process, which only reading it shows. */
async function latestRun(engine: Engine, session: SessionRef, row: RunRow): Promise<Latest> {
  if (isSettled(row)) return row;
  const run = await readRun(engine, new RunLog(engine.store, session, row.runId)).catch(
    ignoring("not_found"),
  );
  return run ? { ...row, status: run.status, at: run.updatedAt } : row;
}

/** For a session with no runs. An imported one names no agent, and gets the first that reads its history. */
async function latestTurn(
  { store, registry }: Engine,
  session: SessionRef,
  history?: History,
): Promise<Latest> {
  const stored = storedSessionsOf(registry, store.storage, session);
  const [{ agent, at } = { at: 0 }] = await readEach(stored, (one) => one.newest(session.sessionId));
  const runnable = registry.list().find((one) => (agent ? one.name === agent : one.history === history));
  return { kind: runnable?.kind ?? "agent", name: agent ?? runnable?.name ?? "", status: "completed", at };
}
