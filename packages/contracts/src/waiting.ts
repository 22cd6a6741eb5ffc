import { abortError, KeelsonError } from "./errors.js";

/** Node's timers fire at once when given more than this. @internal */
export const LONGEST_TIMER_MS: number = 2 ** 31 - 1;

export function throwIfAborted(signal: AbortSignal | undefined): void {
  if (signal?.aborted) throw abortError(signal);
}

/** Does not wait for work that ignores the signal. */
export async function unlessAborted<Result>(
  signal: AbortSignal | undefined,
  work: () => Promise<Result>,
): Promise<Result> {
  if (!signal) return work();
  throwIfAborted(signal);
  let giveUp = (): void => {};
  return new Promise<Result>((resolve, reject) => {
    giveUp = (): void => reject(abortError(signal));
    signal.addEventListener("abort", giveUp);
    work().then(resolve, reject);
  }).finally(() => signal.removeEventListener("abort", giveUp));
}

/**
 * A signal that fires with `parent`, or after `timeoutMs` with a `timeout` error that says `message`.
 * Call `release` when the work is over.
 * @internal
 */
export function timeoutSignal(
  message: string,
  timeoutMs: number | undefined,
  parent: AbortSignal | undefined,
): { signal: AbortSignal; release(): void } {
  // Not AbortSignal.any. On Node 20 it never fires for an AbortSignal.timeout that was garbage collected, and
  // on 20, 22 and 24 each result that still has a listener keeps 1.2 kB for as long as `parent` lives.
  const controller = new AbortController();
  const follow = (): void => controller.abort(parent?.reason);
  const expire = (): void => controller.abort(new KeelsonError("timeout", message));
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

/** Runs `work` under a `timeoutSignal`, and returns in time even if `work` ignores it. @internal */
export async function withTimeout<Result>(
  message: string,
  timeoutMs: number,
  parent: AbortSignal | undefined,
  work: (signal: AbortSignal) => Result | Promise<Result>,
): Promise<Result> {
  const { signal, release } = timeoutSignal(message, timeoutMs, parent);
  return unlessAborted(signal, async () => work(signal)).finally(release);
}
