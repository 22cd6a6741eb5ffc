import { BitSet } from "./bit-set.js";
import { Ordinals } from "./ordinals.js";

/**
 * Where one stage of a search keeps its notes. In a large index, a search spends most of its time waiting for
 * memory that is not in the processor's caches, so the notes are packed, and each search reuses the same room.
 */
export class Workspace {
  readonly seen = new BitSet();
  readonly holders = new BitSet();
  readonly ordinals = new Ordinals();
  #buffer = new ArrayBuffer(0);
  #used = 0;

  get bytes(): number {
    return this.seen.bytes + this.holders.bytes + this.ordinals.bytes + this.#buffer.byteLength;
  }

  /** Takes back all that it has handed out. */
  reset(slotCount: number): void {
    this.seen.reset(slotCount);
    this.ordinals.reset(slotCount);
    this.#used = 0;
  }

  /** All zeros. */
  floats(length: number): Float64Array {
    const start = this.#take(8 * length);
    return new Float64Array(this.#buffer, start, length).fill(0);
  }

  /** All zeros. */
  integers(length: number): Int32Array {
    const start = this.#take(8 * Math.ceil(length / 2));
    return new Int32Array(this.#buffer, start, length).fill(0);
  }

  #take(bytes: number): number {
    this.#used += bytes;
    // What was handed out before stays in the old buffer.
    if (this.#used > this.#buffer.byteLength) this.#buffer = new ArrayBuffer(Math.ceil(1.25 * this.#used));
    return this.#used - bytes;
  }
}

export function addAt(column: Float64Array, ordinal: number, amount: number): void {
  column[ordinal] = (column[ordinal] ?? 0) + amount;
}
