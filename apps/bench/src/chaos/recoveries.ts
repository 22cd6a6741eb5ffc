import type { Evidence, Fault, RunEvent } from "./evidence.js";

export interface Recovery {
  label: string;
  ms: number;
  /** Whether a database was down for some of that time. */
  metOutage: boolean;
}

/**
 * For each take-over, the time from the first fault after the run's last event. That may have struck another replica,
 * so the figure errs on the long side.
 */
export function recoveriesIn({ sessions, faults }: Evidence): Recovery[] {
  const isOutage = ({ kind }: Fault): boolean => /postgres|redis/.test(kind);
  return sessions
    .flatMap(({ runs }) => runs)
    .flatMap(({ turn, streamed }) =>
      streamed.flatMap((event, index) => {
        const before = streamed[index - 1];
        if (!before || !isTakeOver(before, event)) return [];
        const since = faults.find(({ at }) => at >= before.at - 250 && at < event.at)?.at ?? before.at;
        const metOutage = faults.some(
          (fault) => isOutage(fault) && fault.at < event.at && fault.endedAt > since,
        );
        return { label: turn.label, ms: event.at - since, metOutage };
      }),
    );
}

/** One that had not begun was also waiting for the turns before it, which is no measure of recovery. */
function isTakeOver(before: RunEvent, { type, missingKeys }: RunEvent): boolean {
  const wasWaiting = ["run.queued", "run.suspended", "input.provided"].includes(before.type);
  if (wasWaiting) return false;
  return missingKeys ? before.type !== "run.resumed" : type === "run.resumed";
}
