import { type Caller, checkId, KeelsonError, ownerFor, ownerOf, type SessionRef } from "@keelson/contracts";
import { readEach } from "../read-each.js";
import { deleteSessionRuns } from "../runs/cancel-run.js";
import type { Engine } from "../runs/engine.js";
import { checkLimit, invalidCursor } from "../runs/index/list-runs.js";
import { BY_USE, type RunRow, runsIn, type SessionRow } from "../runs/index/rows.js";
import { startingWith, type Tree } from "../runs/index/tree.js";
import { describeSession, type Session } from "./describe.js";
import { findHistory, type History, historiesOf } from "./histories.js";
import { readMessages, type SessionMessage } from "./messages.js";
import { parseQuery, searchSessions } from "./search.js";
import { checkTitle, Titles } from "./titles.js";

export interface ListSessionsOptions {
  /** Only the sessions that hold all of these words, in their title or messages. */
  query?: string;
  /** From 1 to 100, and 50 by default. */
  limit?: number;
  /** The `nextCursor` of the page before. */
  cursor?: string;
}

export interface SessionPage {
  sessions: Session[];
  nextCursor?: string;
}

export interface MessagePage extends Session {
  messages: SessionMessage[];
  nextCursor?: string;
}

const MESSAGES_A_PAGE = 100;
const AFTER = "after/";

/** One owner's sessions. Anyone else's id is `not_found`, like one that never existed. */
export class Sessions {
  readonly #engine: Engine;
  readonly #caller: Caller;
  readonly #titles: Titles;

  /** Get one from `runs.for(caller).sessions`. */
  constructor(engine: Engine, caller: Caller) {
    this.#engine = engine;
    this.#caller = caller;
    this.#titles = new Titles(engine.store, engine.registry);
  }

  /** A page of sessions, the latest to be used first. Callers with no identity share one owner, so they get none. */
  async list({ query, limit = 50, cursor }: ListSessionsOptions = {}): Promise<SessionPage> {
    checkLimit(limit, "sessions");
    const before = cursor === undefined ? startingWith(BY_USE).before : BY_USE + parseCursor(cursor, BY_USE);
    const isBlank = query === undefined || (typeof query === "string" && !query.trim());
    const wanted = isBlank ? undefined : parseQuery(query);
    if (this.#caller.userId === undefined) return { sessions: [] };

    const { index, registry } = this.#engine;
    const scope = { owner: ownerOf(this.#caller), registry };
    const hits =
      wanted && (await searchSessions(this.#engine, this.#caller, wanted, { before, limit: limit + 1 }));
    const { page, hasMore } = await index.read(scope, async (tree) => {
      const rows = hits ?? (await tree.take<SessionRow>({ after: BY_USE, before }, "descending", limit + 1));
      const withRuns: (SessionRow & { runs: RunRow[] })[] = [];
      for (const row of rows.slice(0, limit))
        withRuns.push({ ...row, runs: await endsOf(tree, row.sessionId) });
      return { page: withRuns, hasMore: rows.length > limit };
    });
    const sessions = await readEach(page, async ({ sessionId, runs, at }) => {
      const session = await describeSession(this.#engine, this.#ref(sessionId), runs);
      // Its newest turn may be one that no run made.
      if (session) return { ...session, updatedAt: Math.max(session.updatedAt, at) };
      await index.correct(
        scope,
        runs.map(({ runId }) => runId),
        [sessionId],
      );
      return undefined;
    });
    return { sessions, nextCursor: hasMore ? toCursor(page.at(-1)?.key ?? "") : undefined };
  }

  /** The session, and a page of its messages in the order in which they were sent, waiting and failed turns included. */
  async get(sessionId: string, { cursor }: { cursor?: string } = {}): Promise<MessagePage> {
    const session = this.#ref(sessionId);
    const afterId = cursor === undefined ? undefined : parseCursor(cursor, AFTER);
    const runs = await this.#engine.index.read({ owner: ownerOf(session) }, (tree) =>
      tree.take<RunRow>(runsIn(sessionId), "ascending"),
    );
    const [about, found] = await Promise.all([
      describeSession(this.#engine, session, runs),
      readMessages(this.#engine, session, runs, { afterId, limit: MESSAGES_A_PAGE + 1 }),
    ]);
    if (!about) throw noSuchSession();
    if (!found) throw invalidCursor();
    const messages = found.slice(0, MESSAGES_A_PAGE);
    const nextCursor = found.length > MESSAGES_A_PAGE ? toCursor(AFTER + messages.at(-1)?.id) : undefined;
    return { ...about, messages, nextCursor };
  }

  /** The title has 1 to 200 characters. */
  async rename(sessionId: string, title: string): Promise<Session> {
    const [session, checked] = [this.#ref(sessionId), checkTitle(title)];
    const runs = await this.#engine.index.read({ owner: ownerOf(session) }, (tree) =>
      endsOf(tree, sessionId),
    );
    if (!(await describeSession(this.#engine, session, runs))) throw noSuchSession();
    await this.#titles.set(session, checked);
    // Had the session been deleted or its user forgotten meanwhile, the title would be left behind.
    const renamed = await describeSession(this.#engine, session, runs);
    if (renamed) return renamed;
    await this.#titles.delete(session);
    throw noSuchSession();
  }

  /** Cancels and deletes its runs, and clears it in every history. `signal` ends the wait for a turn in progress. */
  async delete(sessionId: string, { signal }: { signal?: AbortSignal } = {}): Promise<void> {
    const { index, registry, store } = this.#engine;
    const session = this.#ref(sessionId);
    const histories = historiesOf(registry, store.storage);
    const holds = async (history: History): Promise<boolean> =>
      (await findHistory([history], session, 1)) !== undefined;
    // Runs first: one that is still going would write its turn back into a cleared history.
    let isFound = (await deleteSessionRuns(this.#engine, session)) > 0;
    for (const history of histories) {
      // A run in another process takes a moment to stop, and holds the lock until it has.
      const unlock = await history.lock?.({ ...ownerFor(history, session), signal });
      try {
        isFound ||= await holds(history);
        await history.clear?.(sessionId, ownerFor(history, this.#caller));
      } finally {
        await unlock?.();
      }
    }
    // Again, since a rename succeeds for as long as there is a history.
    await this.#titles.delete(session);
    await index.correct({ owner: ownerOf(session), registry }, [], [sessionId]);
    for (const history of histories) {
      if (history.clear || !(await holds(history))) continue;
      throw new KeelsonError(
        "conflict",
        "Part of this session remains, in a memory that has no `clear` method.",
      );
    }
    if (!isFound) throw noSuchSession();
  }

  #ref(sessionId: string): SessionRef {
    return { ...this.#caller, sessionId: checkId("sessionId", sessionId) };
  }
}

/** A session's oldest run and its newest. */
async function endsOf(tree: Tree, sessionId: string): Promise<RunRow[]> {
  const range = runsIn(sessionId);
  return [
    ...(await tree.take<RunRow>(range, "ascending", 1)),
    ...(await tree.take<RunRow>(range, "descending", 1)),
  ];
}

function toCursor(place: string): string {
  return Buffer.from(place, "utf16le").toString("base64url");
}

function parseCursor(cursor: string, prefix: string): string {
  const place = Buffer.from(String(cursor), "base64url").toString("utf16le");
  if (!place.startsWith(prefix)) throw invalidCursor();
  return place.slice(prefix.length);
}

function noSuchSession(): KeelsonError {
  return new KeelsonError("not_found", "There is no session with this id.");
}
