import { abortError, KeelsonError } from "@keelson/contracts";

// Node's timers fire at once when given more than this.
const LONGEST_TIMER_MS = 2 ** 31 - 1;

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
