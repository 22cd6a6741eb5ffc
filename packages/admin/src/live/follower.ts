import { isKeelsonError, type KeelsonError, type Runnable } from "@keelson/contracts";
import type { Agent } from "@keelson/core";
import type { Change, ConfigStore } from "../config-store.js";
import { type Definition, keyOf } from "../kinds.js";
import type { Settings } from "../settings.js";
import { Assembly, type Definitions, nameOfKey } from "./assembly.js";
import { isStored } from "./ownership.js";

/** One name's past. A deleted one keeps it, so that its versions go on. */
export interface History {
  latest: Change;
  createdAt: string;
  /** The log position of each version, from version 1. */
  positions: number[];
}

/** The log up to `newest`, and what it comes to in this process. */
export interface Snapshot {
  newest: Change | undefined;
  histories: ReadonlyMap<string, History>;
  definitions: Definitions;
  assembly: Assembly;
}

export type HistoryListener = (history: History, snapshot: Snapshot) => void;

/** Keeps the registry in step with the log of changes. */
export class Follower {
  readonly listeners = new Set<HistoryListener>();
  readonly #store: ConfigStore;
  readonly #settings: Settings;
  /** Replaced entities, which a run in flight may still be using. */
  #retired: WeakRef<Runnable>[] = [];
  #snapshot: Snapshot | undefined;
  #running: Promise<unknown> = Promise.resolve();
  #queued: Promise<Snapshot> | undefined;
  #mustRebuild = false;
  #timer: NodeJS.Timeout | undefined;
  #isClosed = false;

  constructor(store: ConfigStore, settings: Settings) {
    this.#store = store;
    this.#settings = settings;
  }

  /** Callers share a read that has not begun. One that has might miss a change that they know of. */
  refresh({ rebuild = false } = {}): Promise<Snapshot> {
    this.#mustRebuild ||= rebuild;
    if (!this.#timer) this.#poll(false);
    if (this.#queued) return this.#queued;
    const queued = this.#running.then(() => {
      this.#queued = undefined;
      return this.#catchUp();
    });
    this.#queued = queued;
    this.#running = queued.catch(() => {});
    return queued;
  }

  /** Stops polling, and waits for the memory work of entities that are no longer in the registry. */
  async close(): Promise<void> {
    this.#isClosed = true;
    clearTimeout(this.#timer);
    await this.#running;
    await Promise.all(this.#retired.map((held) => (held.deref() as Agent | undefined)?.memory?.drain()));
  }

  #poll(wasFailing: boolean): void {
    if (this.#isClosed) return;
    this.#timer = setTimeout(() => {
      this.refresh().then(
        () => this.#poll(false),
        (error: unknown) => {
          this.#poll(true);
          if (!wasFailing && !this.#isClosed) this.#settings.onError(error);
        },
      );
    }, this.#settings.pollMs).unref();
  }

  async #catchUp(): Promise<Snapshot> {
    const before = this.#snapshot;
    const rebuild = this.#mustRebuild;
    this.#mustRebuild = false;
    const last = await this.#store.newest();
    if (before && last?.id === before.newest?.id && !rebuild) return before;

    // A database that was emptied or restored from a backup has another log under the same key.
    const isSameLog =
      !before?.newest || (await this.#store.at(before.newest.position))?.id === before.newest.id;
    const base = isSameLog ? before : undefined;
    const histories = new Map(base?.histories);
    const news: History[] = [];
    let newest = base?.newest;
    for await (const change of this.#store.changes(newest?.position)) {
      const history = extended(histories.get(keyOf(change)), change);
      histories.set(keyOf(change), history);
      if (base) news.push(history);
      newest = change;
    }

    const definitions = await this.#open(histories, base);
    const assembly = await new Assembly(definitions, this.#settings).build(before?.assembly);
    const snapshot = { newest, histories, definitions, assembly };
    this.#snapshot = snapshot;
    this.#install(snapshot, before?.assembly);
    this.#announce(news, snapshot, before?.assembly);
    return snapshot;
  }

  async #open(histories: Snapshot["histories"], base: Snapshot | undefined): Promise<Definitions> {
    const definitions = new Map<string, Definition | KeelsonError>();
    for (const [key, { latest }] of histories) {
      if (latest.action === "deleted") continue;
      const known = base?.histories.get(key)?.latest === latest ? base.definitions.get(key) : undefined;
      definitions.set(
        key,
        known && !isKeelsonError(known) ? known : await this.#store.open(latest).catch(asProblem),
      );
    }
    return definitions;
  }

  /** In one tick, so that no request sees half of a change. */
  #install({ histories, definitions, assembly }: Snapshot, before: Assembly | undefined): void {
    const { registry } = this.#settings;
    this.#retired = this.#retired.filter((held) => held.deref());
    for (const [key, { value }] of before?.runnables ?? []) {
      if (assembly.runnables.get(key)?.value === value) continue;
      this.#retired.push(new WeakRef(value));
      const listed = registry.get(value.kind, value.name);
      const isGone = definitions.has(key) ? listed === value : listed && isStored(listed);
      if (isGone && !assembly.runnables.has(key)) registry.remove(value.kind, value.name);
    }
    for (const key of histories.keys()) {
      const runnable = assembly.runnables.get(key)?.value;
      const listed = runnable && registry.get(runnable.kind, runnable.name);
      if (runnable && (!listed || isStored(listed))) registry.replace(runnable);
    }
  }

  #announce(news: readonly History[], snapshot: Snapshot, before: Assembly | undefined): void {
    const tell = (listener: () => void): void => {
      try {
        listener();
      } catch (error) {
        this.#settings.onError(error);
      }
    };
    for (const [key, { message }] of snapshot.assembly.problems) {
      if (before?.problems.get(key)?.message !== message)
        tell(() => this.#settings.onProblem({ ...nameOfKey(key), message }));
    }
    for (const history of news)
      for (const listener of this.listeners) tell(() => listener(history, snapshot));
  }
}

export function extended(history: History | undefined, change: Change): History {
  const positions = history?.positions ?? [];
  positions[change.version - 1] = change.position;
  const createdAt = change.action === "created" || !history ? change.at : history.createdAt;
  return { latest: change, createdAt, positions };
}

/** An outage is no fault of the blueprint's, and must not take it out of service. */
function asProblem(error: unknown): KeelsonError {
  if (isKeelsonError(error) && error.code !== "storage_unavailable") return error;
  throw error;
}
