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
  paginate,
  type RunInput,
  type Runnable,
  type Storage,
  splitStorageKey,
} from "@keelson/contracts";
import { newId, newRunId, sessionTag } from "../ids.js";
import { throwIfAborted } from "../turn/abortable.js";
import { type AnswerOptions, answerRequest } from "./answer-request.js";
import { RunLog, runsPrefix } from "./run-log.js";
import { applyEvent, fold, isFinalEvent, notFound, type RunState } from "./run-state.js";
import type { Worker } from "./worker.js";

export interface StartOptions extends Pick<CallOptions, "apiKey" | "keys"> {
  /** Generated when absent. */
  sessionId?: string;
}

const PAGE = 100;
const LISTING_PAGE = 1000;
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
  readonly #storage: Storage;
  readonly #worker: Worker;
  readonly #userId: string | undefined;
  readonly #retentionMs: number | undefined;

  /** Get one from `Runs.for`. */
  constructor(storage: Storage, worker: Worker, userId: string | undefined, retentionMs: number | undefined) {
    this.#storage = storage;
    this.#worker = worker;
    this.#userId = userId;
    this.#retentionMs = retentionMs;
  }

  /** Resolves once the run is stored. It then goes on, whether or not anyone reads it. */
  async start(runnable: Runnable, input: RunInput, options: StartOptions = {}): Promise<RunState> {
    const { kind, name, provider } = runnable;
    const sessionId = checkId("sessionId", options.sessionId ?? newId());
    const queued: LifecycleEvent = { type: "run.queued", kind, name, sessionId, input: checkRunInput(input) };
    const keys = bindApiKey(provider, options);
    const context = { userId: this.#userId, keys, journal: { events: [], answers: {} } };
    return this.#worker.start(
      this.#log(newRunId(sessionId)),
      { event: queued, keyed: keys && Object.keys(keys) },
      runnable,
      context,
    );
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
    return answerRequest(this.#worker, this.#userId, this.#log(runId), { requestId, answer, ...options });
  }

  async get(runId: string): Promise<RunState> {
    const log = this.#log(runId);
    const live = this.#worker.live(log);
    if (live) return live.state;
    const state = await fold(log.all());
    if (isFinalStatus(state.status)) return state;
    return (await this.#endIfUnattended(log)) ? fold(log.all()) : state;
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
    const tag = sessionId === undefined ? "" : sessionTag(sessionId);
    const logs: RunLog[] = [];
    for await (const { key } of paginate(
      (page) => this.#storage.listLogs(runsPrefix(this.#userId), page),
      LISTING_PAGE,
    )) {
      const log = this.#log(splitStorageKey(key).at(-1) ?? "");
      const first = log.runId.endsWith(tag) ? (await log.first())?.event : undefined;
      if (first?.type === "run.queued" && first.sessionId === (sessionId ?? first.sessionId)) logs.push(log);
    }
    // Newest first, so that a waiting turn does not start when the one before it stops.
    for (const log of logs.reverse()) {
      await this.#stop(log).catch((error: unknown) => {
        if (!isKeelsonError(error, "not_found")) throw error;
      });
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
    await log.append([{ event: INTERRUPTED, at: Date.now() }], newest.id).catch((error: unknown) => {
      if (!isKeelsonError(error, "conflict")) throw error;
    });
    return true;
  }

  #log(runId: string): RunLog {
    if (!/^[\w-]{1,64}$/.test(runId)) throw notFound();
    return new RunLog(this.#storage, this.#userId, runId, this.#retentionMs);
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
