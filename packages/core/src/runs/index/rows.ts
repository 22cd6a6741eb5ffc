// An owner's index holds ids, statuses and times, and no text:
//
//   runs/<run>                  a run
//   sessions/<session>/         a session
//   sessions/<session>/<run>    the same run again
//   used/<turn>/<session>/      the same session again, by its newest turn
import { type Runnable, type RunStatus, storageKey } from "@keelson/contracts";
import type { Entry } from "../log/run-log.js";
import { type Range, type Row, startingWith } from "./tree.js";

export interface RunRow extends Row {
  runId: string;
  sessionId: string;
  kind: Runnable["kind"];
  name: string;
  hasHistory?: boolean;
  status: RunStatus;
  /** The id of its newest event, whose time is `at`. */
  last: number;
}

/** Its `at` is that of its newest turn. */
export interface SessionRow extends Row {
  sessionId: string;
  /** The key of its row under `used/`. */
  used: string;
  /** Changes when any of its runs does. */
  revision: string;
  /** For one that has no runs: the position of its history's newest entry. */
  last?: number;
}

export const ALL_RUNS = "runs/";
export const BY_USE = "used/";

export function sessionPrefix(sessionId: string): string {
  return storageKey("sessions", sessionId);
}

export function runsIn(sessionId: string): Range {
  return startingWith(sessionPrefix(sessionId));
}

export function runRow(
  runId: string,
  { event, hasHistory }: Entry,
  newest: Entry,
  last: number,
): RunRow | undefined {
  if (event.type !== "run.queued") return undefined;
  const { sessionId, kind, name } = event;
  const status = statusAfter(newest);
  return { key: ALL_RUNS + runId, runId, sessionId, kind, name, hasHistory, status, at: newest.at, last };
}

function statusAfter({ event, worker }: Entry): RunStatus {
  if (event.type === "run.completed") return "completed";
  if (event.type === "run.failed") return "failed";
  if (event.type === "run.canceled") return "canceled";
  if (event.type === "run.suspended" && event.missingKeys) return "auth-required";
  if (worker === undefined) return "input-required";
  return event.type === "run.queued" || event.type === "input.provided" ? "queued" : "running";
}
