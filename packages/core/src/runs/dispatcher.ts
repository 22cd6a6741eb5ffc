import { setTimeout as sleep } from "node:timers/promises";
import { isKeelsonError, type JobQueue, type Json, KeelsonError } from "@keelson/contracts";
import { ignoring } from "../ignoring.js";
import { throughOutage } from "../outage.js";
import type { Registry } from "../registry.js";
import { unlessAborted } from "../turn/abortable.js";
import { digest } from "../turn/scope.js";
import { dueIn, isSameStint, keyOf, type Line, OpenRuns, type SessionId, type Stint } from "./open-runs.js";
import { type Entry, RunLog, type RunStore, UNCLAIMED } from "./run-log.js";
import { isFinalEvent, type QueuedEvent, type RunState, readPast } from "./run-state.js";
import { Sweeper } from "./sweeper.js";
import { planTakeOver } from "./take-over.js";
import { type Assignment, openStint, type Place, type Worker } from "./worker.js";

export interface DispatcherOptions {
  registry: Registry;
  recovers: boolean;
  queue: JobQueue | undefined;
  presenceTtlMs: number;
  outageMs: number;
}

type Job = SessionId & Pick<Stint, "runId" | "from">;
type Newest = Entry & { id: number };

const JOB_KIND = "runs";
const TURN_POLL_MS = 100;

/** Sees to it that every durable run has a process, in its session's order: this one, or one that the queue finds. */
export class Dispatcher {
  readonly registry: Registry;
  readonly #store: RunStore;
  readonly #worker: Worker;
  readonly #options: DispatcherOptions;
  readonly #open: OpenRuns;
  readonly #sweeper: Sweeper | undefined;
  readonly #stopTakingJobs: (() => void) | undefined;

  constructor(store: RunStore, worker: Worker, options: DispatcherOptions) {
    this.registry = options.registry;
    this.#store = store;
    this.#worker = worker;
    this.#options = options;
    this.#open = new OpenRuns(store.storage);
    if (!options.recovers) return;
    this.#sweeper = new Sweeper(store.storage, this.#open, options.presenceTtlMs, {
      isAllHere: (line): boolean => line.stints.every((stint) => worker.outcomeOf(this.#logOf(line, stint))),
      advance: (line): Promise<Line> => this.#advance(line),
    });
    this.#stopTakingJobs = options.queue?.process(JOB_KIND, (job) => this.#work(job as unknown as Job));
  }

  /** Accepts a new run, or the answer that lets one go on. */
  async begin(given: Assignment): Promise<RunState> {
    const { log, runnable, keys, past } = given;
    const { recovers, queue } = this.#options;
    // A run can go on elsewhere only if its Runnable can be found there by name.
    const canTravel = recovers && this.registry.hasListed(runnable);
    if (!recovers || !(past ? past.first.durable : canTravel)) return this.#worker.start(given);

    const assignment = past
      ? given
      : { ...given, opening: given.opening.map((entry) => ({ ...entry, durable: true })) };
    const [{ event: queued }] = (past ? [past.first] : given.opening) as [Entry];
    const { sessionId } = queued as QueuedEvent;
    const stint = {
      runId: log.runId,
      from: (past?.state.lastEventId ?? 0) + 1,
      ordered: Boolean(runnable.history),
      at: Date.now(),
    };
    const place = this.#placeOf({ userId: log.userId, sessionId, stints: [], version: null }, stint);
    // The caller's keys are never stored, so their run stays with the process that holds them.
    if (!queue || keys || !canTravel) return this.#worker.start(assignment, place);

    this.#worker.checkOpen();
    if (!past) await queue.checkRoom?.(JOB_KIND);
    const state = await place.enter(() => openStint(assignment, UNCLAIMED));
    place.offer();
    return state;
  }

