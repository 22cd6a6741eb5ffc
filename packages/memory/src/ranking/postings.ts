import { mayBeAlike, mayStartAlike, outlineOf } from "./outline.js";

const INITIAL_SIZE = 32;
/** A group this large holds data, not words. */
const MAX_GROUP_SIZE = 4000;
/** A term's place in a map, its string's header, and its place in a group. */
const BYTES_A_TERM = 92;
const BYTES_A_GROUP = 570;

/** Words that start alike, with the outline and the head of each. */
interface Group {
  readonly words: string[];
  readonly outlines: number[];
  readonly heads: number[];
}

/**
 * For each term, the documents that hold it: pairs of a slot and a value, in rising order of slot.
 * All lists share one array, in which each has room up to the next power of two.
 */
export class Postings {
  readonly #ids = new Map<string, number>();
  /** Words by their first two letters, for finding other spellings. */
  readonly #groups = new Map<string, Group>();
  /** For each term: where its list starts, its length, and how many of its documents were not removed. */
  #heads = new Int32Array(3 * INITIAL_SIZE);
  #pairs = new Int32Array(2 * INITIAL_SIZE);
  #used = 0;
  #termBytes = 0;

  get bytes(): number {
    return (
      this.#heads.byteLength + this.#pairs.byteLength + this.#termBytes + BYTES_A_GROUP * this.#groups.size
    );
  }

  /** `slot` must be higher than any that the term has. */
  add(term: string, slot: number, value: number): void {
    const head = this.#ids.get(term) ?? this.#addTerm(term);
    const length = this.#head(head + 1);
    if (length === roomFor(length)) this.#move(head, length);
    const end = this.#head(head) + length;
    this.#pairs[end] = slot;
    this.#pairs[end + 1] = value;
    this.#heads[head + 1] = length + 2;
    this.#heads[head + 2] = this.#head(head + 2) + 1;
  }

  /** Counts one document less. Its pair stays in the list. */
  discount(term: string): void {
    const head = this.#ids.get(term);
    if (head !== undefined) this.#heads[head + 2] = this.#head(head + 2) - 1;
  }

  count(term: string): number {
    const head = this.#ids.get(term);
    return head === undefined ? 0 : this.#head(head + 2);
  }

  /** A view, which holds until the next `add`. */
  list(term: string): Int32Array {
    const head = this.#ids.get(term);
    if (head === undefined) return this.#pairs.subarray(0, 0);
    return this.#pairs.subarray(this.#head(head), this.#head(head) + this.#head(head + 1));
  }

  /**
   * The words in use that start with the four letters that `word` does, and those in at most `maxCountOfTypo`
   * documents that differ from it by a typo after the second. A few others may be among them.
   */
  alike(word: string, maxCountOfTypo: number): string[] {
    const group = this.#groups.get(word.slice(0, 2));
    if (!group || this.#isTooLarge(group)) return [];
    const { words, outlines, heads } = group;
    const outline = outlineOf(word);
    const found: string[] = [];
    for (let index = 0; index < outlines.length; index++) {
      const other = outlines[index] ?? 0;
      if (!mayBeAlike(outline, other)) continue;
      const count = this.#head((heads[index] ?? 0) + 2);
      if (count > 0 && (count <= maxCountOfTypo || mayStartAlike(outline, other)))
        found.push(words[index] ?? "");
    }
    return found;
  }

  #isTooLarge({ heads }: Group): boolean {
    let size = 0;
    return (
      heads.length > MAX_GROUP_SIZE &&
      heads.some((head) => this.#head(head + 2) > 0 && ++size > MAX_GROUP_SIZE)
    );
  }

  #head(index: number): number {
    return this.#heads[index] ?? 0;
  }

  #addTerm(found: string): number {
    // A long substring would keep alive the whole text that it was cut from.
    const term = found.length > 12 ? structuredClone(found) : found;
    const head = 3 * this.#ids.size;
    if (head === this.#heads.length) {
      const heads = new Int32Array(2 * head);
      heads.set(this.#heads);
      this.#heads = heads;
    }
    this.#ids.set(term, head);
    this.#termBytes += BYTES_A_TERM + term.length * (term < "\u0100" ? 1 : 2);
    if (isWord(term)) {
      const group = this.#groups.get(term.slice(0, 2)) ?? { words: [], outlines: [], heads: [] };
      group.words.push(term);
      group.outlines.push(outlineOf(term));
      group.heads.push(head);
      this.#groups.set(term.slice(0, 2), group);
    }
    return head;
  }

  #move(head: number, length: number): void {
    const room = roomFor(length + 2);
    if (this.#used + room > this.#pairs.length) this.#repack(room);
    this.#pairs.copyWithin(this.#used, this.#head(head), this.#head(head) + length);
    this.#heads[head] = this.#used;
    this.#used += room;
  }

  /** Into a larger array, without the gaps that moved lists left. */
  #repack(extra: number): void {
    const end = 3 * this.#ids.size;
    let needed = extra;
    for (let head = 0; head < end; head += 3) needed += roomFor(this.#head(head + 1));
    const pairs = new Int32Array(Math.ceil(1.5 * needed));
    this.#used = 0;
    for (let head = 0; head < end; head += 3) {
      const start = this.#head(head);
      const length = this.#head(head + 1);
      for (let index = 0; index < length; index++)
        pairs[this.#used + index] = this.#pairs[start + index] ?? 0;
      this.#heads[head] = this.#used;
      this.#used += roomFor(length);
    }
    this.#pairs = pairs;
  }
}

/** The value that `list` holds for `slot`, or 0. */
export function lookUp(list: Int32Array, slot: number): number {
  let low = 0;
  let high = list.length >> 1;
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((list[2 * middle] ?? 0) < slot) low = middle + 1;
    else high = middle;
  }
  return 2 * low < list.length && list[2 * low] === slot ? (list[2 * low + 1] ?? 0) : 0;
}

/** Whether a term may have other spellings. Numbers and codes have none. */
export function isWord(term: string): boolean {
  return /^[a-z\u00c0-\u0dff]{4,24}$/.test(term);
}

function roomFor(length: number): number {
  return length === 0 ? 0 : 1 << (32 - Math.clz32(length - 1));
}
