import { setTimeout as sleep } from "node:timers/promises";
import { errorMessage, isKeelsonError, type Json, KeelsonError, type SessionRef } from "@keelson/contracts";
import { digest } from "../../ids.js";
import { JOB_KIND } from "../accept/dispatch.js";
import type { Engine } from "../engine.js";
import { type NewestEntry, RunLog, UNCLAIMED } from "../log/run-log.js";
import { isFinalEvent } from "../log/run-state.js";
import { QueueEntry } from "../queue/queue-entry.js";
import {
  type Attempt,
  dueIn,
  isSameAttempt,
  queueKey,
  type SessionQueue,
  SessionQueues,
} from "../queue/session-queues.js";
import { Sweeper } from "./sweeper.js";
import { takeOver } from "./take-over.js";

type Job = SessionRef & Pick<Attempt, "runId" | "from">;
type Finding = "over" | "attended" | NewestEntry;

const MAX_REMEMBERED_TROUBLES = 10_000;

/** Keeps the session queues moving: each run whose turn it is gets a process, this one or one that a job finds. */
export class Scheduler {
  readonly queues: SessionQueues;
  readonly sweeper: Sweeper;
  readonly presenceTtlMs: number;
  readonly outageMs: number;
  readonly #engine: Engine;
  readonly #stopTakingJobs: (() => void) | undefined;
  readonly #startedAt = Date.now();
  readonly #reported = new Set<string>();
  #isStopped = false;

  constructor(engine: Engine, { presenceTtlMs, outageMs }: { presenceTtlMs: number; outageMs: number }) {
    this.#engine = engine;
    this.queues = new SessionQueues(engine.store.storage);
    this.presenceTtlMs = presenceTtlMs;
    this.outageMs = outageMs;
    this.sweeper = new Sweeper(engine.store.storage, this);
    this.#stopTakingJobs = engine.jobs?.process(JOB_KIND, (job) => this.#work(job as unknown as Job));
  }

  /** Dequeues the attempts that are over, and finds a process for those that are due and have none. */
  readonly advance = async (given: SessionQueue): Promise<SessionQueue> => {
    const { jobs, worker } = this.#engine;
    for (let queue = given; ; ) {
      const over: Attempt[] = [];
      for (const attempt of dueIn(queue)) {
        try {
          const found = await this.#inspect(queue, attempt);
          if (found === "attended") continue;
          if (found === "over") over.push(attempt);
          // To every other process, a run that this one has dropped looks attended.
          else if (jobs && found.worker !== worker.id) await this.addJob(queue.session, attempt);
          else await this.#takeOver(queue, attempt, found);
        } catch (error) {
          if (isKeelsonError(error, "storage_unavailable")) throw error;
          this.reportTrouble(error, attempt.runId);
        }
      }
      if (over.length === 0) return queue;
      queue = await this.queues.dequeue(queue, over);
    }
  };

  /** For an attempt that this process is executing: resolves when it lets go. */
  outcomeOf(session: SessionRef, attempt: Attempt): Promise<boolean> | undefined {
    return this.#engine.worker.outcomeOf(this.#logOf(session, attempt));
  }

