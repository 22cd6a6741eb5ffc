import type { Json } from "./json.js";

/**
 * Hands jobs to whichever process has room. It may lose one or deliver it twice, so a job only points
 * to work that is recorded in the Storage. It holds no secret.
 */
export interface JobQueue {
  /** Does nothing while a job of this kind and id is waiting or being done. An id has letters, digits, "_" and "-". */
  add(kind: string, id: string, data: Json): Promise<void>;
  /** Does jobs of `kind` here, until the result is called. A job whose handler rejects is tried again after a while. */
  process(
    kind: string,
    handler: (data: Json) => Promise<void>,
    limits?: { concurrency?: number },
  ): () => void;
  /** Rejects with `overloaded` if too many jobs of `kind` are waiting. It is quick, and passes when in doubt. */
  checkRoom?(kind: string): Promise<void>;
}
