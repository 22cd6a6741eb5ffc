import { decodeKey, KeelsonError, type LogEntry } from "@keelson/contracts";
import type { Document } from "mongodb";
import { within } from "./documents.js";
import { LIVE } from "./expiry.js";
import { type Collections, type Head, logPrefix, newestStart, numbered, uploadPrefix } from "./layout.js";

/** Selects the heads of the logs that callers can see. */
export const VISIBLE: Document = { last: { $gt: 0 }, ...LIVE };

/** At most `limit` entries, from the position that `startOf` picks, as the log stood at one moment. */
export async function readLog(
  collections: Collections,
  id: string,
  startOf: (head: Head) => number,
  limit: number,
): Promise<LogEntry[]> {
  for (let before: Head | undefined; ; ) {
    const head = await collections.logs.findOne({ _id: id, ...VISIBLE });
    if (!head) return [];
    if (before && isSameState(head, before)) {
      const message = `Entries of the log ${JSON.stringify(decodeKey(id))} are missing from MongoDB. Restore them, or drop the log.`;
      throw new KeelsonError("storage_unavailable", message);
    }
    const from = Math.max(startOf(head), head.first);
    const to = Math.min(from + limit, head.last + 1);
    if (from >= to) return [];
    const values = await valuesBetween(collections, head, from, to);
    // Entries never change, so a full set is right. A short one means that the log changed meanwhile.
    if (values.length === to - from) {
      return values.map((json, index) => ({ position: from + index, value: JSON.parse(json) }));
    }
    before = head;
  }
}

function isSameState(a: Head, b: Head): boolean {
  return a.generation === b.generation && a.first === b.first && a.upload?.id === b.upload?.id;
}

async function valuesBetween(
  { entries }: Collections,
  head: Head,
  from: number,
  to: number,
): Promise<string[]> {
  async function stored(prefix: string, low: number, high: number): Promise<string[]> {
    const found = await entries.find(within(numbered(prefix, low, high)), Math.max(high - low, 0), {
      value: 1,
    });
    return found.map(({ value }) => value);
  }
  const start = newestStart(head);
  const older = await stored(logPrefix(head), from, Math.min(to, start));
  const low = Math.max(from - start, 0);
  const high = Math.max(to - start, 0);
  return older.concat(
    head.upload ? await stored(uploadPrefix(head, head.upload.id), low, high) : head.newest.slice(low, high),
  );
}
