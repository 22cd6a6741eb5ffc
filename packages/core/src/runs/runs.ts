import {
  type Caller,
  checkCaller,
  checkCounts,
  isKeelsonError,
  isObject,
  type JobQueue,
  KeelsonError,
  type Middleware,
  type Runnable,
  type Storage,
  storageKey,
} from "@keelson/contracts";
import { InMemoryStorage, type MemoryManager, processExtractions } from "@keelson/memory";
import { checkMiddleware } from "../middleware/compose.js";
import { DEFAULT_OUTAGE_MS } from "../outage.js";
import { registry as defaultRegistry, type Registry } from "../registry.js";
import { TermCache } from "../sessions/term-cache.js";
import { Titles } from "../sessions/titles.js";
import type { Engine } from "./engine.js";
import { Worker } from "./execute/worker.js";
import { RunIndex } from "./index/run-index.js";
import type { RunLog, RunObserver, RunStore } from "./log/run-log.js";
import { OwnedRuns } from "./owned-runs.js";
import { Scheduler } from "./recover/scheduler.js";
import { RunnableFinder } from "./runnable-finder.js";

export interface RunsOptions {
  /** Where the logs go. Without it they stay in this process, for an hour. */
  storage?: Storage;
  /** Where a run's Runnable is found again after a crash. The default registry when absent. */
  registry?: Registry;
  /** Whether the runs of what is in the registry go on after their process dies. True if a storage is given. */
  recover?: boolean;
  /** Spreads runs over all the processes on this storage. @keelson/queue has one. */
  queue?: JobQueue;
  /** Goes around every run, outside the middleware of its agent, team or workflow. */
  middleware?: readonly Middleware[];
  /** A run is deleted this long after its last event. By default a given storage keeps it. */
  retentionMs?: number;
  /** One more run than this is refused as `overloaded`. 5,000 by default. */
  maxInFlight?: number;
  /** How long after a process dies its runs are taken over. 10 s by default. */
  presenceTtlMs?: number;
  /** How long a run waits for a database that is down, before it is set aside or, without recovery, fails. 30 s by default. */
  outageMs?: number;
  /** Hears of every failed run, and of an unfinished one that cannot be taken up. By default, errors that have no code go to the console. */
  onError?(error: unknown, run: { runId: string; name: string }): void;
}

const HOUR_MS = 3_600_000;

/**
 * Executes Runnables, and keeps each run as a log of events that any process on the same storage can read.
 *
 * @example
 * const mine = new Runs({ storage }).for(userId);
 * const { runId } = await mine.start(agent, "Hello");
 * for await (const event of mine.events(runId)) send(event);
 */
export class Runs {
  readonly #engine: Engine;
  readonly #observers = new Set<RunObserver>();
  readonly #stopExtracting: (() => void) | undefined;

  constructor(options: RunsOptions = {}) {
    const { storage = new InMemoryStorage(), retentionMs = options.storage ? undefined : HOUR_MS } = options;
    const {
      maxInFlight = 5000,
      presenceTtlMs = 10_000,
      outageMs = DEFAULT_OUTAGE_MS,
      onError = logUnexpected,
    } = options;
    checkCounts("Runs", { retentionMs, maxInFlight, presenceTtlMs, outageMs });
    const { registry = defaultRegistry, recover = options.storage !== undefined, queue } = options;
    if (queue && !(recover && options.storage)) {
      throw new KeelsonError(
        "invalid_config",
        "Runs: a queue needs a `storage` that all processes share, and `recover` on.",
      );
    }
    const middleware = checkMiddleware("Runs", options.middleware);
    const finder = new RunnableFinder();
    const onEnded = (log: RunLog): void => finder.forget(log);
    const worker = new Worker({
      storage,
      maxInFlight,
      presenceTtlMs,
      outageMs,
      middleware,
      onEnded,
      onError,
    });
    const store: RunStore = { storage, retentionMs, observers: this.#observers };
    const index = new RunIndex(store, registry);
    store.index = index;
    if (retentionMs !== undefined) {
      const titles = new Titles(store, registry);
      store.onSettled = (session): void =>
        index.inBackground(JSON.stringify(session), () => titles.renew(session));
    }
    this.#engine = {
      store,
      index,
      terms: new TermCache(),
      worker,
      registry,
      finder,
      jobs: queue,
      middleware,
    };
    if (recover) this.#engine.scheduler = new Scheduler(this.#engine, { presenceTtlMs, outageMs });
    this.#stopExtracting = queue && processExtractions(queue, (name) => memoryOf(registry, name));
  }

  /** How many runs this process is executing. */
  get inFlight(): number {
    return this.#engine.worker.size;
  }

  /** The runs of a caller, of a user who is in no organisation or, with `undefined`, of those who have no identity. */
  for(caller: Caller | string | undefined): OwnedRuns {
    return new OwnedRuns(
      this.#engine,
      isObject(caller) ? checkCaller(caller) : { userId: caller as string | undefined },
    );
  }

  /** Tells `observer` of every event that this process stores, for all owners, until the result is called. */
  observe(observer: RunObserver): () => void {
    this.#observers.add(observer);
    return (): void => void this.#observers.delete(observer);
  }

  /** Rejects, with the reason, if the storage is down or `close` was called. */
  async checkReady(): Promise<void> {
    this.#engine.worker.checkOpen();
    await this.#engine.store.storage.get(storageKey("health"));
  }

  /**
   * Takes no more runs, and gives those in flight `graceMs` to finish. The rest are handed over, to another process
   * or the next start, except that those which cannot be recovered fail as `interrupted`.
   */
  async close({ graceMs = 10_000 }: { graceMs?: number } = {}): Promise<void> {
    this.#stopExtracting?.();
    const drained = this.#engine.worker.close(graceMs);
    await Promise.all([drained, this.#engine.scheduler?.stop(drained)]);
    await this.#engine.index.close();
  }
}

function memoryOf(registry: Registry, name: string): MemoryManager | undefined {
  const runnables: (Runnable & { memory?: MemoryManager | null })[] = registry.list();
  return runnables.find((runnable) => runnable.name === name && runnable.memory)?.memory ?? undefined;
}

function logUnexpected(error: unknown, { runId, name }: { runId: string; name: string }): void {
  if (!isKeelsonError(error) || error.code === "step_failed")
    console.error(`Run ${runId} of "${name}" failed:`, error);
}
