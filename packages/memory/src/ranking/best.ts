import type { Corpus } from "./corpus.js";
import { type Entry, newestFirst, type RankedDocument } from "./entry.js";
import { nthHighest } from "./nth-highest.js";
import { splitRepeats } from "./repeats.js";

/** How many are looked at first for each that is needed, as a few may be unwanted or repeats. */
const MARGIN = 1.2;

/** Documents and their scores, side by side and in any order. */
export interface Scores {
  readonly slots: readonly number[];
  readonly scores: Float64Array;
}

export interface Choice<Doc extends RankedDocument> {
  readonly limit: number;
  readonly wants: (entry: Entry<Doc>) => boolean;
  /** Beyond this many of one turn, its repeats are kept only while there is room. */
  readonly copies: number;
}

interface Offer<Doc extends RankedDocument> {
  readonly entry: Entry<Doc>;
  readonly doc: Doc;
  readonly score: number;
}

/** The best few that score above 0, best first and with the repeats at the end. Of equals, the newer wins. */
export function bestOf<Doc extends RankedDocument>(
  { entries }: Corpus<Doc>,
  { slots, scores }: Scores,
  choice: Choice<Doc>,
): readonly Offer<Doc>[] {
  const best = new Best(choice);
  const offerBetween = (low: number, high: number): readonly Offer<Doc>[] => {
    for (let index = 0; index < scores.length; index++) {
      const score = scores[index] ?? 0;
      const entry = score >= low && score < high && score >= best.threshold && entries[slots[index] ?? 0];
      if (entry) best.offer(entry, score);
    }
    return best.sorted();
  };
  // The highest scores nearly always fill the list, and then no other document need be looked at.
  const cut = nthHighest(scores, Math.ceil(MARGIN * choice.limit));
  const highest = offerBetween(cut, Infinity);
  return best.threshold >= cut ? highest : offerBetween(0, cut);
}

/** Keeps the same few, whatever the order in which they are offered. */
class Best<Doc extends RankedDocument> {
  /** A lower score has no chance. */
  threshold = 0;
  readonly #choice: Choice<Doc>;
  #kept: Offer<Doc>[] = [];
  #last: Entry<Doc> | undefined;

  constructor(choice: Choice<Doc>) {
    this.#choice = choice;
  }

  /** `score` must reach the threshold. */
  offer(entry: Entry<Doc>, score: number): void {
    const { limit, wants } = this.#choice;
    if (score === this.threshold && (!this.#last || newestFirst(this.#last, entry) < 0)) return;
    if (wants(entry) && this.#kept.push({ entry, doc: entry.doc, score }) >= 2 * limit) this.sorted();
  }

  sorted(): readonly Offer<Doc>[] {
    const { limit, copies } = this.#choice;
    this.#kept.sort((a, b) => b.score - a.score || newestFirst(a.entry, b.entry));
    const { firsts, repeats } = splitRepeats(this.#kept, copies);
    const last = firsts[limit - 1];
    this.#last = last?.entry;
    this.threshold = last?.score ?? 0;
    this.#kept = firsts.concat(repeats).slice(0, limit);
    return this.#kept;
  }
}
