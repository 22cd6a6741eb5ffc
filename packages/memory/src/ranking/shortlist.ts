import { bestOf } from "./best.js";
import type { Corpus } from "./corpus.js";
import type { Entry, RankedDocument } from "./entry.js";
import { NO_POSTINGS, type Postings } from "./postings.js";
import type { Query } from "./query.js";
import { type Source, Tally } from "./tally.js";
import type { Timeframe } from "./timeframe.js";
import { WEIGHTS } from "./weights.js";

/** How many postings a search reads in all, and the length up to which a list is read however common its term. */
const LIMITS = { turns: { total: 30_000, short: 1000 }, memories: { total: 100_000, short: 50_000 } };
/** Once this many of the rarest terms have given this many postings, the rest of a long query adds little. */
const ENOUGH = { terms: 8, postings: 1000 };
/** The same question may have had different answers, so a few copies of a turn are worth their place. */
const COPIES = 3;

/** The newest wanted documents of a shelf with a term. */
type Newest = (shelf: Postings, term: string, limit?: number) => Entry[];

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
  const newest: Newest = (shelf, term, limit = size) => corpus.newest(shelf, term, limit, wants);
  const sources = corpus.shelves.flatMap((shelf) => sourcesOf(corpus, shelf, query, newest));
  const tally = new Tally(corpus, query, sources);
  const choice = { limit: size, wants, copies: COPIES };
  const best = (timeframe?: Timeframe): Entry<Doc>[] =>
    bestOf(corpus, (sink) => tally.score(sink, timeframe), choice).map(({ entry }) => entry);
  const { timeframe } = query;
  if (!timeframe) return best();
  // Two lists, so that a busy day leaves room for the words.
  const byWords = query.hasTopic ? best() : [];
  for (const shelf of corpus.shelves) {
    let room = size;
    for (const day of timeframe.days) {
      const entries = newest(shelf, day, room);
      tally.include(entries);
      room -= entries.length;
      if (room === 0) break;
    }
  }
  return [...new Set([...best(timeframe), ...byWords])];
}

/** What is read of a shelf, from the rarest term on. */
function sourcesOf(corpus: Corpus, shelf: Postings, { terms }: Query, newest: Newest): Source[] {
  const { total, short } = shelf === corpus.memories ? LIMITS.memories : LIMITS.turns;
  const context = shelf === corpus.memories ? WEIGHTS.maxContext : 0;
  const sources: Source[] = [];
  let read = 0;
  for (const [rank, { forms, weight }] of terms.toSorted((a, b) => b.weight - a.weight).entries()) {
    if (rank >= ENOUGH.terms && read >= ENOUGH.postings) break;
    for (const { term, share } of forms) {
      const count = shelf.count(term);
      if (count === 0) continue;
      // The rarer a term, the longer a list it is worth: 3,200 if a tenth of all documents hold it.
      if (count <= Math.min(total - read, Math.max(short, 32 * (corpus.size / count) ** 2))) {
        sources.push({ list: shelf.list(term), newest: [], weight, share, context });
        read += count;
      } else sources.push({ list: NO_POSTINGS, newest: newest(shelf, term), weight, share, context });
    }
  }
  return sources;
}
