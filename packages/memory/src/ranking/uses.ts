import type { BitSet } from "./bit-set.js";
import { firstPosition, timesAsked, timesStated } from "./occurrence.js";
import type { Ordinals } from "./ordinals.js";
import type { PostingList, Postings } from "./postings.js";
import type { QueryTerm } from "./query.js";
import { addAt, type Workspace } from "./workspace.js";

/** How the documents with an ordinal hold one term of a query at a time, in all its forms. */
export class Uses {
  readonly #shelves: readonly Postings[];
  readonly #ordinals: Ordinals;
  readonly #holders: BitSet;
  readonly #stated: Float64Array;
  readonly #asked: Float64Array;
  readonly #positions: Int32Array;

  constructor(shelves: readonly Postings[], workspace: Workspace) {
    const { size } = workspace.ordinals;
    this.#shelves = shelves;
    this.#ordinals = workspace.ordinals;
    this.#holders = workspace.holders;
    this.#stated = workspace.floats(size);
    this.#asked = workspace.floats(size);
    this.#positions = workspace.integers(size);
  }

  /** The ordinals that hold `term`. They rise, since the order of the slots must not show, even in how sums are rounded. */
  read({ forms }: QueryTerm): number[] {
    this.#holders.reset(this.#ordinals.size);
    for (const { term, share } of forms)
      for (const shelf of this.#shelves) this.#readList(shelf.list(term), share);
    return this.#holders.members();
  }

  stated(ordinal: number): number {
    return this.#stated[ordinal] ?? 0;
  }

  asked(ordinal: number): number {
    return this.#asked[ordinal] ?? 0;
  }

  /** Where the first of the forms that it holds first stands. */
  position(ordinal: number): number {
    return this.#positions[ordinal] ?? 0;
  }

  #readList({ slots, occurrences }: PostingList, share: number): void {
    const ordinals = this.#ordinals;
    for (const index of ordinals.indexesIn(slots))
      this.#count(ordinals.of(slots[index] ?? 0), occurrences[index] ?? 0, share);
  }

  #count(ordinal: number, occurrence: number, share: number): void {
    if (!this.#holders.has(ordinal)) {
      this.#holders.add(ordinal);
      this.#positions[ordinal] = firstPosition(occurrence);
      this.#stated[ordinal] = this.#asked[ordinal] = 0;
    }
    addAt(this.#stated, ordinal, share * timesStated(occurrence));
    addAt(this.#asked, ordinal, share * timesAsked(occurrence));
  }
}
