import { BitSet } from "./bit-set.js";
import { grown } from "./grown.js";
import { seek } from "./postings.js";
import { NONE } from "./traits.js";

/** About how many postings can be read in the time that it takes to seek one. */
const SEEK_COST = 16;

/** Numbers some documents from 0, in the order in which they come, so that what is noted of them lies together. */
export class Ordinals {
  readonly #members = new BitSet();
  #bySlot = new Int32Array(0);
  #slots = new Int32Array(0);
  #found = new Int32Array(0);
  #size = 0;
  #rising: number[] = [];

  get size(): number {
    return this.#size;
  }

  /** By ordinal. */
  get slots(): Int32Array {
    return this.#slots.subarray(0, this.#size);
  }

  get bytes(): number {
    return this.#members.bytes + this.#bySlot.byteLength + this.#slots.byteLength + this.#found.byteLength;
  }

  /** Empties it, and makes room for this many slots. */
  reset(slotCount: number): void {
    this.#members.reset(slotCount);
    if (this.#bySlot.length < slotCount) this.#bySlot = new Int32Array(Math.ceil(1.25 * slotCount));
    this.#size = 0;
    this.#rising = [];
  }

  has(slot: number): boolean {
    return this.#members.has(slot);
  }

  /** Gives it the next ordinal, unless it has one. */
  add(slot: number): void {
    if (this.#members.has(slot)) return;
    this.#members.add(slot);
    if (this.#size === this.#slots.length) this.#slots = grown(this.#slots, 2 * this.#size + 1);
    this.#slots[this.#size] = slot;
    this.#bySlot[slot] = this.#size++;
  }

  /** Its ordinal, or `NONE`. */
  of(slot: number): number {
    return slot !== NONE && this.#members.has(slot) ? (this.#bySlot[slot] ?? NONE) : NONE;
  }

  slotAt(ordinal: number): number {
    return this.#slots[ordinal] ?? NONE;
  }

  /** Where in `slots`, which rise, those with an ordinal stand. It holds until the next call. */
  indexesIn(slots: Int32Array): Int32Array {
    if (this.#found.length <= this.#size) this.#found = new Int32Array(2 * this.#size + 1);
    const isLong = slots.length > SEEK_COST * this.#size;
    return this.#found.subarray(0, isLong ? this.#seekIn(slots) : this.#members.findIn(slots, this.#found));
  }

  #seekIn(slots: Int32Array): number {
    if (this.#rising.length !== this.#size) this.#rising = this.#members.members();
    let count = 0;
    let index = 0;
    for (const slot of this.#rising) {
      index = seek(slots, slot, index);
      if (index === slots.length) break;
      if (slots[index] === slot) this.#found[count++] = index++;
    }
    return count;
  }
}
