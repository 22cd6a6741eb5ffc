import {
  type AgentBlueprint,
  didYouMean,
  KeelsonError,
  type VectorStore,
  type VectorStoreBlueprint,
} from "@keelson/contracts";
import { InMemoryVectorStore } from "@keelson/memory";
import type { Config } from "./config/resolve.js";
import { schemeOf, sqlitePath } from "./storage-url.js";

const SCHEMES = ["sqlite", "postgres", "postgresql", "memory", "http", "https"];

export interface VectorStores {
  /** With no argument, the store beside the server's own data, if its backend has one that needs no extension. */
  resolve(store?: VectorStoreBlueprint): VectorStore | undefined;
  /** Opens what one more blueprint needs. */
  add(blueprint: Pick<AgentBlueprint, "memory">): Promise<void>;
  opened(): VectorStore[];
  close(): Promise<void>;
}

/** Opens the stores that the agents need, and loads no other driver. Agents that name the same one share it. */
export async function openVectorStores(
  blueprints: readonly Pick<AgentBlueprint, "memory">[],
  { storage, directory }: Config,
): Promise<VectorStores> {
  const stores = new Map<string, VectorStore>();
  const url = storage.url ?? "";
  const usual =
    schemeOf(url) === "sqlite" ? { url: `sqlite:${sqlitePath(url, storage.directory)}` } : undefined;

  const opening = new Map<string, Promise<VectorStore>>();

  async function add({ memory }: Pick<AgentBlueprint, "memory">): Promise<void> {
    if (typeof memory !== "object") return;
    const ofLearnings = typeof memory.learnings === "object" ? memory.learnings.vectorStore : undefined;
    for (const wanted of [memory.vectorStore ?? (memory.embedder ? usual : undefined), ofLearnings]) {
      if (!wanted) continue;
      const key = JSON.stringify(wanted);
      const store = opening.get(key) ?? open(wanted, directory);
      opening.set(key, store);
      stores.set(key, await store);
    }
  }

  for (const blueprint of blueprints) await add(blueprint);
  return {
    add,
    resolve: (store = usual) => stores.get(JSON.stringify(store)),
    opened: () => [...stores.values()],
    close: async () => void (await Promise.all([...stores.values()].map((store) => store.close?.()))),
  };
}

/** What can be known of a store without opening it. */
export function checkVectorStore({ url, apiKey, collection }: VectorStoreBlueprint): void {
  const scheme = schemeOf(url);
  if (!SCHEMES.includes(scheme)) {
    throw new KeelsonError(
      "invalid_config",
      `A vectorStore's url starts with sqlite:, postgres: or memory:, or for Qdrant http: or https:.${didYouMean(scheme, SCHEMES)}`,
    );
  }
  if (!scheme.startsWith("http") && (apiKey !== undefined || collection !== undefined)) {
    throw new KeelsonError(
      "invalid_config",
      "A vectorStore's apiKey and collection are for Qdrant, whose url is http or https.",
    );
  }
}

async function open(store: VectorStoreBlueprint, directory: string): Promise<VectorStore> {
  checkVectorStore(store);
  const { url } = store;
  const scheme = schemeOf(url);
  if (scheme.startsWith("http")) return (await import("@keelson/memory-qdrant")).qdrant(store);
  if (scheme === "memory") return new InMemoryVectorStore();
  if (scheme === "sqlite")
    return new (await import("@keelson/memory-sqlite")).SqliteVectorStore(sqlitePath(url, directory));
  return new (await import("@keelson/memory-postgres")).PostgresVectorStore(url);
}
