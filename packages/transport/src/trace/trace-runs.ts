import type { Runs } from "@keelson/core";
import { type TraceEvent, toTraceEvent } from "./trace-event.js";

/** Where trace events go, such as a Kafka topic. No run waits for it, and what it throws is ignored. */
export interface TraceSink {
  write(event: TraceEvent & { userId?: string; orgId?: string }): unknown;
  /** Sends what it still holds. */
  close?(): Promise<void>;
}

/**
 * Hands `sink` the trace events of every run in this process. The result ends that, and closes the sink.
 *
 * @example
 * const stop = traceRuns(runs, { write: (event) => producer.send(event) });
 */
export function traceRuns(runs: Runs, sink: TraceSink): () => Promise<void> {
  const stopObserving = runs.observe((logged, run) => {
    const event = toTraceEvent(logged, run);
    return event && sink.write({ ...event, userId: run.userId, orgId: run.orgId });
  });
  return async (): Promise<void> => {
    stopObserving();
    await sink.close?.();
  };
}
