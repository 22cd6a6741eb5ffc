import {
  checkCounts,
  isKeelsonError,
  type JobQueue,
  KeelsonError,
  type Runnable,
  type Storage,
  storageKey,
} from "@keelson/contracts";
import { InMemoryStorage, type MemoryManager, processExtractions } from "@keelson/memory";
import { DEFAULT_OUTAGE_MS } from "../outage.js";
import { registry as defaultRegistry, type Registry } from "../registry.js";
import { Dispatcher } from "./dispatcher.js";
import { OwnedRuns } from "./owned-runs.js";
import type { RunObserver, RunStore } from "./run-log.js";
import { Worker } from "./worker.js";

export interface RunsOptions {
  /** Where the logs go. Without it they stay in this process, for an hour. */
  storage?: Storage;
  /** Where a run's Runnable is found again after a crash. The default registry when absent. */
  registry?: Registry;
  /** Whether the runs of what is in the registry go on after their process dies. True if a storage is given. */
  recover?: boolean;
  /** Spreads runs over all the processes on this storage. @keelson/queue has one. */
  queue?: JobQueue;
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
  readonly #store: RunStore & { observers: Set<RunObserver> };
  readonly #worker: Worker;
  readonly #dispatcher: Dispatcher;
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
    this.#store = { storage, retentionMs, observers: new Set() };
    this.#worker = new Worker({ storage, maxInFlight, presenceTtlMs, outageMs, onError });
    this.#dispatcher = new Dispatcher(this.#store, this.#worker, {
      registry,
      recovers: recover,
      queue,
      presenceTtlMs,
      outageMs,
    });
    this.#stopExtracting = queue && processExtractions(queue, (name) => memoryOf(registry, name));
  }

  /** How many runs this process is executing. */
  get inFlight(): number {
    return this.#worker.size;
  }

  /** The runs of one user or, with `undefined`, of the callers who have no identity. */
  for(userId: string | undefined): OwnedRuns {
    return new OwnedRuns(this.#store, this.#worker, this.#dispatcher, userId);
  }

  /** Tells `observer` of every event that this process stores, for all owners, until the result is called. */
  observe(observer: RunObserver): () => void {
    this.#store.observers.add(observer);
    return (): void => void this.#store.observers.delete(observer);
  }

  /** Rejects, with the reason, if the storage is down or `close` was called. */
  async checkReady(): Promise<void> {
    this.#worker.checkOpen();
    await this.#store.storage.get(storageKey("health"));
  }

  /**
   * Takes no more runs, and gives those in flight `graceMs` to finish. The rest are handed over, to another process
   * or the next start, except that those which cannot be recovered fail as `interrupted`.
   */
  async close({ graceMs = 10_000 }: { graceMs?: number } = {}): Promise<void> {
    this.#stopExtracting?.();
    await this.#dispatcher.close(graceMs);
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
