import { createHash } from "node:crypto";
import type { JobQueue, Storage, UserRef } from "@keelson/contracts";
import { EXTRACTION_LOCKS } from "../../key-families.js";
import { Lease } from "../../locks/lease.js";
import type { ExtractionJob } from "./extractor.js";

/** It holds ids, and nothing that was said. */
export type QueuedExtraction = Omit<ExtractionJob, "keys"> & { agentName: string };

const JOB_KIND = "extractions";
const AT_ONCE = 8;
const LEASE_MS = 5000;

/** Resolves to false if the job has to be done here. */
export async function enqueueExtraction(
  queue: JobQueue,
  job: Omit<ExtractionJob, "keys">,
  agentName: string | undefined,
): Promise<boolean> {
  if (agentName === undefined) return false;
  const id = createHash("sha256").update(JSON.stringify(job)).digest("hex").slice(0, 32);
  return queue.add(JOB_KIND, `turn-${id}`, { ...job, agentName }).then(
    () => true,
    () => false,
  );
}

/**
 * Takes extraction jobs off `queue` until the result is called. `memoryOf` gives an agent's memory in this process.
 * @internal
 */
export function processExtractions(
  queue: JobQueue,
  memoryOf: (agentName: string) => { extractQueued(job: QueuedExtraction): Promise<void> } | undefined,
): () => void {
  return queue.process(
    JOB_KIND,
    async (data) => {
      const job = data as unknown as QueuedExtraction;
      const memory = memoryOf(job.agentName);
      // Another process may have it.
      if (!memory) throw new Error(`No agent named "${job.agentName}" has a memory here.`);
      await memory.extractQueued(job);
    },
    { concurrency: AT_ONCE },
  );
}

/** One extraction at a time for each user, in all processes, so that each sees what the one before it learnt. */
export async function excludingOthers(
  storage: Storage,
  user: UserRef,
  work: () => Promise<void>,
): Promise<void> {
  const lease = new Lease(storage, EXTRACTION_LOCKS.key(user), LEASE_MS);
  await lease.acquire();
  try {
    await work();
  } finally {
    await lease.release();
  }
}
