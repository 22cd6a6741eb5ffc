import type { MemoryCallOptions, Storage } from "@keelson/contracts";
import { leaseSession } from "@keelson/memory";

/**
 * Runs `work` once no one else who uses `storage`, in any process, is working on the session.
 * If the user is forgotten meanwhile, the session is erased again afterwards, and `undo` sees to the rest.
 */
export async function exclusively<Result>(
  storage: Storage,
  session: MemoryCallOptions,
  work: () => Promise<Result>,
  undo?: () => Promise<unknown>,
): Promise<Result> {
  const unlock = await leaseSession(storage, session, { undo });
  try {
    return await work();
  } finally {
    await unlock();
  }
}
