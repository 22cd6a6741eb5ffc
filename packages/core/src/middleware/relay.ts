import { KeelsonError, unlessAborted } from "@keelson/contracts";

/** Runs `work` to its end, and passes its events on. Its signal also fires if no one waits for it any more. */
type Follow<Event> = <Result>(
  work: (signal: AbortSignal) => AsyncGenerator<Event, Result>,
) => Promise<Result>;

/**
 * Lets middleware, which deals in promises, call work that yields events. As everywhere,
 * that work goes on only after its last event was taken.
 */
export async function* relay<Event, Result>(
  parent: AbortSignal | undefined,
  run: (follow: Follow<Event>) => Promise<Result>,
): AsyncGenerator<Event, Result> {
  const controller = new AbortController();
  const { signal } = controller;
  const stop = (): void =>
    controller.abort(parent?.reason ?? new KeelsonError("aborted", "Middleware gave the call up."));
  const waiting: { event: Event; taken(): void }[] = [];
  let wake = (): void => {};

  const follow: Follow<Event> = async (start) => {
    const work = start(signal);
    try {
      for (;;) {
        const step = await unlessAborted(signal, () => work.next());
        if (step.done) return step.value;
        await unlessAborted(
          signal,
          () =>
            new Promise<void>((taken) => {
              waiting.push({ event: step.value, taken });
              wake();
            }),
        );
      }
    } finally {
      // Not awaited, since it may be stuck in something that ignores the signal.
      work.return(undefined as never).catch(() => {});
    }
  };

  let isOver = false;
  parent?.addEventListener("abort", stop);
  const outcome = unlessAborted(parent, () => run(follow)).finally(() => {
    isOver = true;
    wake();
  });
  outcome.catch(() => {});
  try {
    while (!isOver) {
      const next = waiting.shift();
      if (next) yield next.event;
      else await new Promise<void>((resolve) => (wake = resolve));
      next?.taken();
    }
    return await outcome;
  } finally {
    parent?.removeEventListener("abort", stop);
    stop();
  }
}
