import { setTimeout as sleep } from "node:timers/promises";
import { errorMessage, isKeelsonError, type JobQueue, type Json, KeelsonError } from "@keelson/contracts";
import { ignoring } from "../ignoring.js";
import type { Registry } from "../registry.js";
import { digest } from "../turn/scope.js";
import { dueIn, isSameStint, keyOf, type Line, OpenRuns, type SessionId, type Stint } from "./open-runs.js";
import { Place } from "./place.js";
import { type Entry, RunLog, type RunStore, UNCLAIMED } from "./run-log.js";
import { isFinalEvent, readPast } from "./run-state.js";
import { Sweeper } from "./sweeper.js";
import { planTakeOver } from "./take-over.js";
import type { Worker } from "./worker.js";

export interface LineKeeperOptions {
  registry: Registry;
  queue: JobQueue | undefined;
  presenceTtlMs: number;
  outageMs: number;
}

type Job = SessionId & Pick<Stint, "runId" | "from">;
type Newest = Entry & { id: number };

export const JOB_KIND = "runs";
const MAX_REMEMBERED_TROUBLES = 10_000;

/** Keeps the sessions' lines moving: each run whose turn it is gets a process, this one or one that the queue finds. */
export class LineKeeper {
  readonly open: OpenRuns;
  readonly sweeper: Sweeper;
  readonly presenceTtlMs: number;
  readonly outageMs: number;
  readonly #store: RunStore;
  readonly #worker: Worker;
  readonly #registry: Registry;
  readonly #queue: JobQueue | undefined;
  readonly #stopTakingJobs: (() => void) | undefined;
  readonly #startedAt = Date.now();
  readonly #reported = new Set<string>();
  #isStopped = false;

  constructor(store: RunStore, worker: Worker, options: LineKeeperOptions) {
    this.open = new OpenRuns(store.storage);
    this.presenceTtlMs = options.presenceTtlMs;
    this.outageMs = options.outageMs;
    this.#store = store;
    this.#worker = worker;
    this.#registry = options.registry;
    this.#queue = options.queue;
    this.sweeper = new Sweeper(store.storage, this);
    this.#stopTakingJobs = options.queue?.process(JOB_KIND, (job) => this.#work(job as unknown as Job));
  }

  /** Takes the stints that are over off the front of a line, and finds a process for those that are due and have none. */
  readonly advance = async (given: Line): Promise<Line> => {
    for (let line = given; ; ) {
      const over: Stint[] = [];
      for (const stint of dueIn(line)) {
        try {
          const found = await this.#inspect(line, stint);
          if (found === "over") over.push(stint);
          else if (found !== "attended") await this.#dispatch(line, stint, found);
        } catch (error) {
          if (isKeelsonError(error, "storage_unavailable")) throw error;
          this.reportTrouble(error, stint.runId);
        }
      }
      if (over.length === 0) return line;
      line = await this.open.leave(line, over);
    }
  };

  outcomeOf(session: SessionId, stint: Stint): Promise<boolean> | undefined {
    return this.#worker.outcomeOf(this.#logOf(session, stint));
  }

