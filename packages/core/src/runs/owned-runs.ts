import { setTimeout as sleep } from "node:timers/promises";
import {
  bindApiKey,
  type CallOptions,
  checkId,
  checkRunInput,
  type InputAnswer,
  isFinalStatus,
  isKeelsonError,
  KeelsonError,
  type LifecycleEvent,
  type LoggedEvent,
  type Message,
  type RunInput,
  type RunMetadata,
  type Runnable,
} from "@keelson/contracts";
import { newId, newRunId } from "../ids.js";
import { ignoring } from "../ignoring.js";
import { throwIfAborted } from "../turn/abortable.js";
import { type AnswerOptions, answerRequest } from "./answer-request.js";
import { findLogs, type ListRunsOptions, listRuns, type RunPage } from "./list-runs.js";
import { RunAttachments } from "./run-attachments.js";
import { RunLog, type RunStore } from "./run-log.js";
import { applyEvent, fold, isFinalEvent, notFound, type RunState } from "./run-state.js";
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
const POLL_MS = 100;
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
  readonly #userId: string | undefined;

  /** Get one from `Runs.for`. */
  constructor(store: RunStore, worker: Worker, userId: string | undefined) {
    this.#store = store;
    this.#worker = worker;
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
      const context = { userId: this.#userId, keys, priorMessages, journal: { events: [], answers: {} } };
      return this.#worker.start(
        this.#log(runId),
        { event, keyed: keys && Object.keys(keys) },
        runnable,
        context,
      );
    };
    const sessionId = checkId("sessionId", options.sessionId ?? newId());
    const ids = { runId: newRunId(sessionId), sessionId };
    if (idempotencyKey === undefined) return begin(ids);
    const request = [kind, name, options.sessionId, input, priorMessages];
    const claim = { userId: this.#userId, idempotencyKey, request, ids };
    return startOnce(this.#store, claim, { begin, find: (runId) => this.get(runId) });
  }

  /**
   * Answers one request of a run that is `input-required`. After the last, the run goes on in this process.
   * Each request takes one answer, and a second is a `conflict`.
   */
  async answer(
    runId: string,
    requestId: string,
    answer: InputAnswer,
    options: AnswerOptions = {},
  ): Promise<RunState> {
    return answerRequest(this.#worker, this.#log(runId), { requestId, answer, ...options });
  }

  async get(runId: string): Promise<RunState> {
    const log = this.#log(runId);
    const live = this.#worker.live(log);
    if (live) return live.state;
    const state = await fold(log.all());
    if (isFinalStatus(state.status)) return state;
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
    for (let cursor = options.after ?? 0; ; ) {
      throwIfAborted(signal);
      const live = this.#worker.live(log);
      const events = live?.recentEvents(cursor) ?? (await log.read(cursor, PAGE));
      for (const event of events) {
        yield event;
        if (isFinalEvent(event)) return;
        cursor = event.id;
      }
      if (events.length > 0) continue;
      if (live) {
        // The log went missing under a live run, so waiting for it would spin.
        if (live.state.lastEventId > cursor && !(await log.newest())) throw notFound();
        await live.changeAfter(cursor, signal);
        continue;
      }
      const newest = await newestOf(log);
      if (newest.id > cursor) continue;
      if (isFinalEvent(newest)) return;
      if (!(await this.#endIfUnattended(log))) await sleep(isWaiting(newest) ? WAITING_POLL_MS : POLL_MS);
    }
  }

  /** Resolves once the run has ended or needs input. A run that failed resolves too, with its `error`. */
  async wait(runId: string, options: { signal?: AbortSignal } = {}): Promise<RunState> {
    let state = await this.get(runId);
    if (isFinalStatus(state.status) || state.requests) return state;
    for await (const event of this.events(runId, { ...options, after: state.lastEventId })) {
      state = applyEvent(state, event);
      if (state.requests) break;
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
  }

  async #endIfUnattended(log: RunLog): Promise<boolean> {
    const newest = await log.newestEntry();
    if (!newest || isFinalEvent(newest.event)) return true;
    if (newest.worker === undefined || (await this.#worker.attends(log, newest.worker))) return false;
    // Only at this position: had the run moved on, it may have been suspended, and so need no one.
    await log.append([{ event: INTERRUPTED, at: Date.now() }], newest.id).catch(ignoring("conflict"));
    return true;
  }

  #log(runId: string): RunLog {
    if (!/^[\w-]{1,64}$/.test(runId)) throw notFound();
    return new RunLog(this.#store, this.#userId, runId);
  }
}

function isWaiting({ type }: LoggedEvent): boolean {
  return type === "run.suspended" || type === "input.provided";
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
