import {
  checkId,
  KeelsonError,
  type OwnerScope,
  paginate,
  type RunStatus,
  splitStorageKey,
} from "@keelson/contracts";
import { sessionTag, timeOfId } from "../../ids.js";
import { ignoring } from "../../ignoring.js";
import { type Entry, RunLog, type RunStore, runsPrefix } from "./run-log.js";
import type { RunState } from "./run-state.js";

export interface ListRunsOptions {
  sessionId?: string;
  status?: RunStatus;
  /** Only runs with an event at or after this time, in milliseconds since 1970. */
  updatedSince?: number;
  /** "createdAt" by default. */
  orderBy?: "createdAt" | "updatedAt";
  /** From 1 to 100, and 50 by default. */
  limit?: number;
  /** The `nextCursor` of the page before. */
  cursor?: string;
}

export interface RunPage {
  runs: RunState[];
  /** How many match, on all pages. */
  total: number;
  nextCursor?: string;
}

const MAX_LIMIT = 100;
const LISTING_PAGE = 1000;
const READS_AT_ONCE = 16;
const TIME_DIGITS = 15;
const CURSOR = /^\d{15}-[\w-]{1,64}$/;

/** There is no index to keep in step with the logs, so a status or a time of update costs a read for each run. */
export async function listRuns(
  store: RunStore,
  owner: OwnerScope,
  options: ListRunsOptions,
  get: (runId: string) => Promise<RunState>,
): Promise<RunPage> {
  const { sessionId, limit = 50, cursor } = options;
  if (!Number.isInteger(limit) || limit < 1 || limit > MAX_LIMIT)
    throw new KeelsonError("invalid_input", `A page has from 1 to ${MAX_LIMIT} runs.`);
  if (cursor !== undefined && !CURSOR.test(cursor))
    throw new KeelsonError("invalid_input", "The cursor is not one that an earlier page gave.");
  if (owner.userId === undefined && sessionId === undefined) return { runs: [], total: 0 };

  const logs = await findLogs(
    store,
    owner,
    sessionId === undefined ? undefined : checkId("sessionId", sessionId),
  );
  const sortKeys = (await readEach(logs, (log) => sortKeyOf(log, options))).sort().reverse();
  const rest = cursor === undefined ? sortKeys : sortKeys.filter((sortKey) => sortKey < cursor);
  const page = rest.slice(0, limit);
  const runs = await readEach(page, (sortKey) =>
    get(sortKey.slice(TIME_DIGITS + 1)).catch(ignoring("not_found")),
  );
  return { runs, total: sortKeys.length, nextCursor: rest.length > limit ? page.at(-1) : undefined };
}

/** An owner's logs, or those of one session, oldest first. */
export async function findLogs(
  store: RunStore,
  owner: OwnerScope,
  sessionId: string | undefined,
): Promise<RunLog[]> {
  const tag = sessionId === undefined ? "" : sessionTag(sessionId);
  const logs: RunLog[] = [];
  for await (const { key } of paginate(
    (page) => store.storage.listLogs(runsPrefix(owner), page),
    LISTING_PAGE,
  )) {
    const runId = splitStorageKey(key).at(-1) ?? "";
    if (runId.endsWith(tag)) logs.push(new RunLog(store, owner, runId));
  }
  if (sessionId === undefined) return logs;
  return readEach(logs, async (log) => {
    const first = (await log.first())?.event;
    return first?.type === "run.queued" && first.sessionId === sessionId ? log : undefined;
  });
}

/** A text that sorts as the run does, and so serves as a cursor. A run that does not match has none. */
async function sortKeyOf(log: RunLog, options: ListRunsOptions): Promise<string | undefined> {
  const { status, updatedSince, orderBy } = options;
  let time = timeOfId(log.runId);
  if (status !== undefined || updatedSince !== undefined || orderBy === "updatedAt") {
    const newest = await log.newestEntry();
    if (!newest || newest.at < (updatedSince ?? 0) || (status && status !== statusAfter(newest)))
      return undefined;
    if (orderBy === "updatedAt") time = newest.at;
  }
  return `${String(time).padStart(TIME_DIGITS, "0")}-${log.runId}`;
}

function statusAfter({ event, worker }: Entry): RunStatus {
  if (event.type === "run.completed") return "completed";
  if (event.type === "run.failed") return "failed";
  if (event.type === "run.canceled") return "canceled";
  if (event.type === "run.suspended" && event.missingKeys) return "auth-required";
  if (worker === undefined) return "input-required";
  return event.type === "run.queued" || event.type === "input.provided" ? "queued" : "running";
}

async function readEach<Item, Result>(
  items: readonly Item[],
  read: (item: Item) => Promise<Result | undefined>,
): Promise<Result[]> {
  const results: Result[] = [];
  for (let start = 0; start < items.length; start += READS_AT_ONCE) {
    const found = await Promise.all(items.slice(start, start + READS_AT_ONCE).map(read));
    results.push(...found.filter((result) => result !== undefined));
  }
  return results;
}
