import type { MemoryCallOptions, Storage } from "@keelson/contracts";
import { StoredMemory } from "@keelson/memory";

/** Runs `work` once no one else who uses `storage`, in any process, is working on the session. */
export async function exclusively<Result>(
  storage: Storage,
  session: MemoryCallOptions,
  work: () => Promise<Result>,
): Promise<Result> {
  const unlock = await new StoredMemory({ storage }).lock(session);
  try {
    return await work();
  } finally {
    await unlock();
  }
}
