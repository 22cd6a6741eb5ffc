import { type Entry, newestFirst, type RankedDocument } from "./entry.js";

export interface Scored<Doc extends RankedDocument> {
  readonly entry: Entry<Doc>;
  readonly score: number;
}

/** The best few of many, whatever the order in which they are offered. Of equals, the newer wins. */
export class Best<Doc extends RankedDocument> {
  /** A lower score has no chance. */
  threshold = 0;
  readonly #limit: number;
  readonly #wants: (entry: Entry<Doc>) => boolean;
  readonly #kept: Scored<Doc>[] = [];
  #last: Entry<Doc> | undefined;

  constructor(limit: number, wants: (entry: Entry<Doc>) => boolean) {
    this.#limit = limit;
    this.#wants = wants;
  }

  offer(entry: Entry<Doc>, score: number): void {
    if (score < this.threshold) return;
    if (score === this.threshold && (!this.#last || newestFirst(this.#last, entry) < 0)) return;
    if (this.#wants(entry) && this.#kept.push({ entry, score }) >= 2 * this.#limit) this.sorted();
  }

  sorted(): readonly Scored<Doc>[] {
    this.#kept.sort((a, b) => b.score - a.score || newestFirst(a.entry, b.entry)).splice(this.#limit);
    const last = this.#kept[this.#limit - 1];
    this.#last = last?.entry;
    this.threshold = last?.score ?? 0;
    return this.#kept;
  }
}
