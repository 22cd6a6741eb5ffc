import { abortError } from "./errors.js";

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
