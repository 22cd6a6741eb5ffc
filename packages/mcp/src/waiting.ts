import { LONGEST_TIMER_MS, unlessAborted } from "@keelson/contracts";

/** Stops waiting for `work` when `signal` fires. The work itself goes on. */
export function waitFor<Result>(work: Promise<Result>, signal?: AbortSignal): Promise<Result> {
  // If the signal has fired already, no one else would hear of a failure.
  work.catch(() => {});
  return unlessAborted(signal, () => work);
}

/** Whether `work` ended, well or badly, in that time. */
export function endsWithin(ms: number, work: Promise<unknown>): Promise<boolean> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, Math.min(ms, LONGEST_TIMER_MS), false);
    const end = (): void => {
      clearTimeout(timer);
      resolve(true);
    };
    work.then(end, end);
  });
}
