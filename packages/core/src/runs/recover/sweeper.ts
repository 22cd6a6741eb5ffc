import { isKeelsonError, type SessionRef, type Storage } from "@keelson/contracts";
import { ignoring } from "../../ignoring.js";
import { SWEEP } from "../../key-families.js";
import { type Attempt, isSameAttempt, type SessionQueue } from "../queue/session-queues.js";
import type { Scheduler } from "./scheduler.js";

const QUEUES_AT_ONCE = 16;

/** Looks through the session queues ten times in each presence period, for those that have lost their process or their job. */
export class Sweeper {
  readonly #storage: Storage;
  readonly #scheduler: Scheduler;
  readonly #periodMs: number;
  readonly #timer: NodeJS.Timeout;
  readonly #dropped = new Map<Attempt, SessionRef>();
  #sweeping: Promise<void> | undefined;
  #awayAt = -Infinity;
  #tickedAt = Date.now();
  #isStopped = false;

  constructor(storage: Storage, scheduler: Scheduler) {
    this.#storage = storage;
    this.#scheduler = scheduler;
    this.#periodMs = Math.ceil(scheduler.presenceTtlMs / 10);
    this.#timer = setInterval(() => this.#start(), this.#periodMs).unref();
  }

  /** When this process last stood still, or could not reach the storage. */
  get awayAt(): number {
    const isJustWoken = Date.now() - this.#tickedAt > this.#scheduler.presenceTtlMs / 2;
    return isJustWoken ? Date.now() : this.#awayAt;
  }

  /** An outage, or a pause of the whole machine, lets every presence lapse. The living need a moment to say so again. */
  get isJustAfterOutage(): boolean {
    return Date.now() - this.awayAt < this.#scheduler.presenceTtlMs / 2;
  }

  /** For an attempt that this process let go of unfinished, which only this process can tell. */
  revisit(session: SessionRef, attempt: Attempt): void {
    this.#dropped.set(attempt, session);
  }

  /** It goes on watching the clock until `drained`, for the runs that are still here. */
  async stop(drained: Promise<unknown>): Promise<void> {
    this.#isStopped = true;
    await Promise.allSettled([this.#sweeping, drained]);
    clearInterval(this.#timer);
  }

  #start(): void {
    this.#awayAt = this.awayAt;
    this.#tickedAt = Date.now();
    if (this.#isStopped) return;
    this.#sweeping ??= this.#sweep()
      .catch(this.#noteFailure)
      .finally(() => (this.#sweeping = undefined));
  }

  /** One queue's trouble, such as a record in a newer format, must not hold up the others. */
  async #sweep(): Promise<void> {
    const { queues, advance } = this.#scheduler;
    for (const [attempt, session] of this.#dropped) {
      const queue = await queues.read(session).then(advance).catch(this.#noteFailure);
      if (
        queue?.attempts.every(
          (other) => !isSameAttempt(attempt, other) || this.#scheduler.outcomeOf(queue.session, other),
        )
      )
        this.#dropped.delete(attempt);
    }
    let turnAt: number | undefined;
    const batch: SessionQueue[] = [];
    const advanceBatch = (): Promise<unknown> =>
      Promise.all(batch.splice(0).map((queue) => advance(queue).catch(this.#noteFailure)));
    for await (const queue of queues.all(this.#noteFailure)) {
      if (queue.attempts.every((attempt) => this.#scheduler.outcomeOf(queue.session, attempt))) continue;
      turnAt = await this.#holdTurn(turnAt);
      if (turnAt === undefined || this.#isStopped) return;
      if (batch.push(queue) === QUEUES_AT_ONCE) await advanceBatch();
    }
    await advanceBatch();
  }

  /** One process sweeps at a time, however many there are and however long it takes. Gives when it last said so. */
  async #holdTurn(heldAt: number | undefined): Promise<number | undefined> {
    const now = Date.now();
    if (heldAt !== undefined && now - heldAt < this.#periodMs / 2) return heldAt;
    const options = {
      ifVersion: heldAt === undefined ? null : undefined,
      ttlMs: Math.ceil(this.#periodMs * 0.9),
    };
    const version = await this.#storage.put(SWEEP.key(), { v: 1 }, options).catch(ignoring("conflict"));
    return version === undefined ? undefined : now;
  }

  readonly #noteFailure = (error: unknown): undefined => {
    if (isKeelsonError(error, "storage_unavailable")) this.#awayAt = Date.now();
    else this.#scheduler.reportTrouble(error);
  };
}
