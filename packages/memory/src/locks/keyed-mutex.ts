import { abortError } from "@keelson/contracts";

/** Callers of one key go one at a time, in the order in which they asked. */
export class KeyedMutex {
  readonly #waiting = new Map<string, Set<() => void>>();

  /** Resolves to the function that releases the key. */
  async acquire(key: string, signal?: AbortSignal): Promise<() => void> {
    if (signal?.aborted) throw abortError(signal);
    const queue = this.#waiting.get(key);
    if (queue) await waitIn(queue, signal);
    else this.#waiting.set(key, new Set());

    let held = true;
    return (): void => {
      if (held) this.#handOver(key);
      held = false;
    };
  }

  async run<Result>(key: string, work: () => Promise<Result>): Promise<Result> {
    const release = await this.acquire(key);
    try {
      return await work();
    } finally {
      release();
    }
  }

  #handOver(key: string): void {
    const [next] = this.#waiting.get(key) ?? [];
    if (next) next();
    else this.#waiting.delete(key);
  }
}

function waitIn(queue: Set<() => void>, signal: AbortSignal | undefined): Promise<void> {
  return new Promise((resolve, reject) => {
    const leave = (): void => {
      queue.delete(leave);
      signal?.removeEventListener("abort", giveUp);
      resolve();
    };
    const giveUp = (): void => {
      if (signal) reject(abortError(signal));
      leave();
    };
    queue.add(leave);
    signal?.addEventListener("abort", giveUp);
  });
}

const mutexes = new WeakMap<object, KeyedMutex>();

/** The one mutex that everything built on `resource` shares. @internal */
export function mutexOf(resource: object): KeyedMutex {
  let mutex = mutexes.get(resource);
  if (!mutex) {
    mutex = new KeyedMutex();
    mutexes.set(resource, mutex);
  }
  return mutex;
}
