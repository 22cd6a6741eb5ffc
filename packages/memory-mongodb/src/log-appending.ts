import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { KeelsonError } from "@keelson/contracts";
import type { Document } from "mongodb";
import { literals, within } from "./documents.js";
import { EXPIRED, expiryIn, LIVE } from "./expiry.js";
import {
  type Collections,
  type EntryDocument,
  entryId,
  everythingUnder,
  type Head,
  logPrefix,
  newestStart,
  parseEntryId,
  UPLOAD_PATIENCE_MS,
  type Upload,
  uploadPrefix,
} from "./layout.js";
import { leaveToSweep, removeLog, removeStrays } from "./log-removal.js";

export interface Append {
  id: string;
  values: string[];
  /** The pipeline field from `expiryIn`. */
  expiry: Document;
  ifLast: number | undefined;
}

/** An upload may be committed only while the head has the generation and the fence that it had before. */
type FinishedUpload = Upload & Pick<Head, "generation" | "fence">;

// Every call on a log reads its head, so the head stays small.
const INLINE_BYTES = 256 * 1024;
const BYTES_FOR_EACH_VALUE = 16;
const LONGEST_PAUSE_MS = 32;

/**
 * Resolves to the last position, or to undefined if `ifLast` did not hold. No step but the update of the
 * head changes what a reader sees, and none holds a lock, so a writer may stop for good after any of them.
 */
export async function appendToLog(
  collections: Collections,
  append: Append,
  patienceMs: number,
): Promise<number | undefined> {
  const { id, values, ifLast } = append;
  const isLarge =
    values.reduce((bytes, json) => bytes + Buffer.byteLength(json) + BYTES_FOR_EACH_VALUE, 0) > INLINE_BYTES;
  let upload: FinishedUpload | undefined;
  let outdated: Head | undefined;
  let giveUpAt: number | undefined;
  for (let tries = 0; ; tries++) {
    const head = await collections.logs.findOne({ _id: id, ...LIVE });
    if (outdated && (head?.generation !== outdated.generation || head.first !== outdated.first)) {
      // The last try may have copied entries just after a drop or a trim removed them.
      await leaveToSweep(removeStrays(collections, outdated, head));
    }
    outdated = head;
    if (ifLast !== undefined && ifLast !== (head?.last ?? 0)) {
      await discard(collections, upload);
      return undefined;
    }
    if (head) {
      if (isLarge && (upload?.generation !== head.generation || upload.fence !== head.fence)) {
        await discard(collections, upload);
        upload = await uploadValues(collections, head, values);
      }
      if (await commit(collections, head, append, upload)) return head.last + values.length;
    } else if (await createHead(collections, append, isLarge)) {
      if (!isLarge) return values.length;
      continue;
    } else {
      await removeLog(collections, { _id: id, ...EXPIRED });
    }
    giveUpAt ??= performance.now() + patienceMs;
    if (performance.now() > giveUpAt) {
      const message = `Other writers kept changing a log in MongoDB for ${patienceMs} ms. Nothing was appended.`;
      throw new KeelsonError("storage_unavailable", message);
    }
    await sleep(Math.random() * Math.min(2 ** tries, LONGEST_PAUSE_MS));
  }
}

/** A large append first makes an empty head, since nothing is stored under a generation before its head is. */
function createHead(
  { logs }: Collections,
  { id, values, expiry }: Append,
  isLarge: boolean,
): Promise<boolean> {
  const newest = isLarge ? [] : values;
  const head = { generation: randomUUID(), first: 1, last: newest.length, newest, upload: null, fence: 0 };
  return logs.create(id, { ...literals(head), ...(isLarge ? expiryIn(UPLOAD_PATIENCE_MS) : expiry) });
}

async function uploadValues({ entries }: Collections, head: Head, values: string[]): Promise<FinishedUpload> {
  const id = randomUUID();
  const prefix = uploadPrefix(head, id);
  const uploadedAt = new Date();
  await entries.insertMissing(
    values.map((value, index) => ({ _id: entryId(prefix, index), log: head._id, value, uploadedAt })),
  );
  return { id, count: values.length, generation: head.generation, fence: head.fence };
}

async function commit(
  collections: Collections,
  head: Head,
  { values, expiry }: Append,
  upload: Upload | undefined,
): Promise<boolean> {
  // Racing writers all copy the same committed values to the same ids.
  await collections.entries.insertMissing(newestEntries(collections, head));
  const { _id, generation, first, last, fence } = head;
  const next = {
    last: last + values.length,
    newest: upload ? [] : values,
    upload: upload ? { id: upload.id, count: upload.count } : null,
  };
  const unchanged = { _id, generation, first, last, fence, ...LIVE };
  if (!(await collections.logs.update(unchanged, { ...literals(next), ...expiry }))) return false;
  if (head.upload) await discard(collections, { generation, id: head.upload.id });
  return true;
}

async function* newestEntries({ entries }: Collections, head: Head): AsyncGenerator<EntryDocument> {
  const start = newestStart(head);
  const entry = (index: number, value: string): EntryDocument => ({
    _id: entryId(logPrefix(head), start + index),
    log: head._id,
    value,
  });
  yield* head.newest.map((value, index) => entry(index, value));
  if (!head.upload) return;
  const uploaded = within(everythingUnder(uploadPrefix(head, head.upload.id)));
  for await (const { _id, value } of entries.stream(uploaded)) {
    const { number } = parseEntryId(_id);
    if (start + number >= head.first) yield entry(number, value);
  }
}

async function discard({ entries }: Collections, upload?: { generation: string; id: string }): Promise<void> {
  if (upload) await leaveToSweep(entries.deleteRange(everythingUnder(uploadPrefix(upload, upload.id))));
}
