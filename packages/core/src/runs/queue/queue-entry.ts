import { setTimeout as sleep } from "node:timers/promises";
import { unlessAborted } from "@keelson/contracts";
import { throughOutage } from "../../outage.js";
import type { Scheduler } from "../recover/scheduler.js";
import { type Attempt, dueIn, isSameAttempt, type SessionQueue } from "./session-queues.js";

const TURN_POLL_MS = 100;

/** One attempt of a durable run, in its session's queue. */
export class QueueEntry {
  /** As it was last seen. */
  queue: SessionQueue;
  attempt: Attempt;
  readonly #scheduler: Scheduler;

  constructor(scheduler: Scheduler, queue: SessionQueue, attempt: Attempt) {
    this.#scheduler = scheduler;
    this.queue = queue;
    this.attempt = attempt;
  }

  get isEnqueued(): boolean {
    return this.#index >= 0;
  }

  get isDue(): boolean {
    return dueIn(this.queue).some((other) => isSameAttempt(this.attempt, other));
  }

  /** Whether it was enqueued so long ago that, with no event stored, a sweep may have taken it for abandoned. */
  get isStale(): boolean {
    return Date.now() - this.attempt.at > this.#scheduler.presenceTtlMs / 4;
  }

  async enqueue(): Promise<void> {
    this.attempt = { ...this.attempt, at: Date.now() };
    this.queue = await this.#scheduler.queues.enqueue(this.queue.session, this.attempt);
  }

  async waitForTurn(signal: AbortSignal): Promise<void> {
    const { queues, advance, outageMs } = this.#scheduler;
    for (let round = 0; !this.isDue; round++) {
      await unlessAborted(signal, () => this.#predecessorHere() ?? sleep(round > 0 ? TURN_POLL_MS : 0));
      this.queue = await throughOutage(
        async () => advance(await queues.read(this.queue.session)),
        outageMs,
        signal,
      );
      if (!this.isEnqueued) await this.enqueue();
    }
  }

  /** Whether this process has been paused or cut off since `time`, so that the session may have gone on without it. */
  hasBeenAwaySince(time: number): boolean {
    return this.#scheduler.sweeper.awayAt >= time;
  }

  /** `isSettled` is false if the run may still need a process. It never rejects, since a sweep makes up for a failure. */
  async dequeue(isSettled: boolean): Promise<void> {
    const { queues, advance, sweeper } = this.#scheduler;
    if (!isSettled) return sweeper.revisit(this.queue.session, this.attempt);
    await queues
      .dequeue(this.queue, [this.attempt])
      .then(advance)
      .catch(() => {});
  }

  get #index(): number {
    return this.queue.attempts.findIndex((other) => isSameAttempt(this.attempt, other));
  }

  /** Waiting for it spares the database the polling of a whole queue. */
  #predecessorHere(): Promise<unknown> | undefined {
    const before = this.queue.attempts
      .slice(0, this.#index)
      .findLast(({ ordered, runId }) => ordered && runId !== this.attempt.runId);
    return before && this.#scheduler.outcomeOf(this.queue.session, before);
  }
}
