import {
  type CallOptions,
  checkCounts,
  type Embedder,
  type GraphStore,
  type JobQueue,
  KeelsonError,
  type Model,
  type VectorStore,
} from "@keelson/contracts";
import type { StoredMemoryOptions } from "../history/stored-memory.js";
import type { MemoryListeners } from "./background.js";
import { type ContextBudget, checkBudget } from "./context/budget.js";
import type { MemoryKind } from "./items/memory-item.js";

/** Scores each text for the query, in order. Higher is better. */
export type Reranker = (
  query: string,
  texts: readonly string[],
  options: Pick<CallOptions, "signal" | "keys">,
) => Promise<readonly number[]>;

export interface MemoryManagerOptions extends StoredMemoryOptions, MemoryListeners {
  /** Extracts memories and writes summaries, in the background. An agent lends its own if this is absent. */
  model?: Model;
  /** Has any process on this queue do the extraction, unless the turn has a caller's keys. `Runs` takes the jobs. */
  queue?: JobQueue;
  /** Summarises the turns that leave the window. On by default. */
  summaries?: boolean;
  /** Shows the model the user's past turns that bear on the input. On by default. */
  recall?: boolean;
  userFacts?: boolean;
  userProfile?: boolean;
  entities?: boolean;
  decisions?: boolean;
  /** Their vectors go to their own `vectorStore`, if they have one. */
  learnings?: boolean | { vectorStore?: VectorStore; embedder?: Embedder };
  /** `true` keeps the graph in the storage. */
  graph?: boolean | { store?: GraphStore };
  procedures?: boolean;
  contextBudget?: ContextBudget;
  /** Gives the agent the `remember` and `recall` tools. */
  tools?: boolean;
  /** Adds search by meaning. */
  embedder?: Embedder;
  /** Holds the embedder's vectors. In this process by default, so that a restart embeds everything again. */
  vectorStore?: VectorStore;
  /** The least cosine similarity that counts as a match. 0.2 by default. */
  minSimilarity?: number;
  reranker?: Reranker;
  /** About how much this process may hold of users' search indexes, for each Storage object. 256 MB by default. */
  maxCacheBytes?: number;
}

/** The option that switches each kind of memory on. */
export const STORE_OPTIONS = {
  fact: "userFacts",
  profile: "userProfile",
  entity: "entities",
  decision: "decisions",
  learning: "learnings",
  relation: "graph",
  procedure: "procedures",
} as const satisfies Record<MemoryKind, keyof MemoryManagerOptions>;

export function enabledKinds(options: MemoryManagerOptions): MemoryKind[] {
  return (Object.keys(STORE_OPTIONS) as MemoryKind[]).filter((kind) => options[STORE_OPTIONS[kind]]);
}

export function checkOptions({
  model,
  embedder,
  vectorStore,
  contextBudget,
  maxCacheBytes,
}: MemoryManagerOptions): void {
  checkCounts("Memory", { maxCacheBytes });
  checkBudget(contextBudget);
  if (model !== undefined && typeof model?.generate !== "function") {
    throw new KeelsonError(
      "invalid_config",
      'Memory: `model` must be a Model, such as openai("gpt-4o-mini").',
    );
  }
  if (vectorStore && !embedder)
    throw new KeelsonError("invalid_config", "Memory: a `vectorStore` needs an `embedder`.");
}
