import { setTimeout as sleep } from "node:timers/promises";
import { unlessAborted } from "@keelson/contracts";
import { throughOutage } from "../outage.js";
import { dueIn, isSameStint, type Line, type Stint } from "./open-runs.js";
import type { RunState } from "./run-state.js";
import type { Sweeper, SweptLines } from "./sweeper.js";

/** What the places of one process share. */
interface Lines extends SweptLines {
  sweeper: Sweeper;
  outageMs: number;
}

const TURN_POLL_MS = 100;

/** A durable run's place in its session's line. */
export class Place {
  /** As it was last seen. */
  line: Line;
  stint: Stint;
  readonly #lines: Lines;

  constructor(lines: Lines, line: Line, stint: Stint) {
    this.#lines = lines;
    this.line = line;
    this.stint = stint;
  }

  get isDue(): boolean {
    return dueIn(this.line).some((other) => isSameStint(this.stint, other));
  }

  /** Wraps the storing of the opening entries, and joins the line first if the stint is not in it. */
  async enter(store: () => Promise<RunState>): Promise<RunState> {
    if (this.#index >= 0) return store();
    await this.#join();
    const state = await store();
    // A process that stalled between the two may have been taken for dead, and its stint taken off the list.
    if (Date.now() - this.stint.at > this.#lines.presenceTtlMs / 4) await this.#join();
    return state;
  }

  async waitForTurn(signal: AbortSignal): Promise<void> {
    const { open, advance, outageMs } = this.#lines;
    for (let round = 0; !this.isDue; round++) {
      await unlessAborted(signal, () => this.#predecessorHere() ?? sleep(round > 0 ? TURN_POLL_MS : 0));
      this.line = await throughOutage(async () => advance(await open.read(this.line)), outageMs, signal);
      if (this.#index < 0) await this.#join();
    }
  }

  /** Whether this process has been paused or cut off since `time`, so that the session may have gone on without it. */
  hasBeenAwaySince(time: number): boolean {
    return this.#lines.sweeper.awayAt >= time;
  }

  /** `isSettled` is false if the run may still need a process. It never rejects, since a sweep makes up for a failure. */
  async leave(isSettled: boolean): Promise<void> {
    const { open, advance, sweeper } = this.#lines;
    if (!isSettled) return sweeper.revisit(this.line, this.stint);
    await open
      .leave(this.line, [this.stint])
      .then(advance)
      .catch(() => {});
  }

  get #index(): number {
    return this.line.stints.findIndex((other) => isSameStint(this.stint, other));
  }

  async #join(): Promise<void> {
    this.stint = { ...this.stint, at: Date.now() };
    this.line = await this.#lines.open.join(this.line, this.stint);
  }

  /** Waiting for it spares the database the polling of a whole line. */
  #predecessorHere(): Promise<unknown> | undefined {
    const before = this.line.stints
      .slice(0, this.#index)
      .findLast(({ ordered, runId }) => ordered && runId !== this.stint.runId);
    return before && this.#lines.outcomeOf(this.line, before);
  }
}
