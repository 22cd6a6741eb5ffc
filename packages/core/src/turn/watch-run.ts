import { isObject, type Runnable, type SessionRef } from "@keelson/contracts";
import { definitionOf } from "../namesakes.js";
import { isRunnable } from "./base-runnable.js";

/** A tool that stores something of the user, as `remember` does, and must know whether they have been forgotten. */
export interface RunWatcher {
  watchRun(run: SessionRef & { runId: string }): Promise<(() => void) | undefined>;
}

const found = new WeakMap<object, readonly RunWatcher[]>();

/**
 * Those of a Runnable and of its members and steps, however deep. A member may start long after the run did.
 * @internal
 */
export function watchersOf(runnable: object): readonly RunWatcher[] {
  let watchers = found.get(runnable);
  if (!watchers) {
    const { tools, members, steps } = (definitionOf(runnable as Runnable) ?? runnable) as Record<
      string,
      unknown
    >;
    const own = (runnable as { memory?: { tools?: unknown } }).memory?.tools;
    watchers = [...new Set(watchersIn([own, tools, members, steps], new Set()))];
    found.set(runnable, watchers);
  }
  return watchers;
}

function watchersIn(value: unknown, seen: Set<unknown>): readonly RunWatcher[] {
  if (Array.isArray(value)) return value.flatMap((item) => watchersIn(item, seen));
  if (!isObject(value) || seen.has(value)) return [];
  seen.add(value);
  if (typeof value.watchRun === "function") return [value as unknown as RunWatcher];
  if (isRunnable(value)) return watchersOf(value);
  if (typeof value.execute === "function") return watchersIn(value.runnable, seen);
  return value.constructor === Object ? watchersIn(Object.values(value), seen) : [];
}

/**
 * Tells each watcher that a run begins. The run must wait for `ready` before it works, and call `end` after.
 * @internal
 */
export function watchRun(
  watchers: readonly RunWatcher[],
  run: SessionRef & { runId: string },
): { ready: Promise<unknown>; end(): void } {
  const watches = watchers.map((watcher) => watcher.watchRun(run));
  const ready = Promise.all(watches);
  ready.catch(() => {});
  return {
    ready,
    end(): void {
      for (const watch of watches) watch.then((end) => end?.()).catch(() => {});
    },
  };
}
