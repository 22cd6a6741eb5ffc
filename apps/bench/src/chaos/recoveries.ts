import type { Evidence, RunEvent } from "./evidence.js";

const FATAL = ["kill", "long pause", "shutdown"];

/** For each take-over of a run that had begun, the milliseconds since the fault that struck its replica. */
export function recoveriesIn({ sessions, faults, modelCalls }: Evidence): number[] {
  return sessions
    .flatMap(({ runs }) => runs)
    .flatMap(({ turn, streamed }) =>
      streamed.flatMap((event, index) => {
        const before = streamed[index - 1];
        if (!before || !isTakeOver(before, event)) return [];
        const begun =
          streamed.slice(0, index).findLast(({ type }) => /^run\.(started|resumed)/.test(type))?.at ?? 0;
        // The provider knows where the run was. If it had not called yet, the first fault counts, which errs on the long side.
        const call = modelCalls.find(({ label, at }) => label === turn.label && at >= begun && at < event.at);
        const fault = faults.find(
          ({ kind, replica, at, endedAt }) =>
            FATAL.includes(kind) &&
            (call ? replica === call.replica && endedAt > before.at : at >= before.at) &&
            at < event.at,
        );
        return event.at - (fault?.at ?? before.at);
      }),
    );
}

/** One that had not begun was also waiting for the turns before it, which is no measure of recovery. */
function isTakeOver(before: RunEvent, { type, missingKeys }: RunEvent): boolean {
  const wasWaiting = ["run.queued", "run.suspended", "input.provided"].includes(before.type);
  if (wasWaiting) return false;
  return missingKeys ? before.type !== "run.resumed" : type === "run.resumed";
}
