import {
  type Embedder,
  type EmbedderBlueprint,
  KeelsonError,
  type MemoryBlueprint,
  type Model,
  type ModelBlueprint,
  type VectorStore,
  type VectorStoreBlueprint,
} from "@keelson/contracts";
import { InMemoryGraphStore, type MemoryManagerOptions } from "@keelson/memory";

export interface MemoryResolvers {
  /** Usually `resolveEmbedder` from @keelson/llm. */
  resolveEmbedder?(embedder: string | EmbedderBlueprint): Embedder;
  /** With no argument, it gives the store for a blueprint that has an embedder and names none, if there is one. */
  resolveVectorStore?(store?: VectorStoreBlueprint): VectorStore | undefined;
}

/** A blueprint's memory settings as a MemoryManager takes them. It has no key for what the blueprint leaves unsaid. */
export function toMemoryOptions(
  { model, embedder, vectorStore, learnings, graph, ...plain }: MemoryBlueprint,
  resolveModel: (blueprint: ModelBlueprint) => Model,
  { resolveEmbedder, resolveVectorStore }: MemoryResolvers,
): Partial<MemoryManagerOptions> {
  const storeOf = (named: VectorStoreBlueprint | undefined): VectorStore | undefined =>
    named && (resolveVectorStore?.(named) ?? unresolvable("resolveVectorStore"));
  const embedderOf = (named: MemoryBlueprint["embedder"]): Embedder | undefined =>
    named === undefined ? undefined : (resolveEmbedder?.(named) ?? unresolvable("resolveEmbedder"));
  const options: Partial<MemoryManagerOptions> = {
    ...plain,
    model: model === undefined ? undefined : resolveModel(typeof model === "string" ? { model } : model),
    embedder: embedderOf(embedder),
    vectorStore: storeOf(vectorStore) ?? (embedder === undefined ? undefined : resolveVectorStore?.()),
    learnings:
      typeof learnings === "object"
        ? { vectorStore: storeOf(learnings.vectorStore), embedder: embedderOf(learnings.embedder) }
        : learnings,
    graph:
      typeof graph === "object"
        ? { store: graph.store === "memory" ? new InMemoryGraphStore() : undefined }
        : graph,
  };
  return Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined));
}

function unresolvable(resolver: keyof MemoryResolvers): never {
  throw new KeelsonError("invalid_config", `its memory needs a factory that has \`${resolver}\`.`);
}