  /** Takes a run that was canceled off its session's line, wherever it stands, and has the next one start. */
  async release(session: SessionId, runId: string): Promise<void> {
    if (!this.#options.recovers) return;
    const line = await this.#open.read(session);
    const ended = line.stints.filter((stint) => stint.runId === runId);
    if (ended.length > 0) await this.#advance(await this.#open.leave(line, ended));
  }

  /** The last resort, for a run whose process both stalled and died while it was being accepted. */
  async checkListed(log: RunLog, sessionId: string, newest: Newest): Promise<void> {
    const { recovers, presenceTtlMs } = this.#options;
    if (!recovers || Date.now() - newest.at < presenceTtlMs) return;
    const line = await this.#open.read({ userId: log.userId, sessionId });
    if (line.stints.some(({ runId }) => runId === log.runId)) return;
    await this.#open.join(line, { runId: log.runId, from: newest.id, ordered: true, at: Date.now() });
  }

  async stop(): Promise<void> {
    this.#stopTakingJobs?.();
    await this.#sweeper?.stop();
  }

  /** `known` is the line as it was last seen. If the stint is not in it, entering joins it. */
  #placeOf(known: Line, given: Stint): Place & { offer(): void } {
    let [line, stint] = [known, given];
    const isListed = (): boolean => line.stints.some((other) => isSameStint(stint, other));
    const isDue = (): boolean => dueIn(line).some((other) => isSameStint(stint, other));
    const join = async (): Promise<void> => {
      stint = { ...stint, at: Date.now() };
      line = await this.#open.join(line, stint);
    };
    return {
      enter: async (store): Promise<RunState> => {
        if (isListed()) return store();
        await join();
        const state = await store();
        // A process that stalled between the two may have been taken for dead, and its stint taken off the list.
        if (Date.now() - stint.at > this.#options.presenceTtlMs / 4) await join();
        return state;
      },
      waitForTurn: async (signal): Promise<void> => {
        for (let round = 0; !isDue(); round++) {
          await unlessAborted(
            signal,
            () => this.#predecessorHere(line, stint) ?? sleep(round > 0 ? TURN_POLL_MS : 0),
          );
          line = await throughOutage(
            async () => this.#advance(await this.#open.read(line)),
            this.#options.outageMs,
            signal,
          );
          if (!isListed()) await join();
        }
      },
      offer: (): void => {
        // If this fails, a sweep finds the run.
        (isDue() ? this.#enqueue(line, stint) : this.#advance(line)).catch(() => {});
      },
      leave: async (isSettled): Promise<void> => {
        if (!isSettled) return this.#sweeper?.revisit(line, stint);
        await this.#open
          .leave(line, [stint])
          .then((rest) => this.#advance(rest))
          .catch(() => {});
      },
    };
  }

  /** Waiting for it spares the database the polling of a whole line. */
  #predecessorHere(line: Line, stint: Stint): Promise<unknown> | undefined {
    const index = line.stints.findIndex((other) => isSameStint(stint, other));
    const before = line.stints
      .slice(0, index)
      .findLast(({ ordered, runId }) => ordered && runId !== stint.runId);
    return before && this.#worker.outcomeOf(this.#logOf(line, before));
  }

  /** Takes the stints that are over off the front of a line, and finds a process for those that are due and have none. */
  async #advance(given: Line): Promise<Line> {
    for (let line = given; ; ) {
      const over: Stint[] = [];
      for (const stint of dueIn(line)) {
        const found = await this.#inspect(line, stint);
        if (found === "over") over.push(stint);
        else if (found !== "attended") await this.#dispatch(line, stint, found);
      }
      if (over.length === 0) return line;
      line = await this.#open.leave(line, over);
    }
  }

  /** Gives the log's newest entry if no process answers for the run. */
  async #inspect(line: Line, stint: Stint): Promise<"over" | "attended" | Newest> {
    const log = this.#logOf(line, stint);
    if (line.stints.some(({ runId, from }) => runId === stint.runId && from > stint.from)) return "over";
    if (this.#worker.outcomeOf(log)) return "attended";
    const newest = await log.newestEntry();
    // Its first event may be on its way, or its process may have died before storing it.
    if (!newest || newest.id < stint.from)
      return Date.now() - stint.at > this.#options.presenceTtlMs ? "over" : "attended";
    if (isFinalEvent(newest.event) || newest.worker === undefined) return "over";
    if (newest.worker === UNCLAIMED) return newest;
    const isAttended = await this.#worker.attends(log, newest.worker);
    return isAttended || (newest.worker !== this.#worker.id && this.#sweeper?.isJustAfterOutage)
      ? "attended"
      : newest;
  }

  async #dispatch(line: Line, stint: Stint, newest: Newest): Promise<void> {
    // To every other process, a run that this one has dropped looks attended.
    const staysHere = !this.#options.queue || newest.worker === this.#worker.id;
    await (staysHere ? this.#takeOver(line, stint, newest) : this.#enqueue(line, stint)).catch(
      (error: unknown) => {
        // Anything else means that this process or the queue cannot take it now. The next sweep tries again.
        if (isKeelsonError(error, "storage_unavailable") && staysHere) throw error;
      },
    );
  }

  async #enqueue(session: SessionId, { runId, from }: Stint): Promise<void> {
    const job: Job = { userId: session.userId, sessionId: session.sessionId, runId, from };
    await this.#options.queue?.add(
      JOB_KIND,
      `${digest(keyOf(session)).slice(0, 8)}-${runId}-${from}`,
      job as unknown as Json,
    );
  }

  /** The job lasts as long as its run is here, so that the queue counts it, and delivers it again if this process dies. */
  async #work(job: Job): Promise<void> {
    const line = await this.#open.read({ userId: job.userId, sessionId: job.sessionId });
    const stint = dueIn(line).find((due) => isSameStint(job, due));
    if (!stint) return;
    const found = await this.#inspect(line, stint);
    if (found === "over") return void (await this.#advance(line));
    if (found !== "attended" && (await this.#takeOver(line, stint, found))) return;
    if (await this.#worker.outcomeOf(this.#logOf(line, stint))) return;
    throw new KeelsonError("conflict", "The run has not ended, and is not this process's to go on with now.");
  }

  /** Resolves to true if that has settled the run, so that it needs no process. */
  async #takeOver(line: Line, stint: Stint, newest: Newest): Promise<boolean> {
    const log = this.#logOf(line, stint);
    const past = await readPast(log);
    const plan =
      past.state.lastEventId === newest.id ? planTakeOver(log, past, newest, this.registry) : undefined;
    if (!plan) return false;
    if ("assignment" in plan) {
      await this.#worker.start(plan.assignment, this.#placeOf(line, stint)).catch(ignoring("conflict"));
      return false;
    }
    await log.append(
      plan.events.map((event) => ({ event, at: Date.now() })),
      newest.id,
    );
    const last = plan.events.at(-1);
    if (last?.type === "run.failed")
      this.#worker.report(new KeelsonError(last.error.code, last.error.message), past.state);
    await this.#placeOf(line, stint).leave(true);
    return true;
  }

  #logOf({ userId }: SessionId, { runId }: Stint): RunLog {
    return new RunLog(this.#store, userId, runId);
  }
}
