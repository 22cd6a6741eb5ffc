import type { Corpus } from "./corpus.js";
import { type Entry, newestFirst, type RankedDocument } from "./entry.js";
import { Leaders, type Scored, type ScoreSink } from "./leaders.js";
import { splitRepeats } from "./repeats.js";

/** How many are looked at first for each that is needed, as a few may be unwanted or repeats. */
const MARGIN = 1.2;

/** Gives a sink the score of each document once. It may leave out those below the sink's floor. */
export type Scores = (sink: ScoreSink) => void;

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
  corpus: Corpus<Doc>,
  scores: Scores,
  choice: Choice<Doc>,
): readonly Offer<Doc>[] {
  const best = new Best(corpus, choice);
  const leaders = new Leaders(Math.ceil(MARGIN * Math.min(choice.limit, corpus.size)));
  scores(leaders);
  best.addAll(leaders.list());
  // The highest scores nearly always fill the list, and then no other document need be looked at.
  const found = best.sorted();
  if (best.floor >= leaders.floor) return found;
  best.ceiling = leaders.floor;
  scores(best);
  return best.sorted();
}

/** Keeps the same few, whatever the order in which they come. */
class Best<Doc extends RankedDocument> implements ScoreSink {
  floor = 0;
  /** It has had every score from this one up. */
  ceiling = Infinity;
  readonly #entries: Corpus<Doc>["entries"];
  readonly #choice: Choice<Doc>;
  #kept: Offer<Doc>[] = [];
  #last: Entry<Doc> | undefined;

  constructor({ entries }: Corpus<Doc>, choice: Choice<Doc>) {
    this.#entries = entries;
    this.#choice = choice;
  }

  add(slot: number, score: number): void {
    const entry = score >= this.floor && score < this.ceiling && this.#entries[slot];
    if (entry && this.#hasChance(entry, score) && this.#choice.wants(entry))
      this.#keep({ entry, doc: entry.doc, score });
  }

  /** In short loops, so that the processor waits for many documents at once. */
  addAll(scored: readonly Scored[]): void {
    const entries = scored.map(({ slot }) => this.#entries[slot]);
    const docs = entries.map((entry) => entry?.doc);
    const wanted = entries.map((entry) => entry && this.#choice.wants(entry));
    for (const [index, { score }] of scored.entries()) {
      const entry = entries[index];
      const doc = docs[index];
      if (entry && doc && wanted[index] && this.#hasChance(entry, score)) this.#keep({ entry, doc, score });
    }
  }

  sorted(): readonly Offer<Doc>[] {
    const { limit, copies } = this.#choice;
    this.#kept.sort((a, b) => b.score - a.score || newestFirst(a.entry, b.entry));
    // Texts lie all over the heap, and nearly always the fingerprints show that none need be read.
    const mayRepeat = new Set(this.#kept.map(({ entry }) => entry.fingerprint)).size < this.#kept.length;
    const { firsts, repeats } = mayRepeat
      ? splitRepeats(this.#kept, copies)
      : { firsts: this.#kept, repeats: [] };
    const last = firsts[limit - 1];
    this.#last = last?.entry;
    this.floor = last?.score ?? 0;
    this.#kept = firsts.concat(repeats).slice(0, limit);
    return this.#kept;
  }

  #hasChance(entry: Entry<Doc>, score: number): boolean {
    if (score !== this.floor) return score > this.floor;
    return this.#last !== undefined && newestFirst(this.#last, entry) >= 0;
  }

  #keep(offer: Offer<Doc>): void {
    if (this.#kept.push(offer) >= 2 * this.#choice.limit) this.sorted();
  }
}
