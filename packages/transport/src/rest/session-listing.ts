import type { MemoryProvider } from "@keelson/contracts";
import type { RunState } from "@keelson/core";
import { sessionQuerySchema } from "../schemas/memories.js";
import { type Call, parseQuery } from "./call.js";
import { readPage } from "./session-routes.js";
import { titleOf } from "./views.js";

const RUNS_A_PAGE = 100;

/** Sessions have no index of their own, so each is listed where its newest run is. */
export async function listSessions(call: Call): Promise<void> {
  const { cursor } = parseQuery(call, sessionQuerySchema);
  const { runs, nextCursor } = await call.runs.list({ cursor, limit: RUNS_A_PAGE });
  const oldest = new Map(runs.map((run) => [run.sessionId, run]));
  const sessions: object[] = [];
  for (const newest of runs) {
    const { sessionId, kind, name, status, updatedAt } = newest;
    const first = oldest.get(sessionId);
    if (!oldest.delete(sessionId) || !first) continue;
    if (cursor !== undefined && !(await isNewest(call, newest))) continue;
    const history = call.service.registry.get(kind, name)?.history;
    const title = history && (await openingOf(call, history, sessionId));
    sessions.push({ sessionId, title: title ?? titleOf(first.input), kind, name, status, updatedAt });
  }
  call.response.json({ sessions, nextCursor });
}

async function isNewest({ runs }: Call, { sessionId, runId }: RunState): Promise<boolean> {
  return (await runs.list({ sessionId, limit: 1 })).runs[0]?.runId === runId;
}

async function openingOf(
  { caller }: Call,
  history: MemoryProvider,
  sessionId: string,
): Promise<string | undefined> {
  const [first] = (await readPage(history, { ...caller, sessionId }, 1)).messages;
  return first?.role === "user" ? titleOf(first.content) : undefined;
}
