import { setTimeout as sleep } from "node:timers/promises";
import {
  checkFormat,
  isKeelsonError,
  type OwnerScope,
  RUN_INDEX,
  RUNS,
  type StoredRecord,
} from "@keelson/contracts";
import { mutexOf, type StoredSessions } from "@keelson/memory";
import { ignoring } from "../../ignoring.js";
import type { Registry } from "../../registry.js";
import { storedSessionsOf } from "../../sessions/histories.js";
import type { RunStore } from "../log/run-log.js";
import { BATCH, IndexUpdate, type Progress } from "./index-update.js";
import { type Note, Notes } from "./notes.js";
import { ALL_RUNS, type RunRow } from "./rows.js";
import { expiryAt, lastExpiry, startingWith, Tree, type TreeNode } from "./tree.js";

type Head = { v: number; root: TreeNode; progress: Progress };

/** Whose index is meant. With `registry`, its sessions must be complete, and those of these Runnables' histories count. */
export interface IndexScope {
  owner: OwnerScope;
  registry?: Registry;
}

const FORMAT = 1;
const NOTES_AN_UPDATE = 50;
const MAX_WRITTEN = 2000;
const EMPTY_TTL_MS = 3_600_000;
// A full check costs in proportion to an owner's history, so it is due less often in the same proportion.
const CHECK_MS = { least: 10_000, forEachRun: 100, most: 3_600_000 };

/**
 * Each owner's runs and sessions, in order and counted. It is derived from the logs: a run only leaves a note, and the
 * index catches up before it is read, and in the background once enough notes have gathered.
 */
export class RunIndex {
  readonly #store: RunStore;
  readonly #registry: Registry;
  readonly #notes: Notes;
  /** By log key, how the runs that this process wrote lately stand, which spares an update their reads. */
  readonly #written = new Map<string, RunRow>();
  readonly #background = new Map<string, Promise<unknown>>();
  #isClosed = false;

  constructor(store: RunStore, registry: Registry) {
    this.#store = store;
    this.#registry = registry;
    this.#notes = new Notes(store.storage, store.retentionMs);
  }

  /** Must be stored before the event that makes a run, or that changes one which waits. */
  async note(owner: OwnerScope, runId: string, from: number): Promise<void> {
    const position = await this.#notes.add(owner, { runId, from, at: Date.now() });
    if (position % NOTES_AN_UPDATE === 0)
      this.inBackground(RUN_INDEX.key(owner), () => this.#catchUp({ owner }));
  }

  /** For a note whose event could not be stored. If its user has been forgotten, it would be the only trace of them. */
  async withdrawNote(owner: OwnerScope): Promise<void> {
    if (!(await this.#hasAny(owner, []))) await this.#notes.drop(owner);
  }

  remember(logKey: string, row: RunRow): void {
    if (this.#written.size >= MAX_WRITTEN) this.#written.clear();
    this.#written.set(logKey, row);
  }

  lastWritten(logKey: string): RunRow | undefined {
    return this.#written.get(logKey);
  }

  /** Runs `query`, perhaps more than once, on a tree that has every run which was stored before this call. */
  async read<Result>(scope: IndexScope, query: (tree: Tree) => Promise<Result>): Promise<Result> {
    return (await this.#catchUp(scope, async ({ tree, progress }) => {
      const age = Date.now() - progress.checkedAt;
      const runs =
        age > CHECK_MS.least && "branches" in tree.root && (await tree.count(startingWith(ALL_RUNS)));
      if (runs !== false && age > Math.min(runs * CHECK_MS.forEachRun, CHECK_MS.most))
        this.inBackground(`${RUN_INDEX.key(scope.owner)}check`, () => this.#checkAll(scope));
      return query(tree);
    })) as Result;
  }

  /** For runs and sessions that were deleted, or that a reader found to differ from their rows. */
  async correct(
    scope: IndexScope,
    runIds: readonly string[],
    sessionIds: readonly string[] = [],
  ): Promise<void> {
    await this.#update(scope, async (update) => {
      await update.checkRuns(runIds);
      await update.checkSessions(sessionIds);
    });
  }

  /** One at a time for each key. Whatever it fails to do, a later read or run does. */
  inBackground(key: string, work: () => Promise<unknown>): void {
    if (this.#isClosed || this.#background.has(key)) return;
    const done = (): boolean => this.#background.delete(key);
    this.#background.set(key, work().then(done, done));
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    await Promise.all(this.#background.values());
  }

  /** Commits a batch at a time, so that other processes share the work on old data and a crash loses little. */
  async #catchUp<Result>(
    scope: IndexScope,
    query?: (update: IndexUpdate) => Promise<Result>,
  ): Promise<Result | undefined> {
    while (query || !this.#isClosed) {
      const answer = await this.#update(scope, async (update, notes) => {
        const { tree, progress } = update;
        const isNew = tree.top.length === 0;
        // One that fits its root is compared with everything each time, for no more calls.
        const isSmall = "rows" in tree.root;
        if (isSmall) progress.runsAfter = "";
        if (!(await update.listNewRuns())) return undefined;
        const noted = notes.splice(0);
        await update.followNotes(noted, query ? Infinity : 2 * NOTES_AN_UPDATE);
        await update.followHistories();
        const isListingDue = scope.registry ? isSmall || progress.sessionsAfter !== undefined : isNew;
        if (isListingDue && !(await update.listHistories())) return undefined;
        return noted.length < BATCH ? { result: await query?.(update) } : undefined;
      });
      if (answer) return answer.result;
      // An embedded database never yields, so a long history would hold up everyone else.
      await sleep(0);
    }
    return undefined;
  }

