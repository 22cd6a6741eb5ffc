import {
  type Caller,
  checkId,
  type InputAnswer,
  type LoggedEvent,
  ownerOf,
  type RunInput,
  type Runnable,
} from "@keelson/contracts";
import { eraseUser } from "@keelson/memory";
import type { Registry } from "../registry.js";
import { Sessions } from "../sessions/sessions.js";
import { type AnswerOptions, answerRequest, provideKeys, type ResumeOptions } from "./accept/answer-run.js";
import { type StartOptions, startRun } from "./accept/start-run.js";
import { cancelRun, deleteAllRuns, deleteSessionRuns } from "./cancel-run.js";
import type { Engine } from "./engine.js";
import { type ListRunsOptions, listRuns, type RunPage } from "./index/list-runs.js";
import { RunAttachments } from "./log/run-attachments.js";
import { RunLog } from "./log/run-log.js";
import { applyEvent, fold, isSettled, notFound, type RunState } from "./log/run-state.js";
import { followRun, readRun } from "./read-run.js";

/** One owner's runs. Anyone else's id is `not_found`, like one that never existed. */
export class OwnedRuns {
  readonly #engine: Engine;
  readonly #caller: Caller;

  /** Get one from `Runs.for`. */
  constructor(engine: Engine, caller: Caller) {
    this.#engine = engine;
    this.#caller = caller;
  }

  /** This owner's conversations. */
  get sessions(): Sessions {
    return new Sessions(this.#engine, this.#caller);
  }

  /** The same, with the histories of what a transport serves. @internal */
  sessionsIn(registry: Registry): Sessions {
    return new Sessions({ ...this.#engine, registry }, this.#caller);
  }

  /** Resolves once the run is stored. It then goes on, whether or not anyone reads it. */
  start(runnable: Runnable, input: RunInput, options: StartOptions = {}): Promise<RunState> {
    return startRun(this.#engine, this.#caller, runnable, input, options);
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
    return answerRequest(this.#engine, this.#log(runId), { requestId, answer, ...options });
  }

  /** Gives a run that is `auth-required` its caller's keys again. Any other run is left as it is. */
  async resume(runId: string, options: ResumeOptions): Promise<RunState> {
    return provideKeys(this.#engine, this.#log(runId), options);
  }

  /** The Runnable that the run goes on with, given the one that a transport serves under its name. @internal */
  async runnableOf(runId: string, served: Runnable): Promise<Runnable> {
    const log = this.#log(runId);
    return this.#engine.finder.find(log, (await log.first())?.runnable, served) ?? served;
  }

  async get(runId: string): Promise<RunState> {
    return readRun(this.#engine, this.#log(runId));
  }

  /** A page of runs, newest first. Callers with no identity share one owner, so they see only a session that they name. */
  list(options: ListRunsOptions = {}): Promise<RunPage> {
    return listRuns(this.#engine.index, ownerOf(this.#caller), options, (runId) => this.get(runId));
  }

  /** Records that are deleted with the run. */
  attachments(runId: string): RunAttachments {
    return new RunAttachments(this.#engine.store, this.#log(runId));
  }

  /** The events with an id above `after`, then new ones as they are stored, up to the final one. */
  events(runId: string, options: { after?: number; signal?: AbortSignal } = {}): AsyncGenerator<LoggedEvent> {
    return followRun(this.#engine, () => this.#log(runId), options);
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
    await cancelRun(this.#engine, log);
    return fold(log.all());
  }

  /** Cancels and deletes a session's runs, whose logs repeat its conversation, and its title. Resolves to how many there were. */
  async deleteSession(sessionId: string): Promise<number> {
    return deleteSessionRuns(this.#engine, { ...this.#caller, sessionId: checkId("sessionId", sessionId) });
  }

  /** Cancels and deletes all of this owner's runs and titles. Resolves to how many runs there were. */
  async deleteAll(): Promise<number> {
    return deleteAllRuns(this.#engine, ownerOf(this.#caller));
  }

  /**
   * Erases all else that the runs' storage holds of this user, in every key family.
   * @internal
   */
  async eraseUser(): Promise<void> {
    const { userId, orgId } = this.#caller;
    await eraseUser(this.#engine.store.storage, { userId: checkId("userId", userId), orgId });
  }

  #log(runId: string): RunLog {
    if (!/^[\w-]{1,64}$/.test(runId)) throw notFound();
    return new RunLog(this.#engine.store, this.#caller, runId);
  }
}
