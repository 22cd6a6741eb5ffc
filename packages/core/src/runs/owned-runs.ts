import { setTimeout as sleep } from "node:timers/promises";
import {
  bindApiKey,
  type CallOptions,
  checkId,
  checkRunInput,
  type InputAnswer,
  isKeelsonError,
  KeelsonError,
  type LifecycleEvent,
  type LoggedEvent,
  type Message,
  type RunInput,
  type RunMetadata,
  type Runnable,
  throwIfAborted,
} from "@keelson/contracts";
import { newId, newRunId } from "../ids.js";
import { ignoring } from "../ignoring.js";
import { type AnswerOptions, answerRequest, provideKeys, type ResumeOptions } from "./answer-request.js";
import type { Dispatcher } from "./dispatcher.js";
import { findLogs, type ListRunsOptions, listRuns, type RunPage } from "./list-runs.js";
import { RunAttachments } from "./run-attachments.js";
import { RunLog, type RunStore } from "./run-log.js";
import { applyEvent, fold, isFinalEvent, isSettled, notFound, type RunState } from "./run-state.js";
import { type RunIds, startOnce } from "./start-once.js";
import type { Worker } from "./worker.js";

export interface StartOptions extends Pick<CallOptions, "apiKey" | "keys"> {
  /** Generated when absent. */
  sessionId?: string;
  /** Makes it safe to try again: for 7 days, the same request with this key gives the same run. */
  idempotencyKey?: string;
  /** The conversation so far, from a client that keeps it. */
  priorMessages?: readonly Message[];
  /** Stored in `run.queued`. */
  metadata?: RunMetadata;
}

const PAGE = 100;
const FIRST_POLL_MS = 10;
const POLL_MS = 100;
const POLLS_A_CHECK = 10;
const WAITING_POLL_MS = 500;
const INTERRUPTED: LifecycleEvent = {
  type: "run.failed",
  error: {
    code: "interrupted",
    message: "The process that was executing this run stopped before it finished.",
  },
};

/** One owner's runs. Anyone else's id is `not_found`, like one that never existed. */
export class OwnedRuns {
  readonly #store: RunStore;
  readonly #worker: Worker;
  readonly #dispatcher: Dispatcher;
  readonly #userId: string | undefined;

  /** Get one from `Runs.for`. */
  constructor(store: RunStore, worker: Worker, dispatcher: Dispatcher, userId: string | undefined) {
    this.#store = store;
    this.#worker = worker;
    this.#dispatcher = dispatcher;
    this.#userId = userId;
  }

