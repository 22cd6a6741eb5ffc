import { checkCounts, type Embedder, isKeelsonError, type VectorStore } from "@keelson/contracts";
import { InMemoryVectorStore, VectorMemory } from "@keelson/memory";
import { report } from "../report.js";
import { sessionOf } from "./identity.js";
import { processStorage } from "./process-storage.js";
import type { StrategyOptions } from "./summarizer.js";
import {
  checkTurns,
  type LoadOptions,
  type MemoryContext,
  type MemoryStrategy,
  type MemoryUsage,
  type Turns,
  toContext,
} from "./turns.js";

export interface SimilarityOptions {
  /** Vector memory with no `provider`. Without an embedder, turns are matched by their words. */
  embedder?: Embedder;
  vectorStore?: VectorStore;
}

// One for each embedder, since a store holds vectors of one length.
const sharedStores = new WeakMap<object, VectorStore>();

/** Vector memory on Keelson's own stores. */
export class SimilarTurns implements MemoryStrategy {
  readonly #options: SimilarityOptions & StrategyOptions;
  readonly #limitTurns: number | undefined;

  constructor(limitTurns: number | undefined, options: SimilarityOptions & StrategyOptions) {
    checkCounts("Memory", { limitTurns });
    this.#limitTurns = limitTurns;
    this.#options = options;
  }

  async load(clientId: string, agentId: string, options?: LoadOptions): Promise<MemoryContext> {
    return toContext(
      await this.#history().read({ ...options, ...sessionOf(clientId, agentId, this.#options.orgId) }),
    );
  }

  async save(clientId: string, agentId: string, turns: Turns): Promise<MemoryUsage> {
    await this.#history().write(checkTurns(turns), sessionOf(clientId, agentId, this.#options.orgId));
    return { actualTokensUsed: 0 };
  }

  #history(): VectorMemory {
    const { embedder, vectorStore, storage = processStorage, onError } = this.#options;
    const owner = embedder ?? sharedStores;
    if (!vectorStore && !sharedStores.has(owner)) sharedStores.set(owner, new InMemoryVectorStore());
    return new VectorMemory({
      storage,
      embedder,
      vectorStore: vectorStore ?? sharedStores.get(owner),
      maxMessages: this.#limitTurns,
      onError(error): void {
        // A full store is let go. The next one is filled from the histories that are still in use.
        if (!vectorStore && isKeelsonError(error, "limit_exceeded")) sharedStores.delete(owner);
        report(onError, "A search of older turns failed", error);
      },
    });
  }
}
