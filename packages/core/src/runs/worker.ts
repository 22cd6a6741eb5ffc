import { KeelsonError, type RunContext, type Runnable, type Storage } from "@keelson/contracts";
import { LiveRun } from "./live-run.js";
import type { Entry, RunLog } from "./run-log.js";
import { initialState, type QueuedEvent, type RunState } from "./run-state.js";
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

  /** Whether any process still answers for a run that `workerId` started. */
  async attends(log: RunLog, workerId: string | undefined): Promise<boolean> {
    if (workerId !== this.#presence.id) return workerId !== undefined && this.#presence.isAlive(workerId);
    return this.#inFlight.has(log.key);
  }

  checkOpen(): void {
    if (this.#closing)
      throw new KeelsonError("interrupted", "The server is shutting down. Try again shortly.");
  }

  /** Resolves once the run is stored, and leaves it running. */
  async start(
    log: RunLog,
    queued: Entry["event"],
    runnable: Runnable,
    context: Pick<RunContext, "userId" | "keys">,
  ): Promise<RunState> {
    this.checkOpen();
    const { maxInFlight } = this.#options;
    if (this.#inFlight.size >= maxInFlight) {
      throw new KeelsonError(
        "overloaded",
        `The limit of ${maxInFlight} runs in flight is reached. Try again shortly.`,
      );
    }
    const accepted = this.#accept(log, queued);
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

  async #accept(log: RunLog, queued: Entry["event"]): Promise<LiveRun> {
    await this.#presence.announce(
      () => this.#inFlight.size > 0,
      () => this.#checkOwnership(),
    );
    const [first] = await log.append([{ event: queued, at: Date.now(), worker: this.#presence.id }], 0);
    const state = initialState(first as QueuedEvent);
    const run = new LiveRun(log, state, {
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
    try {
      this.#options.onError(error, { runId, name });
    } catch {
      // A faulty logger must not keep the run from reaching its final state.
    }
  }
}
