import type { BitSet } from "./bit-set.js";
import { firstPosition, timesAsked, timesStated } from "./occurrence.js";
import type { Places } from "./places.js";
import type { PostingList, Postings } from "./postings.js";
import type { QueryTerm } from "./query.js";
import { addAt, type Workspace } from "./workspace.js";

/** How the documents with a place hold one term of a query at a time, in all its forms. */
export class Uses {
  readonly #shelves: readonly Postings[];
  readonly #places: Places;
  readonly #holders: BitSet;
  readonly #stated: Float64Array;
  readonly #asked: Float64Array;
  readonly #positions: Int32Array;

  constructor(shelves: readonly Postings[], workspace: Workspace) {
    const { size } = workspace.places;
    this.#shelves = shelves;
    this.#places = workspace.places;
    this.#holders = workspace.holders;
    this.#stated = workspace.floats(size);
    this.#asked = workspace.floats(size);
    this.#positions = workspace.integers(size);
  }

  /** The places that hold `term`. They rise, since the order of the slots must not show, even in how sums are rounded. */
  read({ forms }: QueryTerm): number[] {
    this.#holders.reset(this.#places.size);
    for (const { term, share } of forms)
      for (const shelf of this.#shelves) this.#readList(shelf.list(term), share);
    return this.#holders.members();
  }

  stated(place: number): number {
    return this.#stated[place] ?? 0;
  }

  asked(place: number): number {
    return this.#asked[place] ?? 0;
  }

  /** Where the first of the forms that it holds first stands. */
  position(place: number): number {
    return this.#positions[place] ?? 0;
  }

  #readList({ slots, occurrences }: PostingList, share: number): void {
    const places = this.#places;
    for (const index of places.indexesIn(slots))
      this.#count(places.of(slots[index] ?? 0), occurrences[index] ?? 0, share);
  }

  #count(place: number, occurrence: number, share: number): void {
    if (!this.#holders.has(place)) {
      this.#holders.add(place);
      this.#positions[place] = firstPosition(occurrence);
      this.#stated[place] = this.#asked[place] = 0;
    }
    addAt(this.#stated, place, share * timesStated(occurrence));
    addAt(this.#asked, place, share * timesAsked(occurrence));
  }
}
