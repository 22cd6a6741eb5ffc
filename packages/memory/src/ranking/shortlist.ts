import { Best } from "./best.js";
import type { Corpus } from "./corpus.js";
import type { Entry, RankedDocument } from "./entry.js";
import { timesAsked, timesStated } from "./occurrence.js";
import type { Postings } from "./postings.js";
import type { Query } from "./query.js";
import { density, saturate, WEIGHTS } from "./weights.js";

/** Postings that one search reads, the rarest terms first. */
const MAX_POSTINGS = 100_000;
/** Lists up to these lengths are read whole, however common their term. */
const SHORT_LIST = { turns: 1000, memories: 50_000 };

/**
 * The `size` documents that best match by their own words and date. A term that is too common to be read
 * whole puts forward only its newest documents, which keeps the cost of a search from growing with them.
 */
export function shortlist<Doc extends RankedDocument>(
  corpus: Corpus<Doc>,
  query: Query,
  size: number,
  wants: (entry: Entry<Doc>) => boolean,
): Entry<Doc>[] {
  const { entries, scratch: scores, averageLength } = corpus;
  const { timeframe } = query;
  const touched: Entry<Doc>[] = [];
  const credit = (entry: Entry<Doc>, amount: number): void => {
    const score = scores[entry.slot] ?? 0;
    if (score === 0) touched.push(entry);
    scores[entry.slot] = score + amount;
  };

  try {
    let budget = MAX_POSTINGS;
    for (const { forms, weight } of query.terms.toSorted((a, b) => b.weight - a.weight)) {
      for (const { term, share } of forms) {
        for (const shelf of corpus.shelves) {
          const count = shelf.count(term);
          if (count === 0) continue;
          const context = shelf === corpus.memories ? WEIGHTS.maxContext : 0;
          if (count > Math.min(budget, worthReading(corpus, shelf, count))) {
            for (const entry of corpus.newest(shelf, term, size, wants))
              credit(entry, weight * saturate(share * (1 + context)));
            continue;
          }
          budget -= count;
          const list = shelf.list(term);
          // From the newest, which win ties, so that the list of the best settles early.
          for (let index = list.length - 2; index >= 0; index -= 2) {
            const entry = entries[list[index] ?? -1];
            if (!entry) continue;
            const occurrence = list[index + 1] ?? 0;
            const uses = timesStated(occurrence) + timesAsked(occurrence);
            credit(entry, weight * saturate(share * (uses * density(entry.length, averageLength) + context)));
          }
        }
      }
    }
    for (const shelf of corpus.shelves) {
      let room = size;
      for (const day of timeframe?.days ?? []) {
        for (const entry of corpus.newest(shelf, day, room, wants)) {
          // Only to list it. Every listed document is scored for its date below.
          credit(entry, Number.MIN_VALUE);
          room--;
        }
        if (room === 0) break;
      }
    }

    const best = new Best(size, wants);
    for (const entry of touched) {
      const score = (scores[entry.slot] ?? 0) + (timeframe ? timeframe.weight * timeframe.match(entry) : 0);
      // Halfway, since a document that is no answer itself may stand beside one.
      if (score >= best.threshold) best.offer(entry, (score * (1 + query.prior(entry, true))) / 2);
    }
    return best.sorted().map(({ entry }) => entry);
  } finally {
    for (const { slot } of touched) scores[slot] = 0;
  }
}

/** The rarer a term, the more it tells, and the longer a list it is worth: 3,200 if a tenth of all hold it. */
function worthReading(corpus: Corpus, shelf: Postings, count: number): number {
  const short = shelf === corpus.memories ? SHORT_LIST.memories : SHORT_LIST.turns;
  return Math.max(short, 32 * (corpus.size / count) ** 2);
}
