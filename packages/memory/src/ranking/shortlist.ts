import { bestOf } from "./best.js";
import type { Corpus } from "./corpus.js";
import type { Entry, RankedDocument } from "./entry.js";
import { timesAsked, timesStated } from "./occurrence.js";
import type { Postings } from "./postings.js";
import type { Query } from "./query.js";
import { density, saturate, WEIGHTS } from "./weights.js";

/** How many postings a search reads in all, and the length up to which a list is read however common its term. */
const LIMITS = { turns: { total: 30_000, short: 1000 }, memories: { total: 100_000, short: 50_000 } };
/** Once this many of the rarest terms have given this many postings, the rest of a long query adds little. */
const ENOUGH = { terms: 8, postings: 1000 };
/** The same question may have had different answers, so a few copies of a turn are worth their place. */
const COPIES = 3;

/**
 * The `size` documents that best match by their own words, and as many by words and date. A term that is too common to be read
 * whole puts forward only its newest documents, which keeps the cost of a search from growing with them.
 */
export function shortlist<Doc extends RankedDocument>(
  corpus: Corpus<Doc>,
  query: Query,
  size: number,
  wants: (entry: Entry<Doc>) => boolean,
): Entry<Doc>[] {
  const tally = new Tally(corpus, size, wants);
  try {
    for (const shelf of corpus.shelves) tally.addTerms(shelf, query);
    if (!query.timeframe) return tally.best(query, 0);
    // Two lists, so that a busy day leaves room for the words.
    const byWords = query.hasTopic ? tally.best(query, 0) : [];
    for (const shelf of corpus.shelves) tally.addDays(shelf, query.timeframe.days);
    return [...new Set([...tally.best(query, query.timeframe.weight), ...byWords])];
  } finally {
    tally.clear();
  }
}

class Tally<Doc extends RankedDocument> {
  readonly #corpus: Corpus<Doc>;
  readonly #size: number;
  readonly #wants: (entry: Entry<Doc>) => boolean;
  readonly #scores: Float64Array;
  readonly #touched: number[] = [];

  constructor(corpus: Corpus<Doc>, size: number, wants: (entry: Entry<Doc>) => boolean) {
    this.#corpus = corpus;
    this.#size = size;
    this.#wants = wants;
    this.#scores = corpus.scratch;
  }

  addTerms(shelf: Postings, { terms }: Query): void {
    const corpus = this.#corpus;
    const { total, short } = shelf === corpus.memories ? LIMITS.memories : LIMITS.turns;
    const context = shelf === corpus.memories ? WEIGHTS.maxContext : 0;
    let read = 0;
    for (const [rank, { forms, weight }] of terms.toSorted((a, b) => b.weight - a.weight).entries()) {
      if (rank >= ENOUGH.terms && read >= ENOUGH.postings) break;
      for (const { term, share } of forms) {
        const count = shelf.count(term);
        // The rarer a term, the longer a list it is worth: 3,200 if a tenth of all documents hold it.
        if (count <= Math.min(total - read, Math.max(short, 32 * (corpus.size / count) ** 2))) {
          this.#addList(shelf.list(term), weight, share, context);
          read += count;
        } else {
          for (const entry of corpus.newest(shelf, term, this.#size, this.#wants))
            this.#add(entry.slot, weight * saturate(share * (1 + context)));
        }
      }
    }
  }

  addDays(shelf: Postings, days: readonly string[]): void {
    let room = this.#size;
    for (const day of days) {
      const entries = this.#corpus.newest(shelf, day, room, this.#wants);
      // Only to list them. `best` scores every listed document for its date.
      for (const entry of entries) this.#add(entry.slot, Number.MIN_VALUE);
      room -= entries.length;
      if (room === 0) break;
    }
  }

  best(query: Query, dateWeight: number): Entry<Doc>[] {
    const corpus = this.#corpus;
    const slots = this.#touched;
    const scores = new Float64Array(slots.length);
    for (let index = 0; index < slots.length; index++) {
      const slot = slots[index] ?? 0;
      const entry = dateWeight > 0 && corpus.entries[slot];
      const byDate = entry ? dateWeight * (query.timeframe?.match(entry) ?? 0) : 0;
      // The prior counts half, since a document that is no answer itself may stand beside one.
      scores[index] = (((this.#scores[slot] ?? 0) + byDate) * (1 + query.prior(slot, true))) / 2;
    }
    const choice = { limit: this.#size, wants: this.#wants, copies: COPIES };
    return bestOf(corpus, { slots, scores }, choice).map(({ entry }) => entry);
  }

  clear(): void {
    for (const slot of this.#touched) this.#scores[slot] = 0;
  }

  #addList(list: Int32Array, weight: number, share: number, context: number): void {
    const { traits, averageLength } = this.#corpus;
    // From the newest, which win ties, so that the list of the best settles early.
    for (let index = list.length - 2; index >= 0; index -= 2) {
      const slot = list[index] ?? 0;
      const length = traits.length(slot);
      if (length < 0) continue;
      const occurrence = list[index + 1] ?? 0;
      const uses = (timesStated(occurrence) + timesAsked(occurrence)) * density(length, averageLength);
      this.#add(slot, weight * saturate(share * (uses + context)));
    }
  }

  #add(slot: number, amount: number): void {
    const score = this.#scores[slot] ?? 0;
    if (score === 0) this.#touched.push(slot);
    this.#scores[slot] = score + amount;
  }
}
