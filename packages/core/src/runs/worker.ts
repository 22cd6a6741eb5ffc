import {
  conflictError,
  KeelsonError,
  type LoggedEvent,
  type Runnable,
  type Storage,
} from "@keelson/contracts";
import { type LiveContext, LiveRun } from "./live-run.js";
import type { Entry, RunLog } from "./run-log.js";
import { applyEvent, initialState, type QueuedEvent, type RunState } from "./run-state.js";
import { WorkerPresence } from "./worker-presence.js";

export interface WorkerOptions {
  storage: Storage;
  maxInFlight: number;
  presenceTtlMs: number;
  outageMs: number;
  onError(error: unknown, run: { runId: string; name: string }): void;
}

/** The runs that this process is executing. */
export class Worker {
  readonly #options: WorkerOptions;
  readonly #presence: WorkerPresence;
  readonly #live = new Map<string, LiveRun>();
  /** By log key, from before a run's first event until after its last. */
  readonly #inFlight = new Map<string, Promise<unknown>>();
  #checking: Promise<void> | undefined;
  #closing = false;
  #stopReason: KeelsonError | undefined;

  constructor(options: WorkerOptions) {
    this.#options = options;
    this.#presence = new WorkerPresence(options.storage, options.presenceTtlMs);
  }

  live(log: RunLog): LiveRun | undefined {
    const run = this.#live.get(log.key);
    return run?.isDone ? undefined : run;
  }

  /** Whether the process `workerId` still answers for a run. */
  async attends(log: RunLog, workerId: string): Promise<boolean> {
    return workerId === this.#presence.id ? this.#inFlight.has(log.key) : this.#presence.isAlive(workerId);
  }

  checkOpen(): void {
    if (this.#closing)
      throw new KeelsonError("interrupted", "The server is shutting down. Try again shortly.");
  }

  /** Stores `entry` after `before`, or as a new run's first, and then leaves the run going. */
  async start(
    log: RunLog,
    entry: Omit<Entry, "at">,
    runnable: Runnable,
    context: LiveContext,
    before?: RunState,
  ): Promise<RunState> {
    // Another answer may be resuming it, or the part that was suspended may not have let go yet.
    if (this.#inFlight.has(log.key)) throw conflictError(log.runId);
    this.checkOpen();
    const { maxInFlight } = this.#options;
    if (this.#inFlight.size >= maxInFlight) {
      throw new KeelsonError(
        "overloaded",
        `The limit of ${maxInFlight} runs in flight is reached. Try again shortly.`,
      );
    }
    const accepted = this.#accept(log, entry, before);
    const finished = accepted.then(
      (run) => {
        if (this.#stopReason) run.stop(this.#stopReason);
        void run.execute(runnable, context);
        return run.done;
      },
      // The caller is told, through `accepted`.
      () => {},
    );
    this.#inFlight.set(
      log.key,
      finished.then(() => {
        this.#live.delete(log.key);
        this.#inFlight.delete(log.key);
      }),
    );
    return (await accepted).state;
  }

  async close(graceMs: number): Promise<void> {
    this.#closing = true;
    const timer = setTimeout(() => {
      this.#stopReason = new KeelsonError("interrupted", "The server shut down before the run finished.");
      for (const run of this.#live.values()) run.stop(this.#stopReason);
    }, graceMs);
    await Promise.all(this.#inFlight.values());
    clearTimeout(timer);
    this.#presence.stop();
  }

  async #accept(log: RunLog, entry: Omit<Entry, "at">, before: RunState | undefined): Promise<LiveRun> {
    await this.#presence.announce(
      () => this.#inFlight.size > 0,
      () => this.#checkOwnership(),
    );
    const worker = this.#presence.id;
    const [event] = await log.append([{ ...entry, at: Date.now(), worker }], before?.lastEventId ?? 0);
    const state = before ? applyEvent(before, event as LoggedEvent) : initialState(event as QueuedEvent);
    const run = new LiveRun(log, state, {
      worker,
      outageMs: this.#options.outageMs,
      onError: (error): void => this.#report(error, state),
    });
    this.#live.set(log.key, run);
    return run;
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

  #report(error: unknown, { runId, name }: RunState): void {
    // A faulty logger, which may be async, must neither stop the run nor crash the process.
    new Promise((resolve) => resolve(this.#options.onError(error, { runId, name }))).catch(() => {});
  }
}
