import {
  conflictError,
  KeelsonError,
  type ProviderKeys,
  type Runnable,
  type Storage,
} from "@keelson/contracts";
import { journalOf } from "./journal.js";
import { HandOver, LiveRun } from "./live-run.js";
import type { Place } from "./place.js";
import { type Entry, type RunLog, UNCLAIMED } from "./run-log.js";
import { advanceRun, type Past, type QueuedEvent, type RunState } from "./run-state.js";
import { WorkerPresence } from "./worker-presence.js";

export interface WorkerOptions {
  storage: Storage;
  maxInFlight: number;
  presenceTtlMs: number;
  outageMs: number;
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

/** Stores the opening entries in the name of `worker`, and resolves to the run's state after them. */
export async function openStint({ log, past, opening }: Assignment, worker: string): Promise<RunState> {
  const entries = opening.map((entry) => ({ ...entry, at: Date.now(), worker }));
  const events = entries.length > 0 ? await log.append(entries, past?.state.lastEventId ?? 0) : [];
  return events.reduce(advanceRun, past?.state) as RunState;
}

/** The runs that this process is executing. */
export class Worker {
  readonly #options: WorkerOptions;
  readonly #presence: WorkerPresence;
  readonly #live = new Map<string, LiveRun>();
  /** By log key, from before a run's first event until after its last. Each resolves to whether the run is settled. */
  readonly #inFlight = new Map<string, Promise<boolean>>();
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

  live(log: RunLog): LiveRun | undefined {
    const run = this.#live.get(log.key);
    return run?.isDone ? undefined : run;
  }

  /** For a run in flight here: resolves when this process lets go of it, to whether it has ended or waits for a person. */
  outcomeOf(log: RunLog): Promise<boolean> | undefined {
    return this.#inFlight.get(log.key);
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

  /** Stores the opening entries, and then leaves the run going. With a `place`, another process can take it over. */
  async start(assignment: Assignment, place?: Place): Promise<RunState> {
    const { log, runnable, keys, past, opening } = assignment;
    // Another answer may be resuming it, or the part that was suspended may not have let go yet.
    if (this.#inFlight.has(log.key)) throw conflictError(log.runId);
    this.checkOpen();
    const { maxInFlight } = this.#options;
    if (this.#inFlight.size >= maxInFlight && !assignment.isAccepted) {
      throw new KeelsonError(
        "overloaded",
        `The limit of ${maxInFlight} runs in flight is reached. Try again shortly.`,
      );
    }
    const events = [...(past?.events ?? []), ...opening.map(({ event }) => event)];
    const { priorMessages } = events[0] as QueuedEvent;
    const context = { userId: log.userId, keys, priorMessages, journal: journalOf(events) };
    const accepted = this.#accept(assignment, place);
    const isSettled = accepted.then(
      async (run) => {
        if (this.#isOutOfTime) stopForShutdown(run);
        void run.execute(runnable, context, place);
        await run.done;
        return run.isSettled;
      },
      // The caller is told, through `accepted`.
      () => false,
    );
    this.#inFlight.set(
      log.key,
      isSettled.then((settled) => this.#letGo(log, place, settled)),
    );
    return (await accepted).state;
  }

  async close(graceMs: number): Promise<void> {
    this.#closing = true;
    const timer = setTimeout(() => {
      this.#isOutOfTime = true;
      for (const run of this.#live.values()) stopForShutdown(run);
    }, graceMs);
    await Promise.all(this.#inFlight.values());
    await Promise.all(this.#leaving);
    clearTimeout(timer);
    await this.#presence.retire();
  }

  async #accept(assignment: Assignment, place: Place | undefined): Promise<LiveRun> {
    await this.#presence.announce(
      () => this.#inFlight.size > 0,
      () => this.#checkOwnership(),
    );
    const store = (): Promise<RunState> => openStint(assignment, this.id);
    const state = await (place ? place.enter(store) : store());
    const run = new LiveRun(assignment.log, state, {
      worker: this.id,
      isDurable: place !== undefined,
      outageMs: this.#options.outageMs,
      onError: (error): void => this.report(error, state),
    });
    this.#live.set(assignment.log.key, run);
    return run;
  }

  #letGo(log: RunLog, place: Place | undefined, isSettled: boolean): boolean {
    this.#live.delete(log.key);
    this.#inFlight.delete(log.key);
    const left = place?.leave(isSettled).then(() => void this.#leaving.delete(left as Promise<void>));
    if (left) this.#leaving.add(left);
    return isSettled;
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

  report(error: unknown, { runId, name }: Pick<RunState, "runId" | "name">): void {
    // A faulty logger, which may be async, must neither stop the run nor crash the process.
    new Promise((resolve) => resolve(this.#options.onError(error, { runId, name }))).catch(() => {});
  }
}

function stopForShutdown(run: LiveRun): void {
  run.stop(
    run.isDurable
      ? new HandOver()
      : new KeelsonError("interrupted", "The server shut down before the run finished."),
  );
}
