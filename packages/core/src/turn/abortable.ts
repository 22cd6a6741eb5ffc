import { KeelsonError, LONGEST_TIMER_MS, unlessAborted } from "@keelson/contracts";

/** A signal that fires with `parent`, or after `timeoutMs`. Call `release` when the work is over. */
export function deadline(
  subject: string,
  timeoutMs: number | undefined,
  parent: AbortSignal | undefined,
): { signal: AbortSignal; release(): void } {
  const controller = new AbortController();
  const follow = (): void => controller.abort(parent?.reason);
  const expire = (): void =>
    controller.abort(
      new KeelsonError("timeout", `${subject} timed out after ${timeoutMs} ms. Its outcome is unknown.`),
    );
  const timer =
    timeoutMs === undefined ? undefined : setTimeout(expire, Math.min(timeoutMs, LONGEST_TIMER_MS));
  if (parent?.aborted) follow();
  parent?.addEventListener("abort", follow);
  return {
    signal: controller.signal,
    release(): void {
      clearTimeout(timer);
      parent?.removeEventListener("abort", follow);
    },
  };
}

export async function withDeadline<Result>(
  subject: string,
  timeoutMs: number,
  parent: AbortSignal | undefined,
  work: (signal: AbortSignal) => Result | Promise<Result>,
): Promise<Result> {
  const { signal, release } = deadline(subject, timeoutMs, parent);
  return unlessAborted(signal, async () => work(signal)).finally(release);
}
