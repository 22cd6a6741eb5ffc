import type { Period } from "./dates.js";

export interface RankedDocument {
  /** Unique in the index. Breaks ties, so that the order never depends on when documents were added. */
  readonly key: string;
  readonly text: string;
  /** When it was said or learnt, in milliseconds since 1970. */
  readonly at: number;
  /**
   * A turn's session. A thread's documents are added in the order in which they were said, but threads
   * interleave in any way. A memory has no thread, role or speaker.
   */
  readonly thread?: string;
  readonly role?: "user" | "assistant";
  readonly speaker?: string;
}

/** A document in the index. The rest of what is known of it is in `Traits`. */
export interface Entry<Doc extends RankedDocument = RankedDocument> {
  readonly doc: Doc;
  /** Its number in the postings. It depends on the order of adding, so no score may depend on it. */
  readonly slot: number;
  /** Names its session and day. A memory has none. */
  readonly conversation: string | undefined;
  /** Equal texts have equal fingerprints, and few others do. */
  readonly fingerprint: number;
  /** The dates that its text speaks of. */
  readonly periods: readonly Period[] | undefined;
}

export function newestFirst({ doc: a }: Entry, { doc: b }: Entry): number {
  return b.at - a.at || (a.key < b.key ? -1 : 1);
}
