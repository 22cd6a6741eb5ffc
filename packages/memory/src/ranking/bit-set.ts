/** A set of small whole numbers. It takes a bit for each, so even all the slots of an index fit the processor's cache. */
export class BitSet {
  #bits = new Int32Array(0);

  get bytes(): number {
    return this.#bits.byteLength;
  }

  /** Empties it, and makes room for the numbers below `end`. */
  reset(end: number): void {
    if (32 * this.#bits.length >= end) this.#bits.fill(0);
    else this.#bits = new Int32Array(Math.ceil((1.25 * end) / 32));
  }

  has(value: number): boolean {
    return ((this.#bits[value >> 5] ?? 0) & (1 << value)) !== 0;
  }

  add(value: number): void {
    this.#bits[value >> 5] = (this.#bits[value >> 5] ?? 0) | (1 << value);
  }

  /** Returns those that it had already. */
  addAll(values: Int32Array): number[] {
    const bits = this.#bits;
    const known: number[] = [];
    for (let index = 0; index < values.length; index++) {
      const value = values[index] ?? 0;
      const word = bits[value >> 5] ?? 0;
      bits[value >> 5] = word | (1 << value);
      if (word & (1 << value)) known.push(value);
    }
    return known;
  }

  /** Writes where in `values` its members stand, and gives their number. `indexes` needs room for one more. */
  findIn(values: Int32Array, indexes: Int32Array): number {
    const bits = this.#bits;
    let count = 0;
    for (let index = 0; index < values.length; index++) {
      const value = values[index] ?? 0;
      // Each is written and only a member kept, since the processor would often guess an `if` wrong.
      indexes[count] = index;
      count += ((bits[value >> 5] ?? 0) >>> value) & 1;
    }
    return count;
  }

  /** In rising order. */
  members(): number[] {
    const members: number[] = [];
    const bits = this.#bits;
    for (let index = 0; index < bits.length; index++)
      for (let word = bits[index] ?? 0; word !== 0; word &= word - 1)
        members.push(32 * index + 31 - Math.clz32(word & -word));
    return members;
  }
}
