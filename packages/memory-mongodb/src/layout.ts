import type { Documents, IdRange } from "./documents.js";
import type { Expiring } from "./expiry.js";

export const FORMAT = 1;

export interface RecordDocument extends Expiring {
  /** The encoded key. */
  _id: string;
  version: string;
  /** JSON text. BSON would change some values and refuse others. */
  value: string;
}

/**
 * All that decides what a log holds, in one document, so that one update commits an append. The newest
 * append is kept or named here, and is copied to the entries by the next append before that commits.
 */
export interface Head extends Expiring {
  /** The encoded key. */
  _id: string;
  /** New each time the log starts again, and part of each entry's id, so that old entries never return. */
  generation: string;
  first: number;
  /** 0 while the head only waits for its first upload. Such a log is absent to callers. */
  last: number;
  /** The values of the newest append, unless it is an upload. */
  newest: string[];
  /** The newest append, if it was too large for this document. */
  upload: Upload | null;
  /** Raised before an abandoned upload is removed, so that its writer cannot commit it after all. */
  fence: number;
}

export interface Upload {
  id: string;
  count: number;
}

/** One value of a log or of an upload. It never changes. */
export interface EntryDocument {
  _id: string;
  /** The id of the head. */
  log: string;
  value: string;
  /** Uploads only. */
  uploadedAt?: Date;
}

export interface Collections {
  records: Documents<RecordDocument>;
  logs: Documents<Head>;
  entries: Documents<EntryDocument>;
}

/** How long a writer has to finish an upload before it must start again. */
export const UPLOAD_PATIENCE_MS = 3_600_000;

/** Starts the ids of a log's entries and uploads. */
export function logPrefix({ generation }: Pick<Head, "generation">): string {
  return `${generation}/`;
}

/** "+" sorts before every digit, so a log's uploads come before its entries. */
export function uploadPrefix(head: Pick<Head, "generation">, uploadId: string): string {
  return `${logPrefix(head)}+${uploadId}/`;
}

/** `number` is an entry's position, or counts from 0 in an upload. */
export function entryId(prefix: string, number: number): string {
  return prefix + String(number).padStart(16, "0");
}

export function parseEntryId(id: string): { generation: string; uploadId?: string; number: number } {
  const [generation = "", ...rest] = id.split("/");
  return { generation, number: Number(rest.pop()), uploadId: rest[0]?.slice(1) };
}

/** The ids of the numbers with `from <= number < to`. */
export function numbered(prefix: string, from: number, to: number): IdRange {
  return { from: entryId(prefix, from), to: entryId(prefix, to) };
}

export function everythingUnder(prefix: string): IdRange {
  return { from: prefix, to: `${prefix}~` };
}

/** The position of the first value of the newest append. */
export function newestStart(head: Head): number {
  return head.last + 1 - (head.upload?.count ?? head.newest.length);
}
