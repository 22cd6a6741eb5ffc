import { abortError, KeelsonError } from "@keelson/contracts";
import { withRepeatsLast } from "../../ranking/repeats.js";
import { InMemoryVectorStore } from "../../stores/in-memory-vector-store.js";
import { wordEmbedder } from "../../vector/word-embedder.js";
import type { Background } from "../background.js";
import type { MemoryManagerOptions, Reranker } from "../options.js";
import type { Document } from "../user-index/documents.js";
import type { UserIndex } from "../user-index/user-index.js";
import { type Call, type Hit, type VectorQuery, VectorSource } from "./vector-source.js";

export interface Search {
  topK: number;
  filter?(doc: Document): boolean;
}

// The usual constant of reciprocal rank fusion, which needs no common scale for words and vectors.
const FUSION_OFFSET = 60;
const CANDIDATES = 50;

/** Finds a user's turns and memories: by words, then by meaning if it can, then with a reranker if it has one. */
export class Recall {
  readonly vectorSources: readonly VectorSource[];
  readonly #options: MemoryManagerOptions;
  readonly #background: Background;

  constructor(options: MemoryManagerOptions, background: Background) {
    this.#options = options;
    this.#background = background;
    this.vectorSources = createSources(options, background);
  }

  /** The hits of each search, best first. They share one embedding of the query. */
  async run(index: UserIndex, query: string, searches: readonly Search[], call: Call): Promise<Hit[][]> {
    if (!query.trim()) return searches.map(() => []);
    const { reranker } = this.#options;
    const vectorQuery = {
      text: query,
      topK: Math.max(...searches.map(({ topK }) => topK)),
      vectors: new Map(),
    };
    const byMeaning = await Promise.all(
      this.vectorSources.map((source) => this.#byMeaning(source, index, vectorQuery, call)),
    );

    return Promise.all(
      searches.map(async ({ topK, filter }) => {
        const pool = reranker || byMeaning.length > 0 ? Math.max(topK, CANDIDATES) : topK;
        const byWords = index.documents.lexical.search(query, { topK: pool, now: Date.now(), filter });
        const similar = byMeaning
          .flat()
          .filter(({ doc }) => filter?.(doc) ?? true)
          .sort(bestFirst);
        const fused = withRepeatsLast(fuse(byWords, similar)).slice(0, pool);
        const reranked =
          reranker && fused.length > 1
            ? await this.#optional(index, call, () => rerank(reranker, query, fused, call))
            : undefined;
        return (reranked ? withRepeatsLast(reranked) : fused).slice(0, topK);
      }),
    );
  }

  async #byMeaning(source: VectorSource, index: UserIndex, query: VectorQuery, call: Call): Promise<Hit[]> {
    const { minSimilarity = 0.2 } = this.#options;
    const hits = await this.#optional(index, call, () => source.search(index, query, call));
    return hits?.filter(({ score }) => score >= minSimilarity) ?? [];
  }

  /** Words alone still give an answer, so a failure here is reported and not thrown. */
  async #optional(
    index: UserIndex,
    { signal }: Call,
    step: () => Promise<Hit[]>,
  ): Promise<Hit[] | undefined> {
    try {
      return await step();
    } catch (error) {
      if (signal?.aborted) throw abortError(signal);
      this.#background.failed(error, { task: "recall", ...index.user });
      return undefined;
    }
  }
}

function createSources(options: MemoryManagerOptions, background: Background): VectorSource[] {
  const { storage, embedder, vectorStore, learnings } = options;
  const own =
    typeof learnings === "object" && (learnings.vectorStore || learnings.embedder) ? learnings : undefined;
  const isApart = (doc: Document): boolean => own !== undefined && doc.item?.kind === "learning";
  const sources = [
    embedder && {
      name: "memory",
      embedder,
      store: vectorStore,
      accepts: (doc: Document): boolean => !isApart(doc),
    },
    own && {
      name: "learnings",
      embedder: own.embedder ?? embedder ?? wordEmbedder,
      store: own.vectorStore,
      accepts: isApart,
    },
  ];
  return sources
    .filter((source) => source !== undefined)
    .map(
      ({ store = new InMemoryVectorStore(), ...source }) =>
        new VectorSource({ ...source, store, storage, background }),
    );
}

function fuse(byWords: Hit[], byMeaning: Hit[]): Hit[] {
  if (byMeaning.length === 0) return byWords;
  const scores = new Map<Document, number>();
  for (const hits of [byWords, byMeaning]) {
    for (const [rank, { doc }] of hits.entries()) {
      scores.set(doc, (scores.get(doc) ?? 0) + FUSION_OFFSET / (FUSION_OFFSET + rank) / 2);
    }
  }
  return [...scores].map(([doc, score]) => ({ doc, score })).sort(bestFirst);
}

async function rerank(
  reranker: Reranker,
  query: string,
  hits: Hit[],
  { signal, keys }: Call,
): Promise<Hit[]> {
  const scores = await reranker(
    query,
    hits.map(({ doc }) => doc.text),
    { signal, keys },
  );
  if (scores.length !== hits.length || !scores.every(Number.isFinite)) {
    throw new KeelsonError(
      "invalid_output",
      `The reranker must give a number for each of its ${hits.length} texts.`,
    );
  }
  return hits.map(({ doc }, at) => ({ doc, score: scores[at] ?? 0 })).sort((a, b) => b.score - a.score);
}

function bestFirst(a: Hit, b: Hit): number {
  return b.score - a.score || (a.doc.key < b.doc.key ? -1 : 1);
}
