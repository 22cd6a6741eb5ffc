import type { BitSet } from "./bit-set.js";
import type { Corpus } from "./corpus.js";
import type { Entry } from "./entry.js";
import type { ScoreSink } from "./leaders.js";
import { timesUsed } from "./occurrence.js";
import type { Ordinals } from "./ordinals.js";
import type { PostingList } from "./postings.js";
import type { Query } from "./query.js";
import type { Timeframe } from "./timeframe.js";
import { density, saturate } from "./weights.js";
import { addAt } from "./workspace.js";

/** One form of a query's term, on one shelf. */
export interface Source {
  /** Its postings, or none if it is too common to be read whole. */
  readonly list: PostingList;
  /** In place of the list. Each counts as one use. */
  readonly newest: readonly Entry[];
  readonly weight: number;
  readonly share: number;
  /** What its documents get for each term in place of neighbours. */
  readonly context: number;
}

/**
 * Scores documents by their own words. Most are in one list only, and most of those cannot reach the best, which
 * their posting shows. So only the documents in several lists are summed, and the others scored if they have a chance.
 * The bounds hold because a saturated count, a date's match and the prior are each at most 1.
 */
export class Tally {
  readonly #corpus: Corpus;
  readonly #query: Query;
  readonly #sources: readonly Source[];
  readonly #averageLength: number;
  readonly #seen: BitSet;
  readonly #summed: Ordinals;
  /** By ordinal. Those that `include` adds have none. */
  readonly #sums: Float64Array;
  // Of the postings of one source that have a chance.
  readonly #slots: Int32Array;
  readonly #times: Int32Array;
  readonly #lengths: Int32Array;

  /** It has the corpus's workspace. `sources` come rarest first, so that the floor of a sink rises early. */
  constructor(corpus: Corpus, query: Query, sources: readonly Source[]) {
    const workspace = corpus.workspace();
    const { seen, ordinals: summed } = workspace;
    this.#corpus = corpus;
    this.#query = query;
    this.#sources = sources;
    this.#averageLength = corpus.averageLength;
    this.#seen = seen;
    this.#summed = summed;
    for (const { list, newest } of sources) {
      for (const slot of seen.addAll(list.slots)) summed.add(slot);
      for (const { slot } of newest) summed.add(slot);
    }
    this.#sums = workspace.floats(summed.size);
    const lengths = workspace.integers(summed.size);
    corpus.traits.readLengths(summed.slots, lengths);
    for (const source of sources) this.#addUp(source, lengths);
    const longest = Math.max(0, ...sources.map(({ list }) => list.slots.length));
    this.#slots = workspace.integers(longest);
    this.#times = workspace.integers(longest);
    this.#lengths = workspace.integers(longest);
  }

  /** Lists documents that may hold no word, so that they are scored for their date. Those in a list are scored there. */
  include(entries: readonly Entry[]): void {
    for (const { slot } of entries) if (!this.#seen.has(slot)) this.#summed.add(slot);
  }

  /** With a `timeframe`, the date counts too. */
  score(sink: ScoreSink, timeframe?: Timeframe): void {
    const summed = this.#summed;
    for (let ordinal = 0; ordinal < summed.size; ordinal++)
      this.#offer(sink, summed.slotAt(ordinal), this.#sums[ordinal] ?? 0, timeframe);
    for (const source of this.#sources) this.#scoreRest(sink, source, timeframe);
  }

  #addUp(source: Source, lengths: Int32Array): void {
    const { list, newest, weight, share, context } = source;
    const summed = this.#summed;
    for (const index of summed.indexesIn(list.slots)) {
      const ordinal = summed.of(list.slots[index] ?? 0);
      const times = timesUsed(list.occurrences[index] ?? 0);
      addAt(this.#sums, ordinal, this.#gain(source, times, lengths[ordinal] ?? 0));
    }
    for (const { slot } of newest)
      addAt(this.#sums, summed.of(slot), weight * saturate(share * (1 + context)));
  }

  #scoreRest(sink: ScoreSink, source: Source, timeframe: Timeframe | undefined): void {
    const mostByDate = timeframe?.weight ?? 0;
    if (source.weight + mostByDate < sink.floor) return;
    // A document of no length would gain the most.
    const mostForOneUse = this.#gain(source, 1, 0) + mostByDate;
    let { floor } = sink;
    const count = this.#pick(source.list, mostForOneUse < floor ? 2 : 1);
    // From the newest, which win ties, so that the list of the best settles early.
    for (let index = count - 1; index >= 0; index--) {
      const slot = this.#slots[index] ?? 0;
      const gain = this.#gain(source, this.#times[index] ?? 0, this.#lengths[index] ?? 0);
      if (gain + mostByDate < floor || this.#summed.has(slot)) continue;
      this.#offer(sink, slot, gain, timeframe);
      floor = sink.floor;
    }
  }

  /** Notes the postings with at least this many uses, and gives their number. */
  #pick({ slots, occurrences }: PostingList, fewest: number): number {
    let count = 0;
    for (let index = 0; index < slots.length; index++) {
      const times = timesUsed(occurrences[index] ?? 0);
      this.#slots[count] = slots[index] ?? 0;
      this.#times[count] = times;
      count += Number(times >= fewest);
    }
    this.#corpus.traits.readLengths(this.#slots.subarray(0, count), this.#lengths);
    return count;
  }

  #offer(sink: ScoreSink, slot: number, byWords: number, timeframe: Timeframe | undefined): void {
    if (byWords + (timeframe?.weight ?? 0) < sink.floor) return;
    const entry = timeframe && this.#corpus.entries[slot];
    const score = byWords + (entry ? timeframe.weight * timeframe.match(entry) : 0);
    // The prior counts half, since a document that is no answer itself may stand beside one.
    if (score > 0) sink.add(slot, (score * (1 + this.#query.prior(slot, true))) / 2);
  }

  /** It is 0 for a document that was removed. */
  #gain({ weight, share, context }: Source, times: number, length: number): number {
    if (length < 0) return 0;
    return weight * saturate(share * (times * density(length, this.#averageLength) + context));
  }
}
