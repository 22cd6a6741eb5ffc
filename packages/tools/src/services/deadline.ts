import { abortError, KeelsonError } from "@keelson/contracts";

/** Runs `work` until it ends, the caller aborts, or time runs out. It returns even if `work` ignores its signal. */
export async function withDeadline<Result>(
  caller: AbortSignal,
  { timeoutMs, lateMessage }: { timeoutMs: number; lateMessage: string },
  work: (signal: AbortSignal) => Promise<Result>,
): Promise<Result> {
  if (caller.aborted) throw abortError(caller);
  const controller = new AbortController();
  const stopped = new Promise<never>((_, reject) => {
    controller.signal.addEventListener("abort", () => reject(controller.signal.reason));
  });
  const onAbort = (): void => controller.abort(abortError(caller));
  const timer = setTimeout(() => controller.abort(new KeelsonError("timeout", lateMessage)), timeoutMs);
  caller.addEventListener("abort", onAbort);
  try {
    return await Promise.race([stopped, work(controller.signal)]);
  } finally {
    clearTimeout(timer);
    caller.removeEventListener("abort", onAbort);
  }
}

/** A request that failed on the way may have arrived all the same, and a blind retry would do it twice. */
export function retryAdvice(changes: boolean): string {
  return changes ? "The change may have been made: check before you try again." : "Try again later.";
}