  /** It never rejects. The job queue reports its own outages, and the next sweep tries again. */
  async addJob(session: SessionRef, { runId, from }: Attempt): Promise<void> {
    const id = `${digest(queueKey(session)).slice(0, 8)}-${runId}-${from}`;
    const job: Job = { ...session, runId, from };
    await this.#engine.jobs?.add(JOB_KIND, id, job as unknown as Json).catch((error: unknown) => {
      if (!isKeelsonError(error, "storage_unavailable")) this.reportTrouble(error, runId);
    });
  }

  /** Dequeues a run that was canceled, wherever it stands, and has the next one start. */
  async remove(session: SessionRef, runId: string): Promise<void> {
    const queue = await this.queues.read(session);
    const ended = queue.attempts.filter((attempt) => attempt.runId === runId);
    if (ended.length > 0) await this.advance(await this.queues.dequeue(queue, ended));
  }

  /** The last resort, for a run whose process both stalled and died while it was being accepted. */
  async ensureEnqueued(session: SessionRef, runId: string, newest: NewestEntry): Promise<void> {
    if (Date.now() - newest.at < this.presenceTtlMs) return;
    if ((await this.queues.read(session)).attempts.some((attempt) => attempt.runId === runId)) return;
    await this.queues.enqueue(session, { runId, from: newest.id, ordered: true, at: Date.now() });
  }

  /** Once, though each sweep meets it again. It has no code, so that the default `onError` shows it. */
  reportTrouble(cause: unknown, runId = "unknown"): void {
    const problem = `This process cannot take an unfinished run up, and will keep trying: ${errorMessage(cause)}`;
    if (this.#reported.has(runId + problem)) return;
    if (this.#reported.size >= MAX_REMEMBERED_TROUBLES) this.#reported.clear();
    this.#reported.add(runId + problem);
    this.#engine.worker.report(new Error(problem), { runId, name: "unknown" });
  }

  async stop(drained: Promise<unknown>): Promise<void> {
    this.#isStopped = true;
    this.#stopTakingJobs?.();
    await this.sweeper.stop(drained);
  }

  /** The job lasts as long as its run is here, so that the queue counts it, and delivers it again if this process dies. */
  async #work({ runId, from, ...session }: Job): Promise<void> {
    const queue = await this.queues.read(session);
    const attempt = dueIn(queue).find((due) => isSameAttempt({ runId, from }, due));
    if (!attempt) return;
    try {
      const found = await this.#inspectPatiently(queue, attempt);
      if (found === "over") return void (await this.advance(queue));
      if (found !== "attended" && (await this.#takeOver(queue, attempt, found))) return;
    } catch (error) {
      if (!isKeelsonError(error, "storage_unavailable")) this.reportTrouble(error, runId);
    }
    if (await this.outcomeOf(session, attempt)) return;
    throw new KeelsonError("conflict", "The run has not ended, and is not this process's to go on with now.");
  }

  /** Gives the log's newest entry if no process answers for the run. */
  async #inspect({ session, attempts }: SessionQueue, attempt: Attempt): Promise<Finding> {
    const { worker } = this.#engine;
    const log = this.#logOf(session, attempt);
    if (attempts.some(({ runId, from }) => runId === attempt.runId && from > attempt.from)) return "over";
    if (worker.outcomeOf(log)) return "attended";
    // Before the read, whose reply may be old by the time that this process sees it.
    const isOverdue = Date.now() - attempt.at > this.presenceTtlMs;
    const newest = await log.newestEntry();
    // Its first event may be on its way, or its process may have died before storing it.
    if (!newest || newest.id < attempt.from) return isOverdue ? "over" : "attended";
    if (isFinalEvent(newest.event) || newest.worker === undefined) return "over";
    if (newest.worker === UNCLAIMED) return newest;
    if (await worker.attends(log, newest.worker)) return "attended";
    return newest.worker !== worker.id && this.sweeper.isJustAfterOutage ? "attended" : newest;
  }

  /** A dead process's job may come before its presence has lapsed. To give it back would put it behind all new runs. */
  async #inspectPatiently(queue: SessionQueue, attempt: Attempt): Promise<Finding> {
    const deadline = Date.now() + this.presenceTtlMs;
    for (;;) {
      const found = await this.#inspect(queue, attempt);
      const isHere = this.outcomeOf(queue.session, attempt) !== undefined;
      if (found !== "attended" || isHere || this.#isStopped || Date.now() > deadline) return found;
      await sleep(Math.min(this.presenceTtlMs / 20, 500));
    }
  }

  #takeOver(queue: SessionQueue, attempt: Attempt, newest: NewestEntry): Promise<boolean> {
    const [log, entry] = [this.#logOf(queue.session, attempt), new QueueEntry(this, queue, attempt)];
    return takeOver(this.#engine, { log, entry, newest }, this.#startedAt);
  }

  #logOf(session: SessionRef, { runId }: Attempt): RunLog {
    return new RunLog(this.#engine.store, session, runId);
  }
}
