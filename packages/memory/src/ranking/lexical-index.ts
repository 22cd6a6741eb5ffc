import { bestOf } from "./best.js";
import { Corpus } from "./corpus.js";
import type { Entry, RankedDocument } from "./entry.js";
import { Query } from "./query.js";
import { withRepeatsLast } from "./repeats.js";
import { scoreInContext } from "./scoring.js";
import { shortlist } from "./shortlist.js";

export type { RankedDocument };

const SHORTLIST_SIZE = 50;

interface SearchOptions<Doc> {
  topK: number;
  /** What "yesterday" counts from, in milliseconds since 1970. */
  now: number;
  filter?: (doc: Doc) => boolean;
}

/**
 * Ranks one user's turns and memories against a query, with no model. Results depend only on which
 * documents it holds and on the order within each thread.
 */
export class LexicalIndex<Doc extends RankedDocument> {
  #corpus = new Corpus<Doc>();

  /** An estimate of the memory that it holds, without the documents themselves. A search can add to it. */
  get bytes(): number {
    return this.#corpus.bytes;
  }

  /** Replaces any document with the same key. `doc` must not change while it is in the index. */
  add(doc: Doc): void {
    this.remove(doc);
    this.#corpus.add(doc);
  }

  /** Does nothing if no document has this one's key. */
  remove({ key }: Doc): void {
    this.#corpus.remove(key);
    if (!this.#corpus.isMostlyWaste) return;
    const { entries } = this.#corpus;
    this.#corpus = new Corpus();
    for (const entry of entries) if (entry) this.#corpus.add(entry.doc);
  }

  /** Best first. A score, from 0 to 1, is the share of the query that a document meets. */
  search(text: string, { topK, now, filter }: SearchOptions<Doc>): { doc: Doc; score: number }[] {
    const corpus = this.#corpus;
    if (corpus.size === 0) return [];
    const query = new Query(corpus, text, now);
    const wants = ({ doc }: Entry<Doc>): boolean => filter?.(doc) ?? true;
    const shortlisted = shortlist(corpus, query, Math.max(SHORTLIST_SIZE, 2 * topK), wants);
    const scores = scoreInContext(corpus, query, shortlisted);
    const best = bestOf(corpus, scores, { limit: topK, wants, copies: 1 });
    return withRepeatsLast(best.map(({ doc, score }) => ({ doc, score })));
  }
}
