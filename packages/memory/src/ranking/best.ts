import { type Entry, newestFirst, type RankedDocument } from "./entry.js";
import { splitRepeats } from "./repeats.js";

interface Offer<Doc extends RankedDocument> {
  readonly entry: Entry<Doc>;
  readonly doc: Doc;
  readonly score: number;
}

/**
 * The best few of many, whatever the order in which they are offered. Of equals, the newer wins.
 * Beyond `copies` of one turn, its repeats are kept only while there is room.
 */
export class Best<Doc extends RankedDocument> {
  /** A lower score has no chance. */
  threshold = 0;
  readonly #limit: number;
  readonly #wants: (entry: Entry<Doc>) => boolean;
  readonly #copies: number;
  #kept: Offer<Doc>[] = [];
  #last: Entry<Doc> | undefined;

  constructor(limit: number, wants: (entry: Entry<Doc>) => boolean, copies = 1) {
    this.#limit = limit;
    this.#wants = wants;
    this.#copies = copies;
  }

  offer(entry: Entry<Doc>, score: number): void {
    if (score < this.threshold) return;
    if (score === this.threshold && (!this.#last || newestFirst(this.#last, entry) < 0)) return;
    if (this.#wants(entry) && this.#kept.push({ entry, doc: entry.doc, score }) >= 2 * this.#limit)
      this.sorted();
  }

  /** Best first, with the repeats at the end. */
  sorted(): readonly Offer<Doc>[] {
    this.#kept.sort((a, b) => b.score - a.score || newestFirst(a.entry, b.entry));
    const { firsts, repeats } = splitRepeats(this.#kept, this.#copies);
    const last = firsts[this.#limit - 1];
    this.#last = last?.entry;
    this.threshold = last?.score ?? 0;
    this.#kept = firsts.concat(repeats).slice(0, this.#limit);
    return this.#kept;
  }
}
