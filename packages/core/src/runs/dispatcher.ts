import type { JobQueue } from "@keelson/contracts";
import type { Registry } from "../registry.js";
import { JOB_KIND, LineKeeper, type LineKeeperOptions } from "./line-keeper.js";
import type { SessionId } from "./open-runs.js";
import { Place } from "./place.js";
import { type Entry, type RunLog, type RunStore, UNCLAIMED } from "./run-log.js";
import type { QueuedEvent, RunState } from "./run-state.js";
import { type Assignment, openStint, type Worker } from "./worker.js";

/** Decides where an accepted run goes: straight to this process, or into its session's line and maybe the queue. */
export class Dispatcher {
  readonly registry: Registry;
  readonly #worker: Worker;
  readonly #queue: JobQueue | undefined;
  /** Absent when recovery is off. */
  readonly #keeper: LineKeeper | undefined;

  constructor(store: RunStore, worker: Worker, options: LineKeeperOptions & { recovers: boolean }) {
    this.registry = options.registry;
    this.#worker = worker;
    this.#queue = options.queue;
    this.#keeper = options.recovers ? new LineKeeper(store, worker, options) : undefined;
  }

  /** Accepts a new run, or the answer that lets one go on. */
  async begin(given: Assignment): Promise<RunState> {
    const { log, runnable, keys, past } = given;
    const [keeper, queue] = [this.#keeper, this.#queue];
    // A run can go on elsewhere only if its Runnable can be found there by name.
    const canTravel = this.registry.hasListed(runnable);
    if (!keeper || !(past ? past.first.durable : canTravel)) return this.#worker.start(given);

    const opening = past ? given.opening : given.opening.map((entry) => ({ ...entry, durable: true }));
    const assignment = { ...given, opening };
    const { sessionId } = past?.state ?? ((opening[0] as Entry).event as QueuedEvent);
    const from = (past?.state.lastEventId ?? 0) + 1;
    const place = new Place(
      keeper,
      { userId: log.userId, sessionId, stints: [], version: null },
      { runId: log.runId, from, ordered: Boolean(runnable.history), at: Date.now() },
    );
    // The caller's keys are never stored, so their run stays with the process that holds them.
    if (!queue || keys || !canTravel) return this.#worker.start(assignment, place);

    this.#worker.checkOpen();
    if (!past) await queue.checkRoom?.(JOB_KIND);
    const state = await place.enter(() => openStint(assignment, UNCLAIMED));
    // If this fails, a sweep finds the run.
    (place.isDue ? keeper.enqueue(place.line, place.stint) : keeper.advance(place.line)).catch(() => {});
    return state;
  }

  /** Takes a run that was canceled off its session's line, wherever it stands, and has the next one start. */
  async release(session: SessionId, runId: string): Promise<void> {
    if (!this.#keeper) return;
    const { open, advance } = this.#keeper;
    const line = await open.read(session);
    const ended = line.stints.filter((stint) => stint.runId === runId);
    if (ended.length > 0) await advance(await open.leave(line, ended));
  }

  /** The last resort, for a run whose process both stalled and died while it was being accepted. */
  async checkListed(log: RunLog, sessionId: string, newest: Entry & { id: number }): Promise<void> {
    if (!this.#keeper) return;
    const { open, presenceTtlMs } = this.#keeper;
    if (Date.now() - newest.at < presenceTtlMs) return;
    const line = await open.read({ userId: log.userId, sessionId });
    if (line.stints.some(({ runId }) => runId === log.runId)) return;
    await open.join(line, { runId: log.runId, from: newest.id, ordered: true, at: Date.now() });
  }

  async close(graceMs: number): Promise<void> {
    const drained = this.#worker.close(graceMs);
    await Promise.all([drained, this.#keeper?.stop(drained)]);
  }
}
