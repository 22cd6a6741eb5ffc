import {
  type Caller,
  checkId,
  KeelsonError,
  ownerFor,
  ownerOf,
  paginate,
  type Runnable,
  type RunStatus,
  type SessionRef,
  textOf,
} from "@keelson/contracts";
import { sentKey, timeOfId } from "../ids.js";
import { readEach } from "../read-each.js";
import type { Registry } from "../registry.js";
import { deleteSessionRuns } from "../runs/cancel-run.js";
import type { Engine } from "../runs/engine.js";
import { checkLimit, invalidCursor } from "../runs/index/list-runs.js";
import { BY_USE, type RunRow, runsIn, type SessionRow } from "../runs/index/rows.js";
import type { IndexScope } from "../runs/index/run-index.js";
import { startingWith, type Tree } from "../runs/index/tree.js";
import { RunLog } from "../runs/log/run-log.js";
import { findHistory, type History, historiesOf, storedSessionsOf } from "./histories.js";
import { hasWaited, readMessages, type SessionMessage } from "./messages.js";
import { matcherOf, termsOf } from "./search.js";
import { checkTitle, Titles } from "./titles.js";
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
const SEARCH_BATCH = 1000;

/** One owner's sessions. Anyone else's id is `not_found`, like one that never existed. */
export class Sessions {
  readonly #engine: Engine;
  readonly #caller: Caller;
  readonly #registry: Registry;
  readonly #scope: IndexScope;
  readonly #histories: readonly History[];
  readonly #titles: Titles;

  /** Get one from `runs.for(caller).sessions`. */
  constructor(engine: Engine, caller: Caller, registry: Registry) {
    this.#engine = engine;
    this.#caller = caller;
    this.#registry = registry;
    this.#scope = { owner: ownerOf(caller), registry };
    this.#histories = historiesOf(registry, engine.store.storage);
    this.#titles = new Titles(engine.store, registry);
  }

