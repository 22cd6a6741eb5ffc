import type { Document } from "mongodb";
import { literals } from "./documents.js";
import {
  type Collections,
  everythingUnder,
  type Head,
  logPrefix,
  newestStart,
  numbered,
  uploadPrefix,
} from "./layout.js";
import { VISIBLE } from "./log-reading.js";

/** For removing what no reader can see any more. The call has had its effect, and a sweep finishes the job. */
export function leaveToSweep(removal: Promise<void>): Promise<void> {
  return removal.catch(() => {});
}

/** Ends the log that `filter` selects. No clock finds it live again, so its entries are then safe to remove. */
export function retireLog({ logs }: Collections, filter: Document): Promise<Head | undefined> {
  return logs.updateAndGet(filter, literals({ expiresAt: new Date(0), newest: [], upload: null }));
}

/** The head goes last, so that a sweep finds the log among the expired if this stops half-way. */
export async function removeRetiredLog({ logs, entries }: Collections, head: Head): Promise<void> {
  await entries.deleteRange(everythingUnder(logPrefix(head)));
  await logs.deleteOne({ _id: head._id, generation: head.generation });
}

export async function removeLog(collections: Collections, filter: Document): Promise<void> {
  const head = await retireLog(collections, filter);
  if (head) await removeRetiredLog(collections, head);
}

export async function trimLog(collections: Collections, id: string, before: number): Promise<void> {
  const head = await collections.logs.updateAndGet(
    { _id: id, ...VISIBLE },
    { first: { $max: ["$first", { $min: [before, "$last"] }] } },
    // A negative count keeps that many from the end.
    { newest: { $slice: ["$newest", { $subtract: ["$first", { $add: ["$last", 1] }] }] } },
  );
  if (head) await leaveToSweep(removeStrays(collections, head, head));
}

/** Removes what is stored under a generation and has been dropped or trimmed, going by the log's later `head`. */
export async function removeStrays(
  { logs, entries }: Collections,
  stored: Pick<Head, "_id" | "generation">,
  head?: Head,
): Promise<void> {
  // A head that a caller did not find may only have expired, and a renewal that began in time may yet land.
  const current = head ?? (await logs.findOne({ _id: stored._id }));
  if (current?.generation !== stored.generation)
    return entries.deleteRange(everythingUnder(logPrefix(stored)));
  await entries.deleteRange(numbered(logPrefix(current), 1, current.first));
  if (!current.upload) return;
  const trimmed = Math.max(current.first - newestStart(current), 0);
  await entries.deleteRange(numbered(uploadPrefix(current, current.upload.id), 0, trimmed));
}
