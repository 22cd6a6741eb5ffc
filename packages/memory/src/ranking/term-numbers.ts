import { fingerprintOf } from "./fingerprint.js";

const INITIAL_CELLS = 64;
/** A term's index in the list, and its string's header. */
const BYTES_A_TERM = 30;

// The fields of a cell.
const HASH = 0;
/** Counted from 1, so that 0 is an empty cell. */
const NUMBER = 1;
const CELL = 2;

/**
 * Numbers terms from 0, in the order in which they come. A `Map` reads the other strings in a key's bucket, which
 * lie all over the heap. This table keeps each hash beside its number, and reads a string only to confirm a match.
 */
export class TermNumbers {
  readonly #terms: string[] = [];
  readonly #seed: number;
  #cells = new Int32Array(CELL * INITIAL_CELLS);
  #termBytes = 0;

  /** The seed is random, to make it hard to write a text whose terms collide. No result depends on it. */
  constructor(seed = Math.floor(Math.random() * 2 ** 30)) {
    this.#seed = seed;
  }

  get size(): number {
    return this.#terms.length;
  }

  get bytes(): number {
    return this.#cells.byteLength + this.#termBytes;
  }

  of(term: string): number | undefined {
    if (this.size === 0) return undefined;
    const hash = fingerprintOf(term, this.#seed);
    for (let cell = this.#firstCell(hash); ; cell = this.#nextCell(cell)) {
      const number = this.#cells[cell + NUMBER] ?? 0;
      if (number === 0) return undefined;
      if (this.#cells[cell + HASH] === hash && this.#terms[number - 1] === term) return number - 1;
    }
  }

  /** Gives the next number to a term that has none. */
  add(term: string): number {
    // No more than two thirds full, so that a search soon meets an empty cell.
    if (3 * CELL * this.size >= 2 * this.#cells.length) this.#grow();
    this.#put(fingerprintOf(term, this.#seed), this.#terms.push(term));
    this.#termBytes += BYTES_A_TERM + term.length * (term < "\u0100" ? 1 : 2);
    return this.size - 1;
  }

  #put(hash: number, number: number): void {
    let cell = this.#firstCell(hash);
    while (this.#cells[cell + NUMBER] !== 0) cell = this.#nextCell(cell);
    this.#cells[cell + HASH] = hash;
    this.#cells[cell + NUMBER] = number;
  }

  #grow(): void {
    const old = this.#cells;
    this.#cells = new Int32Array(2 * old.length);
    for (let cell = 0; cell < old.length; cell += CELL)
      if (old[cell + NUMBER] !== 0) this.#put(old[cell + HASH] ?? 0, old[cell + NUMBER] ?? 0);
  }

  #firstCell(hash: number): number {
    // The high bits are the better mixed.
    return (CELL * (hash ^ (hash >> 15))) & (this.#cells.length - 1);
  }

  #nextCell(cell: number): number {
    return (cell + CELL) & (this.#cells.length - 1);
  }
}