  /** A page of sessions, the latest to be used first. Callers with no identity share one owner, so they get none. */
  async list({ query, limit = 50, cursor }: ListSessionsOptions = {}): Promise<SessionPage> {
    checkLimit(limit, "sessions");
    const before = cursor === undefined ? startingWith(BY_USE).before : parseCursor(cursor, BY_USE);
    const matches = query === undefined || query.trim?.() === "" ? undefined : matcherOf(query);
    if (this.#caller.userId === undefined) return { sessions: [] };

    const found = matches && (await this.#search(matches, before, limit + 1));
    const rows = await this.#engine.index.read(this.#scope, async (tree) => {
      const sessions =
        found ?? (await tree.take<SessionRow>({ after: BY_USE, before }, "descending", limit + 1));
      const withRuns: (SessionRow & { runs: RunRow[] })[] = [];
      for (const row of sessions) withRuns.push({ ...row, runs: await endsOf(tree, row.sessionId) });
      return withRuns;
    });
    const page = rows.slice(0, limit);
    const gone: typeof page = [];
    const sessions = await readEach(page, async (row) => {
      const session = await this.#describe(this.#ref(row.sessionId), row.runs, row);
      if (!session) gone.push(row);
      return session;
    });
    if (gone.length > 0) {
      const runIds = gone.flatMap(({ runs }) => runs.map(({ runId }) => runId));
      await this.#engine.index.correct(
        this.#scope,
        runIds,
        gone.map(({ sessionId }) => sessionId),
      );
    }
    return { sessions, nextCursor: rows.length > limit ? toCursor(page.at(-1)?.key ?? "") : undefined };
  }

  /** The session, and a page of its messages in the order in which they were sent, waiting and failed turns included. */
  async get(sessionId: string, { cursor }: { cursor?: string } = {}): Promise<MessagePage> {
    const session = this.#ref(sessionId);
    const afterId = cursor === undefined ? undefined : parseCursor(cursor, "after/").slice("after/".length);
    const runs = await this.#runsOf(sessionId);
    const [about, found] = await Promise.all([
      this.#describe(session, runs),
      this.#read(session, runs, { afterId, limit: MESSAGES_A_PAGE + 1 }),
    ]);
    if (!about) throw noSuchSession();
    if (!found) throw invalidCursor();
    const messages = found.slice(0, MESSAGES_A_PAGE);
    const nextCursor = found.length > MESSAGES_A_PAGE ? toCursor(`after/${messages.at(-1)?.id}`) : undefined;
    return { ...about, messages, nextCursor };
  }

  /** The title has 1 to 200 characters. */
  async rename(sessionId: string, title: string): Promise<Session> {
    const [session, checked] = [this.#ref(sessionId), checkTitle(title)];
    const runs = await this.#engine.index.read({ owner: this.#scope.owner }, (tree) =>
      endsOf(tree, sessionId),
    );
    if (!(await this.#describe(session, runs))) throw noSuchSession();
    await this.#titles.set(session, checked);
    // Had the session been deleted or its user forgotten meanwhile, the title would be left behind.
    const renamed = await this.#describe(session, runs);
    if (renamed) return renamed;
    await this.#titles.delete(session);
    throw noSuchSession();
  }

  /** Cancels and deletes its runs, and clears it in every history. `signal` ends the wait for a turn in progress. */
  async delete(sessionId: string, { signal }: { signal?: AbortSignal } = {}): Promise<void> {
    const session = this.#ref(sessionId);
    const holds = async (history: History): Promise<boolean> =>
      (await findHistory([history], session, 1)) !== undefined;
    // Runs first: one that is still going would write its turn back into a cleared history.
    let isFound = (await deleteSessionRuns(this.#engine, session)) > 0;
    for (const history of this.#histories) {
      // A run in another process takes a moment to stop, and holds the lock until it has.
      const unlock = await history.lock?.({ ...ownerFor(history, session), signal });
      try {
        isFound ||= await holds(history);
        await history.clear?.(sessionId, ownerFor(history, this.#caller));
      } finally {
        await unlock?.();
      }
    }
    await this.#titles.delete(session);
    await this.#engine.index.correct(this.#scope, [], [sessionId]);
    for (const history of this.#histories) {
      if (!history.clear && (await holds(history)))
        throw new KeelsonError(
          "conflict",
          "Part of this session remains, in a memory that has no `clear` method.",
        );
    }
    if (!isFound) throw noSuchSession();
  }

  /** `runs` are oldest first. Nothing, if neither its first run nor a history is there. */
  async #describe(
    session: SessionRef,
    runs: readonly RunRow[],
    row?: SessionRow,
  ): Promise<Session | undefined> {
    const { store } = this.#engine;
    const [oldest, newest] = [runs[0], runs.at(-1)];
    const [renamed, first, stored] = await Promise.all([
      this.#titles.get(session),
      oldest && new RunLog(store, session, oldest.runId).first(),
      findHistory(this.#histories, session, 1),
    ]);
    const input = first?.event.type === "run.queued" ? first.event.input : undefined;
    if (input === undefined && !stored) return undefined;

    const [opening] = stored?.page.messages ?? [];
    const [origin] = stored?.page.origins ?? [];
    // The first turn to be sent may be waiting, or have failed, and the history may be older than any run.
    const isRunFirst =
      oldest &&
      first &&
      (origin
        ? oldest.runId <= sentKey(origin.id, origin.at)
        : !stored || (await this.#wasHeldUp(session, oldest)));
    const content = isRunFirst || opening?.role !== "user" ? (input ?? opening?.content) : opening.content;
    const createdAt = (isRunFirst || !origin ? first?.at : timeOfId(origin.id) || origin.at) ?? 0;
    const { kind, name, status, at } = newest ?? (await this.#lastTurn(session, stored?.history));
    const title = renamed ?? titleOf(content ?? "");
    const updatedAt = Math.max(at, row?.at ?? 0, createdAt);
    return { sessionId: session.sessionId, title, kind, name, status, createdAt, updatedAt };
  }

  /** Whether a run's turn may be missing from the history, or stand behind later ones. */
  async #wasHeldUp(session: SessionRef, { runId, status }: RunRow): Promise<boolean> {
    return status !== "completed" || hasWaited(new RunLog(this.#engine.store, session, runId));
  }

  /** What stands in for the newest run of a session that has none. An imported one names no Runnable of its own. */
  async #lastTurn(
    session: SessionRef,
    history: History | undefined,
  ): Promise<Pick<RunRow, "kind" | "name" | "status" | "at">> {
    const stored = storedSessionsOf(this.#registry, this.#engine.store.storage, session);
    const [{ agent, at } = { at: 0 }] = await readEach(stored, (one) => one.newest(session.sessionId));
    const runnable = this.#registry
      .list()
      .find((one) => (agent ? one.name === agent : one.history === history));
    return { kind: runnable?.kind ?? "agent", name: agent ?? runnable?.name ?? "", status: "completed", at };
  }

  /** A session is read only if this process has not searched it since it last changed. */
  async #search(matches: (terms: string) => boolean, from: string, limit: number): Promise<SessionRow[]> {
    const { index, store, terms } = this.#engine;
    const titles = await this.#titles.all(this.#caller);
    // A history can also change with no word to the index, as when it expires.
    const positions = new Map<string, number>();
    for (const history of storedSessionsOf(this.#registry, store.storage, this.#caller)) {
      for await (const { sessionId, last } of paginate((page) => history.list(page), SEARCH_BATCH))
        positions.set(sessionId, (positions.get(sessionId) ?? 0) + last);
    }
    const found: SessionRow[] = [];
    for (let before: string | undefined = from; before !== undefined && found.length < limit; ) {
      const range = { after: BY_USE, before };
      const rows: (SessionRow & { runs: RunRow[] })[] = await index.read(this.#scope, async (tree) => {
        const sessions: typeof rows = [];
        for (const row of await tree.take<SessionRow>(range, "descending", SEARCH_BATCH))
          sessions.push({ ...row, runs: await tree.take(runsIn(row.sessionId), "ascending") });
        return sessions;
      });
      before = rows[SEARCH_BATCH - 1]?.key;
      while (rows.length > 0 && found.length < limit) {
        const hits = await readEach(rows.splice(0, limit), async (row) => {
          const { sessionId, revision, runs } = row;
          const held = await terms.get(`${revision}/${positions.get(sessionId)}/${runs.length}`, async () => {
            const messages = (await this.#read(this.#ref(sessionId), runs, { limit: Infinity })) ?? [];
            return termsOf(messages.map(({ content }) => textOf(content)).join("\n"));
          });
          const title = titles.get(sessionId);
          return matches(title ? termsOf(title) + held : held) ? row : undefined;
        });
        found.push(...hits);
      }
    }
    return found.slice(0, limit);
  }

  #runsOf(sessionId: string): Promise<RunRow[]> {
    const { owner } = this.#scope;
    return this.#engine.index.read({ owner }, (tree) => tree.take<RunRow>(runsIn(sessionId), "ascending"));
  }

  #read(
    session: SessionRef,
    runs: readonly RunRow[],
    page: { afterId?: string; limit: number },
  ): Promise<SessionMessage[] | undefined> {
    return readMessages({ store: this.#engine.store, registry: this.#registry }, session, runs, page);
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
  return place;
}

function noSuchSession(): KeelsonError {
  return new KeelsonError("not_found", "There is no session with this id.");
}