  /** It never rejects. The queue reports its own outages, and the next sweep tries again. */
  async enqueue({ userId, sessionId }: SessionId, { runId, from }: Stint): Promise<void> {
    const id = `${digest(keyOf({ userId, sessionId })).slice(0, 8)}-${runId}-${from}`;
    const job: Job = { userId, sessionId, runId, from };
    await this.#queue?.add(JOB_KIND, id, job as unknown as Json).catch((error: unknown) => {
      if (!isKeelsonError(error, "storage_unavailable")) this.reportTrouble(error, runId);
    });
  }

  /** Once, though each sweep meets it again. It has no code, so that the default `onError` shows it. */
  reportTrouble(cause: unknown, runId = "unknown"): void {
    const problem = `This process cannot take an unfinished run up, and will keep trying: ${errorMessage(cause)}`;
    if (this.#reported.has(runId + problem)) return;
    if (this.#reported.size >= MAX_REMEMBERED_TROUBLES) this.#reported.clear();
    this.#reported.add(runId + problem);
    this.#worker.report(new Error(problem), { runId, name: "unknown" });
  }

  async stop(drained: Promise<unknown>): Promise<void> {
    this.#isStopped = true;
    this.#stopTakingJobs?.();
    await this.sweeper.stop(drained);
  }

  /** Gives the log's newest entry if no process answers for the run. */
  async #inspect(line: Line, stint: Stint): Promise<"over" | "attended" | Newest> {
    const log = this.#logOf(line, stint);
    if (line.stints.some(({ runId, from }) => runId === stint.runId && from > stint.from)) return "over";
    if (this.#worker.outcomeOf(log)) return "attended";
    // Before the read, whose reply may be old by the time that this process sees it.
    const isOverdue = Date.now() - stint.at > this.presenceTtlMs;
    const newest = await log.newestEntry();
    // Its first event may be on its way, or its process may have died before storing it.
    if (!newest || newest.id < stint.from) return isOverdue ? "over" : "attended";
    if (isFinalEvent(newest.event) || newest.worker === undefined) return "over";
    if (newest.worker === UNCLAIMED) return newest;
    if (await this.#worker.attends(log, newest.worker)) return "attended";
    return newest.worker !== this.#worker.id && this.sweeper.isJustAfterOutage ? "attended" : newest;
  }

  /** A dead process's job may come before its presence has lapsed. To give it back would put it behind all new runs. */
  async #inspectPatiently(line: Line, stint: Stint): Promise<"over" | "attended" | Newest> {
    for (
      const deadline = Date.now() + this.presenceTtlMs;
      ;
      await sleep(Math.min(this.presenceTtlMs / 20, 500))
    ) {
      const found = await this.#inspect(line, stint);
      if (found !== "attended" || this.outcomeOf(line, stint) || this.#isStopped || Date.now() > deadline)
        return found;
    }
  }

  async #dispatch(line: Line, stint: Stint, newest: Newest): Promise<void> {
    // To every other process, a run that this one has dropped looks attended.
    if (this.#queue && newest.worker !== this.#worker.id) await this.enqueue(line, stint);
    else await this.#takeOver(line, stint, newest);
  }

  /** The job lasts as long as its run is here, so that the queue counts it, and delivers it again if this process dies. */
  async #work(job: Job): Promise<void> {
    const line = await this.open.read({ userId: job.userId, sessionId: job.sessionId });
    const stint = dueIn(line).find((due) => isSameStint(job, due));
    if (!stint) return;
    try {
      const found = await this.#inspectPatiently(line, stint);
      if (found === "over") return void (await this.advance(line));
      if (found !== "attended" && (await this.#takeOver(line, stint, found))) return;
    } catch (error) {
      if (!isKeelsonError(error, "storage_unavailable")) this.reportTrouble(error, stint.runId);
    }
    if (await this.outcomeOf(line, stint)) return;
    throw new KeelsonError("conflict", "The run has not ended, and is not this process's to go on with now.");
  }

  /** Resolves to true if that has settled the run, so that it needs no process. */
  async #takeOver(line: Line, stint: Stint, newest: Newest): Promise<boolean> {
    const log = this.#logOf(line, stint);
    const past = await readPast(log).catch(ignoring("not_found"));
    if (past?.state.lastEventId !== newest.id) return false;
    const plan = planTakeOver(log, past, newest, { registry: this.#registry, startedAt: this.#startedAt });
    if (!plan) return false;
    const place = new Place(this, line, stint);
    // A conflict means that another process was first, and `interrupted` that this one is closing.
    if ("assignment" in plan) {
      await this.#worker
        .start(plan.assignment, place)
        .catch(ignoring("conflict"))
        .catch(ignoring("interrupted"));
      return false;
    }
    const entries = plan.events.map((event) => ({ event, at: Date.now() }));
    const last = (await log.append(entries, newest.id).catch(ignoring("conflict")))?.at(-1);
    if (!last) return false;
    if (last.type === "run.failed")
      this.#worker.report(new KeelsonError(last.error.code, last.error.message), past.state);
    await place.leave(true);
    return true;
  }

  #logOf({ userId }: SessionId, { runId }: Stint): RunLog {
    return new RunLog(this.#store, userId, runId);
  }
}
