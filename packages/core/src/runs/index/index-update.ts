import { type LogInfo, type OwnerScope, RUNS, splitStorageKey, storageKey } from "@keelson/contracts";
import type { FeedMark, StoredSessions } from "@keelson/memory";
import { newId, sentKey } from "../../ids.js";
import { readEach } from "../../read-each.js";
import { RunLog, type RunStore } from "../log/run-log.js";
import type { Note } from "./notes.js";
import { ALL_RUNS, BY_USE, type RunRow, runRow, runsIn, type SessionRow, sessionPrefix } from "./rows.js";
import { type Changes, lastExpiry, startingWith, type Tree } from "./tree.js";

/** How far an index has followed what is stored. */
export interface Progress {
  /** The runs up to this id have been listed. */
  runsAfter: string;
  /** While the histories are being listed: the key to go on after. */
  sessionsAfter?: string;
  feeds: FeedMark[];
  /** The notes whose events had not been stored yet. */
  pending: Note[];
  /** When it was last compared with all of the logs. */
  checkedAt: number;
}

export const BATCH = 500;
// The newest runs are listed each time. One call then shows how most of the unfinished ones stand.
const RELISTED = 25;
const NOTE_PATIENCE_MS = 60_000;
const MAX_FEEDS = 8;

/** Brings an owner's tree into line with the logs. It can be repeated, since every row is made from what they say now. */
export class IndexUpdate {
  readonly tree: Tree;
  readonly progress: Progress;
  readonly #store: RunStore;
  readonly #owner: OwnerScope;
  readonly #histories: readonly StoredSessions[];
  readonly #seen = new Map<string, LogInfo | undefined>();

  constructor(
    store: RunStore,
    owner: OwnerScope,
    histories: readonly StoredSessions[],
    { tree, progress }: { tree: Tree; progress: Progress },
  ) {
    this.#store = store;
    this.#owner = owner;
    this.#histories = histories;
    this.tree = tree;
    this.progress = progress;
  }

  /** Lists the newest runs, which finds old data and those that came with no note. False if there are more. */
  async listNewRuns(): Promise<boolean> {
    const runIds = await this.listRuns(this.progress.runsAfter);
    this.progress.runsAfter = runIds.at(-1 - RELISTED) ?? this.progress.runsAfter;
    return runIds.length < BATCH;
  }

