import type { LogInfo, Storage } from "@keelson/contracts";

interface Stored {
  key: string;
  value: unknown;
  expiresAt?: number;
}

export type RecordLine = Stored & { type: "record" };
export type EntryLine = Stored & { type: "entry"; position: number };

/**
 * A record or one entry of a log, on its way to another key or database.
 * @internal
 */
export type DataLine = RecordLine | EntryLine;

// Small, because a single value may be megabytes.
const PAGE = 50;

/**
 * Stops where the log stood when it was listed, so that a busy one does not hold its reader up.
 * @internal
 */
export async function* linesOfLog(
  storage: Storage,
  { key, last, expiresAt }: LogInfo,
): AsyncGenerator<EntryLine> {
  for (let after = 0; after < last; ) {
    const entries = await storage.read(key, { after, limit: Math.min(PAGE, last - after) });
    for (const { position, value } of entries) yield { type: "entry", key, position, expiresAt, value };
    after = entries.at(-1)?.position ?? last;
  }
}
