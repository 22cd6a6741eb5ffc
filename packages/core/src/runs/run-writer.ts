import { setTimeout as sleep } from "node:timers/promises";
import { isKeelsonError, type LoggedEvent } from "@keelson/contracts";
import type { Entry, RunLog } from "./run-log.js";
import { applyEvent, type RunState } from "./run-state.js";

const BATCH_MS = 40;
const RETRY_MS = 250;

export interface RunWriterOptions {
  /** How long a write waits for a database that is down. */
  outageMs: number;
  onStored(events: readonly LoggedEvent[]): void;
  /** Called once, if a write fails for good. */
  onBroken(error: unknown): void;
}

/** Writes a run's events in order. Deltas are merged into batches, and readers see only what is stored. */
export class RunWriter {
  state: RunState;
  readonly #log: RunLog;
  readonly #options: RunWriterOptions;
  #pending: Entry[] = [];
  #writes: Promise<void> = Promise.resolve();
  #timer: NodeJS.Timeout | undefined;
  #textHasBegun = false;
  #broken = false;

  constructor(log: RunLog, state: RunState, options: RunWriterOptions) {
    this.#log = log;
    this.state = state;
    this.#options = options;
  }

  /** Returns a promise when the run must not go on before the event is stored. It never rejects. */
  add(event: Entry["event"]): Promise<void> | undefined {
    if (event.type === "text.delta" || event.type === "reasoning.delta") {
      const previous = this.#pending.at(-1)?.event;
      if (previous?.type === event.type) previous.text += event.text;
      else this.#pending.push({ event: { ...event }, at: Date.now() });
      // The first words go out at once, since that delay is the one that people notice.
      if (this.#textHasBegun) this.#flushSoon();
      else void this.#flush();
      this.#textHasBegun = true;
      return undefined;
    }

    this.#pending.push({ event, at: Date.now() });
    if (event.type !== "run.started" && event.type !== "step.started") return this.#flush();
    this.#textHasBegun = false;
    this.#flushSoon();
    return undefined;
  }

  #flushSoon(): void {
    this.#timer ??= setTimeout(() => this.#flush(), BATCH_MS);
  }

  #flush(): Promise<void> {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    this.#writes = this.#writes.then(() => this.#writePending());
    return this.#writes;
  }

  async #writePending(): Promise<void> {
    const batch = this.#pending;
    this.#pending = [];
    if (batch.length === 0 || this.#broken) return;
    try {
      const events = await this.#append(batch);
      this.state = events.reduce(applyEvent, this.state);
      this.#options.onStored(events);
    } catch (error) {
      this.#broken = true;
      this.#options.onBroken(error);
    }
  }

  async #append(batch: readonly Entry[]): Promise<LoggedEvent[]> {
    const deadline = Date.now() + this.#options.outageMs;
    for (;;) {
      try {
        return await this.#log.append(batch, this.state.lastEventId);
      } catch (error) {
        if (!isKeelsonError(error, "storage_unavailable") || Date.now() >= deadline) throw error;
        await sleep(RETRY_MS);
      }
    }
  }
}
