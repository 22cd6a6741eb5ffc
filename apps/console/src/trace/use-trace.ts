import type { LoggedEvent } from "@keelson/contracts";
import { useDeferredValue, useEffect, useMemo, useState } from "react";
import { buildTrace } from "./build-trace";
import { followRun } from "./follow-run";
import type { Trace } from "./trace";

interface Followed {
  trace: Trace | undefined;
  error: Error | undefined;
  isConnected: boolean;
}

/** A run as its log has it, kept up to date. */
export function useTrace(runId: string): Followed {
  const [events, setEvents] = useState<LoggedEvent[]>([]);
  const [error, setError] = useState<Error>();
  const [isConnected, onConnection] = useState(true);

  useEffect(() => {
    const controller = new AbortController();
    const onEvents = (batch: LoggedEvent[]): void => setEvents((before) => before.concat(batch));
    setEvents([]);
    setError(undefined);
    followRun(runId, { onEvents, onConnection }, controller.signal).catch(setError);
    return (): void => controller.abort();
  }, [runId]);

  // A fast stream must not hold up typing, or the Stop button.
  const shown = useDeferredValue(events);
  return { trace: useMemo(() => buildTrace(shown), [shown]), error, isConnected };
}
