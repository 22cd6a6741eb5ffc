import { setMaxListeners } from "node:events";
import { type RunEvent, throwIfAborted } from "@keelson/contracts";
import type { Scope } from "./scope.js";
import { Suspension } from "./suspension.js";

export type Work<Result> = AsyncGenerator<RunEvent, Result>;

/**
 * Runs `branches` at once, and yields their events as they come. A branch goes on only after its last
 * event was taken. One that fails stops the rest. One that needs a person waits for the rest, so that
 * the run then asks for everything together.
 */
export async function* sideBySide<Result>(
  scope: Scope,
  branches: readonly ((scope: Scope) => Work<Result>)[],
): Work<Result[]> {
  const controller = new AbortController();
  setMaxListeners(0, controller.signal);
  const works = branches.map((branch) => branch({ ...scope, signal: controller.signal }));
  const unfinished = new Set(works.keys());
  const arrived: ({ index: number } & ({ step: IteratorResult<RunEvent, Result> } | { thrown: unknown }))[] =
    [];
  const results: Result[] = [];
  const suspensions: Suspension[] = [];
  let wake = (): void => {};
  const advance = (index: number): void => {
    void works[index]
      ?.next()
      .then(
        (step) => arrived.push({ index, step }),
        (thrown: unknown) => arrived.push({ index, thrown }),
      )
      .then(() => wake());
  };
  const stop = (): void => {
    controller.abort(scope.signal?.reason);
    wake();
  };

  throwIfAborted(scope.signal);
  scope.signal?.addEventListener("abort", stop);
  try {
    for (const index of unfinished) advance(index);
    while (unfinished.size > 0) {
      throwIfAborted(scope.signal);
      const next = arrived.shift();
      if (!next) await new Promise<void>((resolve) => (wake = resolve));
      else if ("thrown" in next) {
        if (!(next.thrown instanceof Suspension)) throw next.thrown;
        suspensions[next.index] = next.thrown;
        unfinished.delete(next.index);
      } else if (next.step.done) {
        results[next.index] = next.step.value;
        unfinished.delete(next.index);
      } else {
        yield next.step.value;
        throwIfAborted(scope.signal);
        advance(next.index);
      }
    }
  } finally {
    scope.signal?.removeEventListener("abort", stop);
    if (unfinished.size > 0) stop();
    // Not awaited, since a branch may be stuck in something that ignores the signal.
    for (const index of unfinished) works[index]?.return(undefined as Result).catch(() => {});
  }
  if (suspensions.length > 0) throw new Suspension(suspensions.flatMap(({ requests }) => requests));
  return results;
}
