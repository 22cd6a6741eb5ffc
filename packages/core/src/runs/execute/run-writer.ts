import { isKeelsonError, type LoggedEvent } from "@keelson/contracts";
import { throughOutage } from "../../outage.js";
import { deltaOf } from "../log/journal.js";
import type { Entry, RunLog } from "../log/run-log.js";
import { applyEvent, type RunState } from "../log/run-state.js";

const BATCH_MS = 40;

export interface RunWriterOptions {
  /** The id of this process. */
  worker: string;
  /** How long a write waits for a database that is down. */
  outageMs: number;
  onStored(events: readonly LoggedEvent[]): void;
  /** Called once, if a write fails for good. */
  onBroken(error: unknown, isDeleted: boolean): void;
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
    if (deltaOf(event)) {
      this.#addDelta(event);
      // The first words go out at once, since that delay is the one that people notice.
      if (this.#textHasBegun) this.#flushSoon();
      else void this.flush();
      this.#textHasBegun = true;
      return undefined;
    }

    this.#pending.push({
      event,
      at: Date.now(),
      worker: event.type === "run.suspended" ? undefined : this.#options.worker,
    });
    const { type } = event.type === "child.event" ? event.event : event;
    // It is stored with the next event, which comes before any effect.
    if (type === "middleware.decided") return void this.#flushSoon();
    const mayWait = type === "step.started" || (type === "run.started" && event.type === "child.event");
    if (!mayWait) return this.flush();
    this.#textHasBegun = false;
    this.#flushSoon();
    return undefined;
  }

  /** Children that write at once interleave, so a delta joins the latest entry of its own writer. */
  #addDelta(event: Entry["event"]): void {
    const delta = deltaOf(event);
    const latest = this.#pending.findLast((entry) => writerOf(entry.event) === writerOf(event));
    const previous = latest && deltaOf(latest.event);
    if (delta && previous?.type === delta.type) previous.text += delta.text;
    else {
      const copy = event.type === "child.event" ? { ...event, event: { ...event.event } } : { ...event };
      this.#pending.push({ event: copy, at: Date.now(), worker: this.#options.worker });
    }
  }

  #flushSoon(): void {
    this.#timer ??= setTimeout(() => this.flush(), BATCH_MS);
  }

  flush(): Promise<void> {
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
      const events = await throughOutage(
        () => this.#log.append(batch, this.state.lastEventId),
        this.#options.outageMs,
      );
      this.state = events.reduce(applyEvent, this.state);
      this.#options.onStored(events);
    } catch (error) {
      this.#broken = true;
      this.#options.onBroken(error, isKeelsonError(error, "conflict") && (await this.#log.isDeleted()));
    }
  }
}

function writerOf(event: Entry["event"]): string {
  return event.type === "child.event" ? event.path.join("\n") : "";
}
