import { checkId, KeelsonError, type OwnerScope, type RunStatus } from "@keelson/contracts";
import { timeOfId } from "../../ids.js";
import { ignoring } from "../../ignoring.js";
import { readEach } from "../../read-each.js";
import { isSettled, type RunState } from "../log/run-state.js";
import { ALL_RUNS, type RunRow, sessionPrefix } from "./rows.js";
import type { RunIndex } from "./run-index.js";
import { type Range, startingWith, type Tree } from "./tree.js";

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
const TIME_DIGITS = 15;
const CURSOR = /^\d{15}-[\w-]{1,64}$/;

export async function listRuns(
  index: RunIndex,
  owner: OwnerScope,
  options: ListRunsOptions,
  get: (runId: string) => Promise<RunState>,
): Promise<RunPage> {
  const { sessionId, status, updatedSince, orderBy, limit = 50, cursor } = options;
  checkLimit(limit, "runs");
  if (cursor !== undefined && !CURSOR.test(cursor)) throw invalidCursor();
  if (owner.userId === undefined && sessionId === undefined) return { runs: [], total: 0 };

  const prefix = sessionId === undefined ? ALL_RUNS : sessionPrefix(checkId("sessionId", sessionId));
  const range = { ...startingWith(prefix), statuses: status && [status], since: updatedSince };
  const find = orderBy === "updatedAt" ? latestChanged : latestMade;
  for (let isCorrected = false; ; isCorrected = true) {
    const [found, total] = await index.read({ owner }, async (tree) => {
      return [await find(tree, range, limit + 1, cursor), await tree.count(range)] as const;
    });
    const page = found.slice(0, limit);
    const stale: string[] = [];
    const runs = await readEach(page, async ({ row }) => {
      const run = await get(row.runId).catch(ignoring("not_found"));
      // Reading a run can also end it, if its process has died.
      if (!run || (run.status !== row.status && (status || isSettled(row)))) stale.push(row.runId);
      return run;
    });
    if (isCorrected || stale.length === 0)
      return { runs, total, nextCursor: found.length > limit ? page.at(-1)?.cursor : undefined };
    await index.correct({ owner }, stale);
  }
}

export function checkLimit(limit: number, items: string): void {
  if (!Number.isInteger(limit) || limit < 1 || limit > MAX_LIMIT)
    throw new KeelsonError("invalid_input", `A page has from 1 to ${MAX_LIMIT} ${items}.`);
}

export function invalidCursor(): KeelsonError {
  return new KeelsonError("invalid_input", "The cursor is not one that an earlier page gave.");
}

interface Found {
  row: RunRow;
  /** It sorts as the run does. */
  cursor: string;
}

async function latestMade(tree: Tree, range: Range, limit: number, cursor?: string): Promise<Found[]> {
  const before = cursor === undefined ? range.before : range.after + cursor.slice(TIME_DIGITS + 1);
  const rows = await tree.take<RunRow>({ ...range, before }, "descending", limit);
  return rows.map((row) => foundAt(timeOfId(row.runId), row));
}

/** Runs mostly change in the order in which they were made, so once the page is full the rest of the tree is passed over. */
async function latestChanged(tree: Tree, given: Range, limit: number, cursor?: string): Promise<Found[]> {
  const range = { ...given, until: cursor === undefined ? undefined : Number(cursor.slice(0, TIME_DIGITS)) };
  const best: Found[] = [];
  for await (const row of tree.rows<RunRow>(range, "descending")) {
    const found = foundAt(row.at, row);
    if (cursor !== undefined && found.cursor >= cursor) continue;
    best.splice(best.findLastIndex((other) => other.cursor > found.cursor) + 1, 0, found);
    best.splice(limit);
    if (best.length === limit) range.since = (best.at(-1)?.row.at ?? 0) + 1;
  }
  return best;
}

function foundAt(time: number, row: RunRow): Found {
  return { row, cursor: `${String(time).padStart(TIME_DIGITS, "0")}-${row.runId}` };
}