  /** Resolves once the run is stored. It then goes on, whether or not anyone reads it. */
  async start(runnable: Runnable, given: RunInput, options: StartOptions = {}): Promise<RunState> {
    const { kind, name, provider } = runnable;
    const { idempotencyKey, priorMessages, metadata } = options;
    const input = checkRunInput(given);
    const keys = bindApiKey(provider, options);
    const begin = ({ runId, sessionId }: RunIds): Promise<RunState> => {
      const event = { type: "run.queued", kind, name, sessionId, input, priorMessages, metadata } as const;
      const opening = [{ event, keyed: keys && Object.keys(keys) }];
      return this.#dispatcher.begin({ log: this.#log(runId), runnable, keys, opening });
    };
    const sessionId = checkId("sessionId", options.sessionId ?? newId());
    const ids = { runId: newRunId(sessionId), sessionId };
    if (idempotencyKey === undefined) return begin(ids);
    const request = [kind, name, options.sessionId, input, priorMessages];
    const claim = { userId: this.#userId, idempotencyKey, request, ids };
    const run = await startOnce(this.#store, claim, { begin, find: (runId) => this.get(runId) });
    // A caller who tries again after a crash brings the keys that were lost in it.
    return run.missingKeys?.every((name) => keys?.[name]) ? this.resume(run.runId, { runnable, keys }) : run;
  }

  /**
   * Answers one request of a run that is `input-required`. After the last, the run goes on.
   * Each request takes one answer, and a second is a `conflict`.
   */
  async answer(
    runId: string,
    requestId: string,
    answer: InputAnswer,
    options: AnswerOptions = {},
  ): Promise<RunState> {
    return answerRequest(this.#dispatcher, this.#log(runId), { requestId, answer, ...options });
  }

  /** Gives a run that is `auth-required` its caller's keys again. Any other run is left as it is. */
  async resume(runId: string, options: ResumeOptions): Promise<RunState> {
    return provideKeys(this.#dispatcher, this.#log(runId), options);
  }

  async get(runId: string): Promise<RunState> {
    const log = this.#log(runId);
    const live = this.#worker.live(log);
    if (live) return live.state;
    const state = await fold(log.all());
    if (isSettled(state)) return state;
    return (await this.#endIfUnattended(log)) ? fold(log.all()) : state;
  }

  /** A page of runs, newest first. Callers with no identity share one owner, so they see only a session that they name. */
  list(options: ListRunsOptions = {}): Promise<RunPage> {
    return listRuns(this.#store, this.#userId, options, (runId) => this.get(runId));
  }

  /** Records that are deleted with the run. */
  attachments(runId: string): RunAttachments {
    return new RunAttachments(this.#store, this.#log(runId));
  }

  /**
   * The events with an id above `after`, then new ones as they are stored, up to the final one.
   * A slow reader costs no memory, because it reads from the log at its own pace.
   */
  async *events(
    runId: string,
    options: { after?: number; signal?: AbortSignal } = {},
  ): AsyncGenerator<LoggedEvent> {
    const log = this.#log(runId);
    const { signal } = options;
    for (let cursor = options.after ?? 0, idlePolls = 0; ; ) {
      throwIfAborted(signal);
      const live = this.#worker.live(log);
      const events = live?.recentEvents(cursor) ?? (await log.read(cursor, PAGE));
      for (const event of events) {
        yield event;
        if (isFinalEvent(event)) return;
        cursor = event.id;
      }
      if (events.length > 0) {
        idlePolls = 1;
        continue;
      }
      if (live) {
        // The log went missing under a live run, so waiting for it would spin.
        if (live.state.lastEventId > cursor && !(await log.newest())) throw notFound();
        await live.changeAfter(cursor, signal);
        continue;
      }
      const newest = await log.newestEntry();
      if (!newest) throw notFound();
      if (newest.id > cursor) continue;
      if (isFinalEvent(newest.event)) return;
      // Mostly a read shows all there is to know, and the dearer questions can wait.
      if (idlePolls++ % POLLS_A_CHECK === 0 && (await this.#endIfUnattended(log))) continue;
      this.#checkStillServing(runId);
      await sleep(
        newest.worker === undefined ? WAITING_POLL_MS : Math.min(FIRST_POLL_MS * idlePolls, POLL_MS),
      );
    }
  }

  /** Resolves once the run has ended, or needs input or keys. A run that failed resolves too, with its `error`. */
  async wait(runId: string, options: { signal?: AbortSignal } = {}): Promise<RunState> {
    let state = await this.get(runId);
    if (isSettled(state)) return state;
    for await (const event of this.events(runId, { ...options, after: state.lastEventId })) {
      state = applyEvent(state, event);
      if (isSettled(state)) break;
    }
    return state;
  }

  /** Stops the run and resolves to its final state, which is not `canceled` if it had already ended. */
  async cancel(runId: string): Promise<RunState> {
    const log = this.#log(runId);
    await this.#stop(log);
    return fold(log.all());
  }

  /** Cancels and deletes a session's runs, whose logs repeat its conversation. Resolves to how many there were. */
  deleteSession(sessionId: string): Promise<number> {
    return this.#delete(sessionId);
  }

  /** Cancels and deletes all of this owner's runs. Resolves to how many there were. */
  deleteAll(): Promise<number> {
    return this.#delete(undefined);
  }

  async #delete(sessionId: string | undefined): Promise<number> {
    const logs = await findLogs(this.#store, this.#userId, sessionId);
    // Newest first, so that a waiting turn does not start when the one before it stops.
    for (const log of logs.reverse()) {
      await this.#stop(log).catch(ignoring("not_found"));
      await new RunAttachments(this.#store, log).clear();
      await log.drop();
    }
    return logs.length;
  }

  async #stop(log: RunLog): Promise<void> {
    const live = this.#worker.live(log);
    live?.stop(new KeelsonError("aborted", "The run was canceled."));
    await live?.done;
    // Another process finds its next write refused, and stops there.
    await endRun(log, { type: "run.canceled" });
    const first = (await log.first())?.event;
    if (first?.type === "run.queued")
      await this.#dispatcher.release({ userId: this.#userId, sessionId: first.sessionId }, log.runId);
  }

  /** A durable run is not ended, since a sweep finds it another process. */
  async #endIfUnattended(log: RunLog): Promise<boolean> {
    const newest = await log.newestEntry();
    if (!newest || isFinalEvent(newest.event)) return true;
    if (newest.worker === undefined || (await this.#worker.attends(log, newest.worker))) return false;
    const first = await log.first();
    if (first?.durable && first.event.type === "run.queued") {
      await this.#dispatcher.checkListed(log, first.event.sessionId, newest);
      return false;
    }
    // Only at this position: had the run moved on, it may have been suspended, and so need no one.
    await log.append([{ event: INTERRUPTED, at: Date.now() }], newest.id).catch(ignoring("conflict"));
    return true;
  }

  #checkStillServing(runId: string): void {
    if (!this.#worker.isClosed) return;
    throw new KeelsonError(
      "interrupted",
      `This server has shut down. The run is not lost: ask again for run ${runId}.`,
    );
  }

  #log(runId: string): RunLog {
    if (!/^[\w-]{1,64}$/.test(runId)) throw notFound();
    return new RunLog(this.#store, this.#userId, runId);
  }
}

/** Appends a final event, unless the log has one. */
async function endRun(log: RunLog, event: LifecycleEvent): Promise<void> {
  for (let newest = await newestOf(log); !isFinalEvent(newest); newest = await newestOf(log)) {
    try {
      await log.append([{ event, at: Date.now() }], newest.id);
      return;
    } catch (error) {
      if (!isKeelsonError(error, "conflict")) throw error;
    }
  }
}

async function newestOf(log: RunLog): Promise<LoggedEvent> {
  const newest = await log.newest();
  if (!newest) throw notFound();
  return newest;
}