  /** Finds what came with no note: an earlier release's answer to a waiting run, or a session of a plain history. */
  async #checkAll({ owner, registry = this.#registry }: IndexScope): Promise<void> {
    const scope = { owner, registry };
    await this.#update(scope, async ({ tree, progress }) => {
      progress.checkedAt = Date.now();
      await tree.findStrays();
    });
    for (let after: string | undefined = ""; after !== undefined && !this.#isClosed; await sleep(0)) {
      const from: string = after;
      after = await this.#update(scope, async (update) => {
        const next = (await update.listRuns(from))[BATCH - 1];
        if (next === undefined) update.progress.sessionsAfter ??= "";
        return next;
      });
    }
    await this.#catchUp(scope);
  }

  /**
   * Commits what `work` does, or has it start again if the head has changed. The logs are read after the head, and
   * `forget` erases them before it, so nothing of a forgotten user can be committed. `work` takes the notes that it follows.
   */
  #update<Result>(
    { owner, registry = this.#registry }: IndexScope,
    work: (update: IndexUpdate, notes: Note[]) => Promise<Result>,
  ): Promise<Result> {
    const { storage } = this.#store;
    const key = RUN_INDEX.key(owner);
    const histories = storedSessionsOf(registry, storage, owner);
    return mutexOf(storage).run(key, async () => {
      for (let conflicts = 0; ; await sleep(Math.random() * Math.min(2 ** conflicts++, 100))) {
        // Before the head, since a process trims them once it has committed a head that covers them.
        const notes = await this.#notes.read(owner, BATCH);
        const [first, last] = [notes[0], notes.at(-1)];
        const record = (await storage.get(key)) ?? (await this.#begin(owner, histories));
        const head = checkFormat<Head>(record?.value ?? emptyHead(), FORMAT, "An index of runs");
        const before = JSON.stringify(head.progress);
        const { root, progress } = head;
        const tree = new Tree(storage, owner, root);
        try {
          const result = await work(
            new IndexUpdate(this.#store, owner, histories, { tree, progress }),
            notes,
          );
          const isEmpty = tree.top.length === 0;
          const isSame = !isEmpty && tree.root === root && JSON.stringify(progress) === before;
          if (record ? !isSame && !(await this.#commit(record, tree, progress)) : !isEmpty) continue;
          // With no head, the next update lists every run, and so needs no note.
          if (last && isEmpty) await this.#notes.drop(owner);
          else if (last && last !== first && notes.length === 0) await this.#notes.trim(owner, last.position);
          return result;
        } catch (error) {
          if (!isKeelsonError(error, "conflict") || !tree.isBroken) throw error;
          // If the head is still the same, the node is lost and not replaced, and the index is built again.
          await storage.delete(key, { ifVersion: record?.version });
        }
      }
    });
  }

  /** An empty head, for `forget` to delete if it comes during the first update. None for an owner who has nothing. */
  async #begin(owner: OwnerScope, histories: readonly StoredSessions[]): Promise<StoredRecord | undefined> {
    if (!(await this.#hasAny(owner, histories))) return undefined;
    const [key, value] = [RUN_INDEX.key(owner), emptyHead()];
    const options = { ifVersion: null, ttlMs: EMPTY_TTL_MS };
    const version = await this.#store.storage.put(key, value, options).catch(ignoring("conflict"));
    return version === undefined ? this.#store.storage.get(key) : { key, value, version };
  }

  #commit({ key, version: ifVersion }: StoredRecord, tree: Tree, progress: Progress): Promise<boolean> {
    const { storage } = this.#store;
    return tree.commit(async () => {
      const { top, root } = tree;
      if (top.length === 0) return storage.delete(key, { ifVersion });
      const options = { ...expiryAt(lastExpiry(top)), ifVersion };
      const version = await storage
        .put(key, { v: FORMAT, root, progress }, options)
        .catch(ignoring("conflict"));
      return version !== undefined;
    });
  }

  async #hasAny(owner: OwnerScope, histories: readonly StoredSessions[]): Promise<boolean> {
    const found = await Promise.all([
      this.#store.storage.listLogs(RUNS.key(owner), { limit: 1 }),
      ...histories.map((history) => history.list({ limit: 1 })),
    ]);
    return found.flat().length > 0;
  }
}

function emptyHead(): Head {
  const progress = { runsAfter: "", sessionsAfter: "", feeds: [], pending: [], checkedAt: Date.now() };
  return { v: FORMAT, root: { rows: [] }, progress };
}
