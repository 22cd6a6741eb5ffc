import { checkCounts } from "@keelson/contracts";
import * as history from "@keelson/memory";
import { type ModelChoice, toChatLLM } from "../model/model-choice.js";
import { DEFAULT_LIMIT_TURNS } from "./buffer.js";
import { sessionOf } from "./identity.js";
import { processStorage } from "./process-storage.js";
import { inherit, type StrategyOptions, type SummarizerConfig } from "./summarizer.js";
import {
  checkTurns,
  estimateTokens,
  type MemoryContext,
  type MemoryStrategy,
  type MemoryUsage,
  type Turn,
  type Turns,
  toContext,
  toMessages,
} from "./turns.js";

class SummarizedMemory implements MemoryStrategy {
  readonly #history: history.SummaryMemory | history.DynamicMemory;
  readonly #orgId: string | undefined;

  constructor(provider: history.SummaryMemory | history.DynamicMemory, orgId?: string) {
    this.#orgId = orgId;
    this.#history = provider;
  }

  async load(clientId: string, agentId: string): Promise<MemoryContext> {
    const { messages, summary } = await this.#history.load(sessionOf(clientId, agentId, this.#orgId));
    return toContext(messages, summary);
  }

  async save(
    clientId: string,
    agentId: string,
    turns: Turns,
    options?: { signal?: AbortSignal },
  ): Promise<MemoryUsage> {
    const written = await this.#history.write(checkTurns(turns), {
      ...options,
      ...sessionOf(clientId, agentId, this.#orgId),
    });
    return { actualTokensUsed: written?.usage?.totalTokens ?? 0 };
  }

  /** Writes a summary if one is due, as after one that failed. `save` does so by itself. */
  async summarizeIfNeeded(
    clientId: string,
    agentId: string,
  ): Promise<{ data: MemoryContext; tokensUsedByMemory: number }> {
    const written = await this.#history.summarizeIfDue(sessionOf(clientId, agentId, this.#orgId));
    return { data: await this.load(clientId, agentId), tokensUsedByMemory: written?.usage?.totalTokens ?? 0 };
  }
}

/** Once there are `limitTurns` messages, sums them up and keeps the last two. */
export class SummaryMemory extends SummarizedMemory {
  constructor(
    summarizer?: SummarizerConfig,
    limitTurns = DEFAULT_LIMIT_TURNS,
    provider?: ModelChoice["provider"],
    model?: ModelChoice["model"],
    api_key?: string,
    options: StrategyOptions = {},
  ) {
    checkCounts("Memory", { limitTurns });
    const config = inherit(summarizer, { provider, model, api_key });
    super(
      new history.SummaryMemory({
        ...common(config, options),
        maxMessages: limitTurns,
        maxWords: config.maxWords,
      }),
      options.orgId,
    );
  }

  override async save(
    clientId: string,
    agentId: string,
    turns: Turns,
    options?: { signal?: AbortSignal },
  ): Promise<MemoryUsage & { data: MemoryContext; tokensUsedByMemory: number }> {
    const usage = await super.save(clientId, agentId, turns, options);
    return { ...usage, data: await this.load(clientId, agentId), tokensUsedByMemory: usage.actualTokensUsed };
  }
}

/** Sums up by tokens, and never shows more than its budget. */
export class DynamicMemory extends SummarizedMemory {
  readonly memoryBudgetTokens: number;
  readonly #countTokens: (text: string) => number;

  constructor(summarizer: SummarizerConfig = {}, options: StrategyOptions = {}) {
    const { totalTokenBudget = 4000, reserveForOutput = 0, threshold, estCharsPerToken } = summarizer;
    const countTokens = (text: string): number => estimateTokens(text, estCharsPerToken);
    const budget = { totalTokenBudget, reserveForOutput, threshold, countTokens };
    super(new history.DynamicMemory({ ...common(summarizer, options), ...budget }), options.orgId);
    this.memoryBudgetTokens = totalTokenBudget - reserveForOutput;
    this.#countTokens = countTokens;
  }

  /** The summary as a system message, then the newest turns that fit the budget. */
  async buildContextMessages(clientId: string, agentId: string): Promise<Turn[]> {
    return toMessages(await this.load(clientId, agentId));
  }

  override async save(
    clientId: string,
    agentId: string,
    turns: Turns,
    options?: { signal?: AbortSignal },
  ): Promise<Required<MemoryUsage>> {
    const messages = [...(await this.buildContextMessages(clientId, agentId)), ...checkTurns(turns)];
    const estimatedTokensUsed = messages.reduce((sum, { content }) => sum + this.#countTokens(content), 0);
    return { ...(await super.save(clientId, agentId, turns, options)), estimatedTokensUsed };
  }

  saveAndMaybeSummarize(clientId: string, agentId: string, turns: Turns): Promise<Required<MemoryUsage>> {
    return this.save(clientId, agentId, turns);
  }

  summarizeIfNeededForDynamic(
    clientId: string,
    agentId: string,
  ): ReturnType<SummarizedMemory["summarizeIfNeeded"]> {
    return this.summarizeIfNeeded(clientId, agentId);
  }
}

function common(
  config: SummarizerConfig,
  { storage, onError }: StrategyOptions,
): history.SummaryMemoryOptions {
  return {
    model: toChatLLM(config),
    keepMessages: config.keepTurns,
    storage: storage ?? processStorage,
    onError,
  };
}
