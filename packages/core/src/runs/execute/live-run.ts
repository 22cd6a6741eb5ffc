import {
  abortError,
  isKeelsonError,
  type Journal,
  KeelsonError,
  type LoggedEvent,
  type ProviderKeys,
  type RunContext,
  type Runnable,
  throwIfAborted,
  toErrorInfo,
} from "@keelson/contracts";
import { streamOf } from "../../middleware/stream-of.js";
import { withoutKeys } from "../../turn/without-keys.js";
import type { Entry, RunLog } from "../log/run-log.js";
import { isFinalEvent, type RunState } from "../log/run-state.js";
import type { QueueEntry } from "../queue/queue-entry.js";
import { RunWriter } from "./run-writer.js";

// How long a stopped Runnable has to tidy up before its run is ended without it.
const STOP_GRACE_MS = 3000;
const QUIET_MS = 1000;

/** Why a durable run is stopped here, to go on in another process. */
export class HandOver extends KeelsonError {
  constructor() {
    super("interrupted", "The run is being handed over to another process.");
  }
}

export interface LiveRunOptions {
  worker: string;
  /** With one, another process can go on with the run. */
  entry: QueueEntry | undefined;
  outageMs: number;
  onError(error: unknown): void;
}

/** A run that this process is executing. It does not depend on anyone listening. */
export class LiveRun {
  /** Resolves when this process has no more to write. It never rejects. */
  readonly done: Promise<void>;
  /** Whether it found its log gone, as when its user is forgotten. It must then leave nothing behind. */
  isDeleted = false;
  readonly #log: RunLog;
  readonly #options: LiveRunOptions;
  readonly #controller = new AbortController();
  readonly #writer: RunWriter;
  readonly #listeners = new Set<() => void>();
  #latestBatch: readonly LoggedEvent[] = [];
  #markDone: () => void = () => {};
  #graceTimer: NodeJS.Timeout | undefined;
  #ending = false;
  #isDone = false;
  #isSettled = false;
  #writeError: unknown;

  constructor(log: RunLog, state: RunState, options: LiveRunOptions) {
    this.#log = log;
    this.#options = options;
    this.done = new Promise((resolve) => (this.#markDone = resolve));
    this.#writer = new RunWriter(log, state, {
      worker: options.worker,
      outageMs: options.outageMs,
      onStored: (events): void => {
        this.#latestBatch = events;
        this.#notify();
      },
      onBroken: (error, isDeleted): void => {
        this.#writeError = error;
        this.isDeleted ||= isDeleted;
        if (isDeleted) this.stop(new KeelsonError("aborted", "The run was deleted."));
        const isOutage = this.isDurable && isKeelsonError(error, "storage_unavailable");
        this.stop(
          isOutage
            ? new HandOver()
            : new KeelsonError("interrupted", "The run's log can no longer be written."),
        );
      },
    });
  }

  get state(): RunState {
    return this.#writer.state;
  }

  get isDone(): boolean {
    return this.#isDone;
  }

  get isDurable(): boolean {
    return this.#options.entry !== undefined;
  }

  /** Whether this process has stored the event with which the run ends, or waits for a person. */
  get isSettled(): boolean {
    return this.#isSettled;
  }

