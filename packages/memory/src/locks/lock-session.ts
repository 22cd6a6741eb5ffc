import type { MemoryCallOptions, MemoryProvider } from "@keelson/contracts";
import { sessionKey } from "../history/session-keys.js";
import { mutexOf } from "./keyed-mutex.js";

/**
 * Waits for the session's earlier turns to end: in this process, and in others if the provider has
 * a `lock`. Resolves to the function that ends this turn.
 * @internal
 */
export function lockSession(
  provider: MemoryProvider,
  options: MemoryCallOptions,
): Promise<() => Promise<void>> {
  return (
    provider.lock?.(options) ??
    lockInOrder(provider, sessionKey("turns", options), options.signal, () => undefined)
  );
}

/** Queues this process's callers first, so that they keep their order and only one of them polls a shared lock. */
export async function lockInOrder(
  resource: object,
  key: string,
  signal: AbortSignal | undefined,
  lockShared: () => Promise<() => Promise<void>> | undefined,
): Promise<() => Promise<void>> {
  const releaseLocal = await mutexOf(resource).acquire(key, signal);
  try {
    const releaseShared = await lockShared();
    return async () => {
      try {
        await releaseShared?.();
      } finally {
        releaseLocal();
      }
    };
  } catch (error) {
    releaseLocal();
    throw error;
  }
}
