import { timeoutSignal, withTimeout } from "@keelson/contracts";

/** A signal that fires with `parent`, or after `timeoutMs`. Call `release` when the work is over. */
export function deadline(
  subject: string,
  timeoutMs: number | undefined,
  parent: AbortSignal | undefined,
): { signal: AbortSignal; release(): void } {
  return timeoutSignal(timedOut(subject, timeoutMs), timeoutMs, parent);
}

export function withDeadline<Result>(
  subject: string,
  timeoutMs: number,
  parent: AbortSignal | undefined,
  work: (signal: AbortSignal) => Result | Promise<Result>,
): Promise<Result> {
  return withTimeout(timedOut(subject, timeoutMs), timeoutMs, parent, work);
}

function timedOut(subject: string, timeoutMs: number | undefined): string {
  return `${subject} timed out after ${timeoutMs} ms. Its outcome is unknown.`;
}