  /** Never rejects: a failure is the log's last event. */
  async execute(runnable: Runnable, context: RunContext & { journal: Journal }): Promise<void> {
    const { runId, sessionId, input } = this.state;
    const { signal } = this.#controller;
    const endsWith = async (error: unknown): Promise<boolean> =>
      this.isDurable ? this.#endsWith(error, context.keys) : !this.isDeleted;
    const journal = { ...context.journal, endsWith };
    try {
      await this.#options.entry?.waitForTurn(signal);
      const events = streamOf(runnable, input, { ...context, journal, runId, sessionId, signal });
      for await (const event of events) {
        if (this.#ending) return;
        if (isFinalEvent(event) || event.type === "run.suspended") return await this.#end(event);
        const stored = this.#writer.add(event);
        if (stored) await stored;
        throwIfAborted(signal);
      }
      throw new KeelsonError("internal", `"${runnable.name}" ended without a run.completed event.`);
    } catch (error) {
      await this.#fail(error, context.keys);
    }
  }

  /** With an `aborted` reason the run ends as canceled, with a HandOver it does not end, and with any other it fails. */
  stop(reason: KeelsonError): void {
    if (this.#ending || this.#controller.signal.aborted) return;
    this.#graceTimer = setTimeout(() => this.#fail(reason), STOP_GRACE_MS);
    this.#controller.abort(reason);
  }

  /** A run that is waiting writes nothing, so this is how it learns that another process has ended, deleted or taken it. */
  async checkOwnership(): Promise<void> {
    if (this.#ending || Date.now() - this.state.updatedAt < QUIET_MS) return;
    const newest = await this.#log.newestEntry();
    if (!newest || isFinalEvent(newest.event))
      this.stop(new KeelsonError("aborted", "The run was ended elsewhere."));
    else if (newest.id > this.state.lastEventId && newest.worker !== this.#options.worker)
      this.stop(new HandOver());
  }

  /** The events after `id`, if they are at hand. This spares the database a read for each reader who keeps up. */
  recentEvents(id: number): readonly LoggedEvent[] | undefined {
    if (id >= this.state.lastEventId) return [];
    return this.#latestBatch[0]?.id === id + 1 ? this.#latestBatch : undefined;
  }

  /** Resolves when there is an event after `id`, the run is done, or `signal` fires. */
  async changeAfter(id: number, signal: AbortSignal | undefined): Promise<void> {
    if (this.#isDone || this.state.lastEventId > id || signal?.aborted) return;
    await new Promise<void>((resolve) => {
      const wake = (): void => {
        this.#listeners.delete(wake);
        signal?.removeEventListener("abort", wake);
        resolve();
      };
      this.#listeners.add(wake);
      signal?.addEventListener("abort", wake);
    });
  }

  /** What `thrown` makes of the run: nothing if it is to go on, no error if it was canceled. */
  #endingOf(thrown: unknown, keys: ProviderKeys | undefined): { error?: unknown } | undefined {
    const { signal } = this.#controller;
    const cause = signal.aborted ? abortError(signal) : thrown;
    // A database that is down is no fault of the run's, so a durable one waits for it.
    if (cause instanceof HandOver || (this.isDurable && isKeelsonError(cause, "storage_unavailable")))
      return undefined;
    return signal.aborted && isKeelsonError(cause, "aborted") ? {} : { error: withoutKeys(cause, keys) };
  }

  /** The decision is stored first. A process that has lost the run thus cannot put half a turn where the whole belongs. */
  async #endsWith(thrown: unknown, keys: ProviderKeys | undefined): Promise<boolean> {
    const ending = this.#endingOf(thrown, keys);
    if (!ending || this.#ending) return this.#isSettled;
    await this.#writer.add({
      type: "run.ending",
      error: "error" in ending ? toErrorInfo(ending.error) : undefined,
    });
    if (!isKeelsonError(this.#writeError, "conflict"))
      return !isKeelsonError(this.#writeError, "storage_unavailable");
    const [next] = await this.#log.read(this.state.lastEventId, 1);
    // Canceled elsewhere. If this process was away then, later turns may have come, and this one is too late.
    return next !== undefined && isFinalEvent(next) && !this.#options.entry?.hasBeenAwaySince(next.at);
  }

  async #fail(thrown: unknown, keys?: ProviderKeys): Promise<void> {
    if (this.#ending) return;
    const ending = this.#endingOf(thrown, keys);
    if (!ending) return this.#end(undefined);
    if (!("error" in ending)) return this.#end({ type: "run.canceled" });
    if (!this.#writeError) this.#options.onError(ending.error);
    await this.#end({ type: "run.failed", error: toErrorInfo(ending.error) });
  }

  /** With no event, the run is left for another process. */
  async #end(event: Entry["event"] | undefined): Promise<void> {
    this.#ending = true;
    clearTimeout(this.#graceTimer);
    await (event ? this.#writer.add(event) : this.#writer.flush());
    const error = this.#writeError;
    this.#isSettled = event !== undefined && !error;
    // A conflict means that another process has ended or taken the run, and its word stands.
    const isLeft =
      isKeelsonError(error, "conflict") || (this.isDurable && isKeelsonError(error, "storage_unavailable"));
    if (error && !isLeft) await this.#recordWriteError();
    this.#isDone = true;
    this.#markDone();
    this.#notify();
  }

  async #recordWriteError(): Promise<void> {
    this.#options.onError(this.#writeError);
    const event = { type: "run.failed", error: toErrorInfo(this.#writeError) } as const;
    // If this fails too, the first reader to find the run unattended ends it.
    await this.#log.append([{ event, at: Date.now() }], this.state.lastEventId).catch(() => {});
  }

  #notify(): void {
    for (const wake of [...this.#listeners]) wake();
  }
}
