import { KeelsonError, ownerOf, type SessionRef, sumUsage, type Usage } from "@keelson/contracts";
import { guarded, warn } from "../history/report.js";

export type MemoryTask = "extraction" | "summary" | "embedding";

export interface MemoryListeners {
  /** Hears of the tokens that memory spends. They are not part of any run's usage. */
  onUsage?(usage: Usage, about: { task: MemoryTask } & Partial<SessionRef>): void;
  /** Hears of a failure that no caller was waiting for, or that one could do without. By default it is a warning. */
  onError?(error: unknown, about: { task: MemoryTask | "recall" } & Partial<SessionRef>): void;
}

const MAX_RUNNING = 8;
const MAX_WAITING = 1000;
// So that one user cannot take every slot.
const MAX_IN_LANE = 100;

type About<Task> = { task: Task } & Partial<SessionRef>;

/** Without whatever else the caller's options held, such as its keys. */
function forListener<Task>(about: About<Task>): About<Task> {
  return { task: about.task, ...ownerOf(about), sessionId: about.sessionId };
}

const noResult = (): void => {};

/** Work that no run waits for, and the account of what it cost and where it failed. */
export class Background {
  #usage = sumUsage();
  readonly #listeners: MemoryListeners;
  /** By lane, the last job. A lane's jobs run in order, so that a later fact can supersede an earlier one. */
  readonly #lanes = new Map<unknown, { last: Promise<void>; jobs: number }>();
  readonly #waitingForSlot: (() => void)[] = [];
  #running = 0;
  #jobs = 0;

  constructor(listeners: MemoryListeners) {
    this.#listeners = listeners;
  }

  get usage(): Usage {
    return { ...this.#usage };
  }

  start(about: About<MemoryTask>, job: () => Promise<void>): void {
    const key = JSON.stringify([about.task, about.orgId, about.userId ?? [about.sessionId]]);
    const lane = this.#lanes.get(key) ?? { last: Promise.resolve(), jobs: 0 };
    if (this.#jobs >= MAX_RUNNING + MAX_WAITING || lane.jobs >= MAX_IN_LANE) {
      this.failed(
        new KeelsonError("overloaded", "Too many jobs are waiting, so this one was dropped."),
        about,
      );
      return;
    }
    this.#jobs++;
    lane.jobs++;
    lane.last = lane.last
      .then(() => this.#inSlot(job))
      .catch((error: unknown) => this.failed(error, about))
      .then(() => {
        this.#jobs--;
        if (--lane.jobs === 0) this.#lanes.delete(key);
      });
    this.#lanes.set(key, lane);
  }

  /** Has `drain` wait for work that something else has scheduled. */
  track<Result>(work: Promise<Result>): Promise<Result> {
    const last = work.then(noResult, noResult).then(() => void this.#lanes.delete(work));
    this.#lanes.set(work, { last, jobs: 1 });
    return work;
  }

  async drain(): Promise<void> {
    while (this.#lanes.size > 0) await Promise.all([...this.#lanes.values()].map(({ last }) => last));
  }

  spent(usage: Usage | undefined, about: About<MemoryTask>): void {
    if (!usage?.totalTokens) return;
    this.#usage = sumUsage(this.#usage, usage);
    guarded(() => this.#listeners.onUsage?.(usage, forListener(about)));
  }

  failed(error: unknown, about: About<MemoryTask | "recall">): void {
    const { onError } = this.#listeners;
    if (onError) guarded(() => onError(error, forListener(about)));
    else warn(`Memory ${about.task} failed`, error);
  }

  async #inSlot(job: () => Promise<void>): Promise<void> {
    if (this.#running < MAX_RUNNING) this.#running++;
    else await new Promise<void>((resolve) => this.#waitingForSlot.push(resolve));
    try {
      await job();
    } finally {
      const next = this.#waitingForSlot.shift();
      if (next) next();
      else this.#running--;
    }
  }
}
