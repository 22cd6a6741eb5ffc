import {
  abortError,
  isKeelsonError,
  KeelsonError,
  type LoggedEvent,
  type ProviderKeys,
  type RunContext,
  type Runnable,
  toErrorInfo,
} from "@keelson/contracts";
import { throwIfAborted } from "../turn/abortable.js";
import { withoutKeys } from "./redact.js";
import type { Entry, RunLog } from "./run-log.js";
import { isFinalEvent, type RunState } from "./run-state.js";
import { RunWriter } from "./run-writer.js";

// How long a stopped Runnable has to tidy up before its run is ended without it.
const STOP_GRACE_MS = 3000;
const QUIET_MS = 1000;

export type LiveContext = Pick<RunContext, "userId" | "keys" | "journal" | "priorMessages">;

export interface LiveRunOptions {
  worker: string;
  outageMs: number;
  onError(error: unknown): void;
}

/** A run that this process is executing. It does not depend on anyone listening. */
export class LiveRun {
  /** Resolves when this process has no more to write. It never rejects. */
  readonly done: Promise<void>;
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
      onBroken: (error): void => {
        this.#writeError = error;
        this.stop(new KeelsonError("interrupted", "The run's log can no longer be written."));
      },
    });
  }

  get state(): RunState {
    return this.#writer.state;
  }

  get isDone(): boolean {
    return this.#isDone;
  }

  /** Never rejects: a failure is the log's last event. */
  async execute(runnable: Runnable, context: LiveContext): Promise<void> {
    const { runId, sessionId, input } = this.state;
    const { signal } = this.#controller;
    try {
      for await (const event of runnable.stream(input, { ...context, runId, sessionId, signal })) {
        if (this.#ending) return;
        if (isFinalEvent(event) || event.type === "run.suspended") return await this.#end(event);
        const stored = this.#writer.add(event);
        if (stored) await stored;
        throwIfAborted(signal);
      }
      throw new KeelsonError("internal", `"${runnable.name}" ended without a run.completed event.`);
    } catch (error) {
      await this.#fail(signal.aborted ? abortError(signal) : error, context.keys);
    }
  }

  /** With an `aborted` reason the run ends as canceled, and with any other as failed. */
  stop(reason: KeelsonError): void {
    if (this.#ending || this.#controller.signal.aborted) return;
    this.#graceTimer = setTimeout(() => this.#fail(reason), STOP_GRACE_MS);
    this.#controller.abort(reason);
  }

  /** A run that is waiting writes nothing, so this is how it learns that another process has ended or deleted it. */
  async checkOwnership(): Promise<void> {
    if (this.#ending || Date.now() - this.state.updatedAt < QUIET_MS) return;
    const newest = await this.#log.newest();
    if (!newest || isFinalEvent(newest))
      this.stop(new KeelsonError("aborted", "The run was ended elsewhere."));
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

  async #fail(thrown: unknown, keys?: ProviderKeys): Promise<void> {
    if (this.#ending) return;
    if (this.#controller.signal.aborted && isKeelsonError(thrown, "aborted")) {
      return this.#end({ type: "run.canceled" });
    }
    const error = withoutKeys(thrown, keys);
    if (!this.#writeError) this.#options.onError(error);
    await this.#end({ type: "run.failed", error: toErrorInfo(error) });
  }

  async #end(event: Entry["event"]): Promise<void> {
    this.#ending = true;
    clearTimeout(this.#graceTimer);
    await this.#writer.add(event);
    // A conflict means that another process ended the run, and its word stands.
    if (this.#writeError && !isKeelsonError(this.#writeError, "conflict")) await this.#recordWriteError();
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
