import { grown } from "./grown.js";
import { TermNumbers } from "./term-numbers.js";
import { isWord, REGULAR_USE, WordGroups } from "./word-groups.js";

const INITIAL_SIZE = 32;

// The fields of a term's head.
const START = 0;
const LENGTH = 1;
/** How many of its documents were not removed. */
const COUNT = 2;
/** Its index in its group of words, or -1 if it is no word. */
const IN_GROUP = 3;
const HEAD = 4;

/** The documents that hold a term, in rising order of slot. The slots lie apart, as most readers need them alone. */
export interface PostingList {
  readonly slots: Int32Array;
  readonly occurrences: Int32Array;
}

export const NO_POSTINGS: PostingList = { slots: new Int32Array(0), occurrences: new Int32Array(0) };

/** For each term, the documents that hold it. All lists share two arrays, in which each has room up to the next power of two. */
export class Postings {
  readonly words = new WordGroups();
  readonly #terms = new TermNumbers();
  #heads = new Int32Array(HEAD * INITIAL_SIZE);
  #slots = new Int32Array(INITIAL_SIZE);
  #occurrences = new Int32Array(INITIAL_SIZE);
  #used = 0;

  get bytes(): number {
    return this.#heads.byteLength + 2 * this.#slots.byteLength + this.#terms.bytes + this.words.bytes;
  }

  /** `slot` must be higher than any that the term has. */
  add(term: string, slot: number, occurrence: number): void {
    const head = this.#headOf(term) ?? this.#addTerm(term);
    const length = this.#head(head + LENGTH);
    if (length === roomFor(length)) this.#move(head, length);
    const end = this.#head(head + START) + length;
    this.#slots[end] = slot;
    this.#occurrences[end] = occurrence;
    this.#heads[head + LENGTH] = length + 1;
    this.#recount(term, head, 1);
  }

  /** Counts one document less. Its posting stays in the list. */
  discount(term: string): void {
    const head = this.#headOf(term);
    if (head !== undefined) this.#recount(term, head, -1);
  }

  count(term: string): number {
    const head = this.#headOf(term);
    return head === undefined ? 0 : this.#head(head + COUNT);
  }

  /** A view, which holds until the next `add`. */
  list(term: string): PostingList {
    const head = this.#headOf(term);
    if (head === undefined) return NO_POSTINGS;
    const start = this.#head(head + START);
    const end = start + this.#head(head + LENGTH);
    return { slots: this.#slots.subarray(start, end), occurrences: this.#occurrences.subarray(start, end) };
  }

  #headOf(term: string): number | undefined {
    const number = this.#terms.of(term);
    return number === undefined ? undefined : HEAD * number;
  }

  #head(index: number): number {
    return this.#heads[index] ?? 0;
  }

  #recount(term: string, head: number, change: number): void {
    const count = this.#head(head + COUNT) + change;
    const index = this.#head(head + IN_GROUP);
    this.#heads[head + COUNT] = count;
    if (index >= 0 && count <= REGULAR_USE) this.words.setCount(term, index, count);
  }

  #addTerm(found: string): number {
    // A long substring would keep alive the whole text that it was cut from.
    const term = found.length > 12 ? structuredClone(found) : found;
    const head = HEAD * this.#terms.add(term);
    if (head === this.#heads.length) this.#heads = grown(this.#heads, 2 * head);
    this.#heads[head + IN_GROUP] = isWord(term) ? this.words.add(term) : -1;
    return head;
  }

  #move(head: number, length: number): void {
    const room = roomFor(length + 1);
    if (this.#used + room > this.#slots.length) this.#repack(room);
    const start = this.#head(head + START);
    this.#slots.copyWithin(this.#used, start, start + length);
    this.#occurrences.copyWithin(this.#used, start, start + length);
    this.#heads[head + START] = this.#used;
    this.#used += room;
  }

  /** Into larger arrays, without the gaps that moved lists left. */
  #repack(extra: number): void {
    const end = HEAD * this.#terms.size;
    let needed = extra;
    for (let head = 0; head < end; head += HEAD) needed += roomFor(this.#head(head + LENGTH));
    const slots = new Int32Array(Math.ceil(1.5 * needed));
    const occurrences = new Int32Array(slots.length);
    this.#used = 0;
    for (let head = 0; head < end; head += HEAD) {
      const start = this.#head(head + START);
      const length = this.#head(head + LENGTH);
      for (let index = 0; index < length; index++) {
        slots[this.#used + index] = this.#slots[start + index] ?? 0;
        occurrences[this.#used + index] = this.#occurrences[start + index] ?? 0;
      }
      this.#heads[head + START] = this.#used;
      this.#used += roomFor(length);
    }
    this.#slots = slots;
    this.#occurrences = occurrences;
  }
}

/** The occurrence that a list holds for `slot`, or 0. */
export function lookUp({ slots, occurrences }: PostingList, slot: number): number {
  const index = seek(slots, slot, 0);
  return index < slots.length && slots[index] === slot ? (occurrences[index] ?? 0) : 0;
}

/** The first index from `start` on whose slot is not below `slot`. The nearer that is, the sooner it is found. */
export function seek(slots: Int32Array, slot: number, start: number): number {
  let low = start;
  let high = start;
  for (let stride = 1; high < slots.length && (slots[high] ?? 0) < slot; stride *= 8) {
    low = high + 1;
    high = Math.min(high + stride, slots.length);
  }
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((slots[middle] ?? 0) < slot) low = middle + 1;
    else high = middle;
  }
  return low;
}

function roomFor(length: number): number {
  return length === 0 ? 0 : 1 << (32 - Math.clz32(length - 1));
}
