import {
  conflictError,
  isFinalStatus,
  KeelsonError,
  type Middleware,
  type ProviderKeys,
  type Runnable,
  type Storage,
} from "@keelson/contracts";
import { dropUnusedFeed } from "@keelson/memory";
import { INPUT } from "../../middleware/input.js";
import { journalOf } from "../log/journal.js";
import { type Entry, type RunLog, UNCLAIMED } from "../log/run-log.js";
import type { Past, QueuedEvent, RunState } from "../log/run-state.js";
import type { QueueEntry } from "../queue/queue-entry.js";
import { HandOver, LiveRun } from "./live-run.js";
import { WorkerPresence } from "./worker-presence.js";

export interface WorkerOptions {
  storage: Storage;
  maxInFlight: number;
  presenceTtlMs: number;
  outageMs: number;
  middleware: readonly Middleware[];
  onEnded(log: RunLog): void;
  onError(error: unknown, run: { runId: string; name: string }): void;
}

/** A run to start, or to go on with. */
export interface Assignment {
  log: RunLog;
  runnable: Runnable;
  keys: ProviderKeys | undefined;
  /** Absent for a new run. */
  past?: Past;
  /** No caller waits to hear whether there is room, and the runs in flight may be waiting for this one. */
  isAccepted?: boolean;
  /** What to store first. With nothing, the Runnable's first event decides whose run it is. */
  opening: readonly Omit<Entry, "at" | "worker">[];
}

/** The runs that this process is executing. */
export class Worker {
  readonly #options: WorkerOptions;
  readonly #presence: WorkerPresence;
  readonly #live = new Map<string, LiveRun>();
  /** By log key, from before a run's first event until after its last. */
  readonly #inFlight = new Map<string, { outcome: Promise<boolean>; settle(isSettled: boolean): void }>();
  readonly #leaving = new Set<Promise<void>>();
  #checking: Promise<void> | undefined;
  #closing = false;
  #isOutOfTime = false;

  constructor(options: WorkerOptions) {
    this.#options = options;
    this.#presence = new WorkerPresence(options.storage, options.presenceTtlMs);
  }

  get id(): string {
    return this.#presence.id;
  }

  /** Whether it is closing, and has let go of its last run. */
  get isClosed(): boolean {
    return this.#closing && this.#inFlight.size === 0;
  }

  get size(): number {
    return this.#inFlight.size;
  }

  /** Counts a run as in flight until `release`, or throws if there is no room for it. */
  reserve({ log, isAccepted }: Assignment): void {
    // Another answer may be resuming it, or the attempt that was suspended may not have let go yet.
    if (this.#inFlight.has(log.key)) throw conflictError(log.runId);
    this.checkOpen();
    const { maxInFlight } = this.#options;
    if (this.#inFlight.size >= maxInFlight && !isAccepted) {
      throw new KeelsonError(
        "overloaded",
        `The limit of ${maxInFlight} runs in flight is reached. Try again shortly.`,
      );
    }
    let settle = (_isSettled: boolean): void => {};
    const outcome = new Promise<boolean>((resolve) => (settle = resolve));
    this.#inFlight.set(log.key, { outcome, settle });
  }

  /** Resolves once other processes can tell that this one is alive. */
  announce(): Promise<void> {
    return this.#presence.announce(
      () => this.#inFlight.size > 0,
      () => this.#checkOwnership(),
    );
  }

  /** Executes a run that is reserved and stored, and then releases it. It never rejects. */
  async execute(assignment: Assignment, state: RunState, entry: QueueEntry | undefined): Promise<void> {
    const { log, runnable, keys, past, opening } = assignment;
    const { outageMs, middleware, onEnded } = this.#options;
    const first = past?.first ?? (opening[0] as Entry);
    const { priorMessages } = first.event as QueuedEvent;
    const events: Entry["event"][] = [...(past?.events ?? []), ...opening.map(({ event }) => event)];
    // The input went through middleware as the run was accepted, and must not do so again.
    if (runnable.middleware || first.answer !== undefined)
      events.unshift({ type: "middleware.decided", path: INPUT, value: { answer: first.answer } });
    const journal = journalOf(events);
    const onError = (error: unknown): void => this.report(error, state);
    const run = new LiveRun(log, state, { worker: this.id, entry, outageMs, onError });
    this.#live.set(log.key, run);
    if (this.#isOutOfTime) stopForShutdown(run);

    const context = { ...log.owner, ...first.caller, keys, priorMessages, middleware, journal };
    void run.execute(runnable, context);
    await run.done;
    if (run.isDeleted) await dropUnusedFeed(this.#options.storage, log.owner).catch(onError);
    if (run.isDeleted || isFinalStatus(run.state.status)) onEnded(log);
    this.release(log, entry, run.isSettled || run.isDeleted);
  }

  /** `isSettled` says that the run has ended or waits for a person, and so needs no process. */
  release(log: RunLog, entry: QueueEntry | undefined, isSettled: boolean): void {
    this.#inFlight.get(log.key)?.settle(isSettled);
    this.#inFlight.delete(log.key);
    this.#live.delete(log.key);
    const left = entry?.dequeue(isSettled).then(() => void this.#leaving.delete(left as Promise<void>));
    if (left) this.#leaving.add(left);
  }

  live(log: RunLog): LiveRun | undefined {
    const run = this.#live.get(log.key);
    return run?.isDone ? undefined : run;
  }

  /** For a run in flight here: resolves when it is released, to whether it is settled. */
  outcomeOf(log: RunLog): Promise<boolean> | undefined {
    return this.#inFlight.get(log.key)?.outcome;
  }

  /** Whether the process `workerId` still answers for a run. */
  async attends(log: RunLog, workerId: string): Promise<boolean> {
    if (workerId === UNCLAIMED) return false;
    return workerId === this.id ? this.#inFlight.has(log.key) : this.#presence.isAlive(workerId);
  }

  checkOpen(): void {
    if (this.#closing)
      throw new KeelsonError("interrupted", "The server is shutting down. Try again shortly.");
  }

  async close(graceMs: number): Promise<void> {
    this.#closing = true;
    const timer = setTimeout(() => {
      this.#isOutOfTime = true;
      for (const run of this.#live.values()) stopForShutdown(run);
    }, graceMs);
    await Promise.all([...this.#inFlight.values()].map(({ outcome }) => outcome));
    await Promise.all(this.#leaving);
    clearTimeout(timer);
    await this.#presence.retire();
  }

  report(error: unknown, { runId, name }: Pick<RunState, "runId" | "name">): void {
    // A faulty logger, which may be async, must neither stop the run nor crash the process.
    new Promise((resolve) => resolve(this.#options.onError(error, { runId, name }))).catch(() => {});
  }

  /** One run at a time, so that thousands of quiet ones do not flood the database. */
  #checkOwnership(): void {
    const check = async (): Promise<void> => {
      for (const run of [...this.#live.values()]) await run.checkOwnership();
    };
    // A check that fails is made again at the next beat.
    this.#checking ??= check()
      .catch(() => {})
      .finally(() => (this.#checking = undefined));
  }
}

function stopForShutdown(run: LiveRun): void {
  run.stop(
    run.isDurable
      ? new HandOver()
      : new KeelsonError("interrupted", "The server shut down before the run finished."),
  );
}
