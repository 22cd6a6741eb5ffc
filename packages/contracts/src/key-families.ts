// What core and nas keep of a user. It is declared here, below both, because `forget` must reach it from a
// process that has loaded neither. Every other family is in the key-families.ts of the package that stores it.
import { declaredFamilies, defineKeyFamily, type KeyFamily } from "./key-family.js";

/** @internal */
export const RUNS: KeyFamily = defineKeyFamily({
  pattern: "runs/<owner>/<run>/",
  kind: "log",
  holds: "An entry for each event",
  retention: "runs",
});

/** @internal */
export const RUN_KEYS: KeyFamily = defineKeyFamily({
  pattern: "run-keys/<owner>/<hash>/",
  kind: "record",
  holds: "For up to 7 days, the run that an idempotency key or an A2A message started",
});

/** @internal */
export const OPEN_RUNS: KeyFamily = defineKeyFamily({
  pattern: "open-runs/<owner>/<session>/",
  kind: "record",
  holds: "The session's queue of runs that need a process, while it has any",
  outlivesSession: true,
  // A user is moved only while no run needs a process, so whatever is listed is over.
  onMove: () => undefined,
});

/** @internal */
export const RUN_ATTACHMENTS: KeyFamily = defineKeyFamily({
  pattern: "run-attachments/<owner>/<run>/<name>/",
  kind: "record",
  holds: "What a transport keeps beside a run for a time: its webhooks",
});

/** @internal */
export const RUN_NOTES: KeyFamily = defineKeyFamily({
  pattern: "run-notes/<owner>/",
  kind: "log",
  holds: "The runs that were accepted, answered or canceled since the index last caught up",
  exported: false,
  derived: true,
});

/** It comes before its nodes, so that an update which is under way while they are erased cannot commit. @internal */
export const RUN_INDEX: KeyFamily = defineKeyFamily({
  pattern: "run-index/<owner>/",
  kind: "record",
  holds: "The root of the index of runs and sessions: ids, statuses and times",
  exported: false,
  derived: true,
});

/** @internal */
export const RUN_INDEX_NODES: KeyFamily = defineKeyFamily({
  pattern: "run-index-nodes/<owner>/<id>/",
  kind: "record",
  holds: "Up to 100 entries of the index of runs and sessions",
  exported: false,
  derived: true,
});

/** @internal */
export const SESSION_TITLES: KeyFamily = defineKeyFamily({
  pattern: "session-titles/<owner>/<session>/",
  kind: "record",
  holds: "The title of a session that was renamed",
  retention: "sessions",
});

/** @internal */
export const SCRATCHPADS: KeyFamily = defineKeyFamily({
  pattern: "scratchpads/<owner>/<agent>/",
  kind: "record",
  holds: "The notes of a NAS `Scratchpad`",
});

/** The families that this process has declared, by importing the packages that store them. */
export function keyFamilies(): KeyFamily[] {
  return [...declaredFamilies().values()];
}
