/** Takes the scores of documents, in any order. */
export interface ScoreSink {
  /** It has no use for a lower score, so none need be worked out. It only rises. */
  readonly floor: number;
  add(slot: number, score: number): void;
}

export interface Scored {
  readonly slot: number;
  readonly score: number;
}

/** The `count` highest scores, and those that tie with the last of them. It never looks at a document. */
export class Leaders implements ScoreSink {
  /** The lowest of them, or 0 while there are fewer than `count`. */
  floor = 0;
  /** The highest so far, with the least of them at the root. */
  readonly #heap: number[];
  readonly #slots: number[] = [];
  readonly #scores: number[] = [];

  constructor(count: number) {
    this.#heap = new Array<number>(count).fill(0);
  }

  add(slot: number, score: number): void {
    if (score < this.floor) return;
    this.#slots.push(slot);
    this.#scores.push(score);
    const heap = this.#heap;
    let at = 0;
    for (let child = 1; child < heap.length; child = 2 * at + 1) {
      if (child + 1 < heap.length && (heap[child + 1] ?? 0) < (heap[child] ?? 0)) child++;
      const lesser = heap[child] ?? 0;
      if (lesser >= score) break;
      heap[at] = lesser;
      at = child;
    }
    heap[at] = score;
    this.floor = heap[0] ?? 0;
  }

  list(): Scored[] {
    const leading: Scored[] = [];
    for (let index = 0; index < this.#slots.length; index++) {
      const score = this.#scores[index] ?? 0;
      if (score >= this.floor) leading.push({ slot: this.#slots[index] ?? 0, score });
    }
    return leading;
  }
}
