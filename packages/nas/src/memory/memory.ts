import { KeelsonError } from "@keelson/contracts";
import { hasMethod, type ModelChoice } from "../model/model-choice.js";
import { BufferMemory, NoMemory } from "./buffer.js";
import { KVMemoryExternal, type KVProvider, VectorMemory, type VectorProvider } from "./external.js";
import { type IdentityConfig, identityOf } from "./identity.js";
import { type SimilarityOptions, SimilarTurns } from "./similar-turns.js";
import { inherit, type StrategyOptions, type SummarizerConfig } from "./summarizer.js";
import { DynamicMemory, SummaryMemory } from "./summary.js";
import { type MemoryContext, type MemoryStrategy, type Turn, type Turns, toMessages } from "./turns.js";

export type MemoryType = "buffer" | "summary" | "dynamic" | "kv" | "vector" | "nomemory";

export interface MemoryConfig
  extends IdentityConfig,
    StrategyOptions,
    SimilarityOptions,
    Omit<ModelChoice, "provider"> {
  /** "buffer" by default. */
  memoryType?: MemoryType;
  /** Counts messages. 20 by default, 10 for vector memory, and no limit for kv. */
  limitTurns?: number;
  summarizer?: SummarizerConfig;
  /** The summarizer's provider, or the store of kv and vector memory. */
  provider?: ModelChoice["provider"] | KVProvider | VectorProvider;
  /** The store of kv and vector memory, where `provider` is needed for the model. */
  memoryProvider?: KVProvider | VectorProvider;
}

/**
 * One client's conversation with one agent. Instances with the same ids see the same history.
 *
 * @example
 * const memory = new Memory({ clientId, agentId, memoryType: "buffer", limitTurns: 10 });
 * await memory.save({ role: "user", content: "Hello" });
 */
export class Memory {
  readonly clientId: string;
  readonly agentId: string;
  readonly #strategy: MemoryStrategy;

  constructor(config: MemoryConfig = {}) {
    ({ clientId: this.clientId, agentId: this.agentId } = identityOf(config));
    this.#strategy = strategyOf(config);
  }

  /** Vector memory chooses older turns by `query`. */
  load(query?: string): Promise<MemoryContext> {
    return this.#strategy.load(this.clientId, this.agentId, { query });
  }

  /** Resolves to the tokens that a summary cost, or 0 if none was written. */
  async save(turnOrTurns: Turns): Promise<number> {
    return (await this.#strategy.save(this.clientId, this.agentId, turnOrTurns)).actualTokensUsed;
  }

  /** What `load` gives as one list, with the summary as a system message. */
  async buildContextMessages(query?: string): Promise<Turn[]> {
    return toMessages(await this.load(query));
  }
}

export function strategyOf(config: MemoryConfig): MemoryStrategy {
  const { orgId } = identityOf(config);
  const { storage, onError, embedder, vectorStore, memoryType } = config;
  const limitTurns = typeof config.limitTurns === "string" ? Number(config.limitTurns) : config.limitTurns;
  const store = config.memoryProvider ?? config.provider;
  const hasStore = typeof store === "object" && !hasMethod(store, "generate") && !hasMethod(store, "chat");
  const summarizer = (): SummarizerConfig => inherit(config.summarizer, config as ModelChoice);

  switch (String(memoryType ?? "buffer").toLowerCase()) {
    case "buffer":
      return new BufferMemory(limitTurns, { storage, orgId });
    case "summary":
      return new SummaryMemory(summarizer(), limitTurns, undefined, undefined, undefined, {
        storage,
        orgId,
        onError,
      });
    case "dynamic":
      return new DynamicMemory(summarizer(), { storage, orgId, onError });
    case "kv":
      return storage && !hasStore
        ? new BufferMemory(limitTurns ?? Number.MAX_SAFE_INTEGER, { storage, orgId })
        : new KVMemoryExternal(store as KVProvider, limitTurns, { orgId });
    case "vector":
      return hasStore
        ? new VectorMemory(store as VectorProvider, { orgId })
        : new SimilarTurns(limitTurns, { storage, orgId, onError, embedder, vectorStore });
    case "nomemory":
      return new NoMemory();
    default:
      throw new KeelsonError(
        "invalid_config",
        `There is no memoryType "${memoryType}". Use buffer, summary, dynamic, kv, vector or nomemory.`,
      );
  }
}