  /** Compares a batch of the runs after this id with their rows, and resolves to their ids. */
  async listRuns(afterId: string): Promise<string[]> {
    const page = { after: afterId ? RUNS.key(this.#owner, afterId) : undefined, limit: BATCH };
    const logs = await this.#store.storage.listLogs(RUNS.key(this.#owner), page);
    const found = new Map<string, LogInfo | undefined>(
      logs.map((log) => [splitStorageKey(log.key).at(-1) ?? "", log]),
    );
    const runIds = [...found.keys()];
    const before = `${ALL_RUNS}${runIds[BATCH - 1] ?? "\uffff"}`;
    for await (const { runId } of this.tree.rows<RunRow>({ after: ALL_RUNS + afterId, before }, "ascending"))
      found.set(runId, found.get(runId));
    await this.#setRuns(found);
    return runIds;
  }

  /** Looks at the runs that `notes` name, and at the oldest `limit` of those that change with no note. */
  async followNotes(notes: readonly Note[], limit: number): Promise<void> {
    const range = { ...startingWith(ALL_RUNS), statuses: ["queued", "running"] as const };
    const unfinished = await this.tree.take<RunRow>(range, "ascending", limit);
    const noted = new Map(
      [...this.progress.pending, ...notes].map(({ runId, from, at }) => [
        `${runId}/${from}`,
        { runId, from, at },
      ]),
    );
    await this.checkRuns([...unfinished, ...noted.values()].map(({ runId }) => runId));
    this.progress.pending = [...noted.values()].filter(
      ({ runId, from, at }) =>
        (this.#seen.get(runId)?.last ?? 0) < from && Date.now() - at < NOTE_PATIENCE_MS,
    );
  }

  async checkRuns(runIds: readonly string[]): Promise<void> {
    const unseen = [...new Set(runIds)].filter((runId) => !this.#seen.has(runId));
    const found = await readEach(unseen, async (runId) => {
      const [log] = await this.#store.storage.listLogs(RUNS.key(this.#owner, runId), { limit: 1 });
      return [runId, log] as const;
    });
    await this.#setRuns(new Map(found));
  }

  /** Looks at the sessions that a memory says were written or cleared, with no run perhaps. */
  async followHistories(): Promise<void> {
    const { progress } = this;
    for (const history of this.#histories) {
      const { mark, sessionIds } = await history.changes(progress.feeds);
      if (mark) {
        const others = progress.feeds.filter(({ epoch }) => epoch !== mark.epoch);
        progress.feeds = [...others, mark].slice(-MAX_FEEDS);
      }
      if (!sessionIds) progress.sessionsAfter = "";
      await this.checkSessions(sessionIds ?? []);
    }
  }

  /** Lists a batch of the histories' sessions, for those that have no runs or outlive them. False if there are more. */
  async listHistories(): Promise<boolean> {
    const after = this.progress.sessionsAfter || undefined;
    const pages = await Promise.all(this.#histories.map((history) => history.list({ after, limit: BATCH })));
    const changed = new Set<string>();
    for (const { sessionId, last, expiresAt = Infinity } of pages.flat()) {
      const row = await this.tree.get<SessionRow>(sessionPrefix(sessionId));
      if (!row || (row.last ?? last) !== last || (row.expiresAt ?? Infinity) < expiresAt)
        changed.add(sessionId);
    }
    await this.checkSessions([...changed]);
    [this.progress.sessionsAfter] = pages.flatMap((page) => page[BATCH - 1]?.key ?? []).sort();
    return this.progress.sessionsAfter === undefined;
  }

  checkSessions(sessionIds: readonly string[]): Promise<void> {
    return this.#setSessions(new Map(sessionIds.map((id) => [id, []])), true);
  }

  /** A run with no log is gone. */
  async #setRuns(found: Map<string, LogInfo | undefined>): Promise<void> {
    const stale: { runId: string; log?: LogInfo; old?: RunRow }[] = [];
    for (const [runId, log] of found) {
      this.#seen.set(runId, log);
      const old = await this.tree.get<RunRow>(ALL_RUNS + runId);
      if (old?.last !== log?.last || old?.expiresAt !== log?.expiresAt) stale.push({ runId, log, old });
    }
    const changes: Changes = new Map();
    const sessions = new Map<string, LogInfo[]>();
    await readEach(stale, async ({ runId, log, old }) => {
      const row = log && (old?.last === log.last ? old : await this.#readRun(runId, log));
      const { sessionId } = row ?? old ?? {};
      if (sessionId === undefined) return;
      for (const key of [ALL_RUNS + runId, sessionPrefix(sessionId) + runId])
        changes.set(key, row && { ...row, key, expiresAt: log?.expiresAt });
      sessions.set(sessionId, [...(sessions.get(sessionId) ?? []), ...(log ? [log] : [])]);
    });
    await this.tree.edit(changes);
    await this.#setSessions(sessions, false);
  }

  async #readRun(runId: string, { key, last }: LogInfo): Promise<RunRow | undefined> {
    const written = this.#store.index?.lastWritten(key);
    if (written?.last === last) return written;
    const log = new RunLog(this.#store, this.#owner, runId);
    const [first, newest] = await Promise.all([log.first(), log.newestEntry()]);
    return first && newest && runRow(runId, first, newest, newest.id);
  }

  /** `changed` has, by session, the logs of its runs that have changed. */
  async #setSessions(changed: ReadonlyMap<string, LogInfo[]>, hasHistoryChanged: boolean): Promise<void> {
    // Callers with no identity have no list of sessions.
    if (this.#owner.userId === undefined) return;
    const sessions: { sessionId: string; old?: SessionRow; run?: RunRow }[] = [];
    for (const sessionId of changed.keys()) {
      const [run] = await this.tree.take<RunRow>(runsIn(sessionId), "descending", 1);
      sessions.push({ sessionId, run, old: await this.tree.get(sessionPrefix(sessionId)) });
    }
    const changes: Changes = new Map();
    await readEach(sessions, async ({ sessionId, old, run }) => {
      // The history adds nothing to a run that has just changed and is kept for ever.
      const histories = run && !run.expiresAt && !hasHistoryChanged ? [] : this.#histories;
      const stored = await readEach(histories, (history) => history.newest(sessionId));
      const turns = [...(run ? [{ ...run, id: run.runId }] : []), ...stored];
      const key = sessionPrefix(sessionId);
      if (old) changes.set(key, undefined).set(old.used, undefined);
      if (turns.length === 0) return;
      const newest =
        turns
          .map(({ id, at }) => sentKey(id, at))
          .sort()
          .at(-1) ?? "";
      const used = BY_USE + storageKey(newest, sessionId);
      // An earlier run that waited may have the latest event.
      const expiresAt = lastExpiry([
        ...turns,
        ...(changed.get(sessionId) ?? []),
        ...(run && old ? [old] : []),
      ]);
      const at = Math.max(...turns.map((turn) => turn.at));
      const row = {
        sessionId,
        used,
        at,
        expiresAt,
        revision: newId(),
        last: run ? undefined : stored[0]?.last,
      };
      changes.set(key, { ...row, key }).set(used, { ...row, key: used });
    });
    await this.tree.edit(changes);
  }
}
