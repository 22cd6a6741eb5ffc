import type { JobQueue, Middleware } from "@keelson/contracts";
import type { Registry } from "../registry.js";
import type { TermCache } from "../sessions/term-cache.js";
import type { Worker } from "./execute/worker.js";
import type { RunIndex } from "./index/run-index.js";
import type { RunStore } from "./log/run-log.js";
import type { Scheduler } from "./recover/scheduler.js";
import type { RunnableFinder } from "./runnable-finder.js";

/** The parts of one `Runs`, which all of its owners share. */
export interface Engine {
  store: RunStore;
  index: RunIndex;
  terms: TermCache;
  worker: Worker;
  registry: Registry;
  finder: RunnableFinder;
  jobs: JobQueue | undefined;
  middleware: readonly Middleware[];
  /** Absent when recovery is off. */
  scheduler?: Scheduler;
}
