import { stem } from "porter2";

export interface RankedDocument {
  /** Unique in the index. Breaks ties, so that the order never depends on when documents were added. */
  readonly key: string;
  readonly text: string;
  /** When it was said or learnt, in milliseconds since 1970. */
  readonly at: number;
  /** A turn's session. A thread's documents are added in the order in which they were said. A memory has none. */
  readonly thread?: string;
  readonly role?: "user" | "assistant";
  readonly speaker?: string;
}

/** Ranks one user's turns and memories against a query, with no model. */
export class LexicalIndex<Doc extends RankedDocument> {
  readonly #postings = new Map<string, Set<Doc>>();
  readonly #docs = new Map<string, Doc>();
  #postingCount = 0;

  get bytes(): number {
    return 200 * this.#postings.size + 40 * (this.#docs.size + this.#postingCount);
  }

  add(doc: Doc): void {
    this.remove(doc);
    this.#docs.set(doc.key, doc);
    for (const term of termsOf(doc.text)) {
      this.#postings.set(term, (this.#postings.get(term) ?? new Set<Doc>()).add(doc));
      this.#postingCount++;
    }
  }

  remove({ key }: Doc): void {
    const doc = this.#docs.get(key);
    if (!doc) return;
    this.#docs.delete(key);
    for (const term of termsOf(doc.text)) {
      this.#postings.get(term)?.delete(doc);
      this.#postingCount--;
    }
  }

  search(
    query: string,
    options: { topK: number; now: number; filter?: (doc: Doc) => boolean },
  ): { doc: Doc; score: number }[] {
    const scores = new Map<Doc, number>();
    let most = 0;
    for (const term of termsOf(query)) {
      const docs = this.#postings.get(term) ?? new Set<Doc>();
      const weight = Math.log(1 + this.#docs.size / (docs.size + 1));
      most += weight;
      for (const doc of docs) scores.set(doc, (scores.get(doc) ?? 0) + weight);
    }
    return [...scores]
      .filter(([doc]) => options.filter?.(doc) ?? true)
      .sort(([a, x], [b, y]) => y - x || (a.key < b.key ? -1 : 1))
      .slice(0, options.topK)
      .map(([doc, score]) => ({ doc, score: score / most }));
  }
}

function termsOf(text: string): Set<string> {
  return new Set(
    text
      .slice(0, 20_000)
      .toLowerCase()
      .match(/[\p{L}\p{N}]+/gu)
      ?.map(stem),
  );
}
