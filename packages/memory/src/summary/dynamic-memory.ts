import { checkCounts, KeelsonError } from "@keelson/contracts";
import { estimateTokens, type TokenCounter } from "../history/window.js";
import {
  SUMMARY_PREFIX,
  SummarizingMemory,
  type SummarizingOptions,
  type SummaryPolicy,
} from "./summarizing-memory.js";

export interface DynamicMemoryOptions extends SummarizingOptions {
  /** The tokens for the history and the answer together. */
  totalTokenBudget: number;
  /** The share of them that the history leaves free. 0 by default. */
  reserveForOutput?: number;
  /** A summary is written once the history fills more than this share of its budget. 0.95 by default. */
  threshold?: number;
  /** The default is a quarter of the text's UTF-8 length. */
  countTokens?: TokenCounter;
}

/**
 * Summarises by tokens, and never shows the model more than its budget.
 *
 * @example
 * new DynamicMemory({ storage, model, totalTokenBudget: 8000, reserveForOutput: 1000 });
 */
export class DynamicMemory extends SummarizingMemory {
  constructor(options: DynamicMemoryOptions) {
    super(options, byTokens(options));
  }
}

function byTokens(options: DynamicMemoryOptions): SummaryPolicy {
  const {
    totalTokenBudget = 0,
    reserveForOutput = 0,
    threshold = 0.95,
    countTokens = estimateTokens,
  } = options;
  checkCounts("DynamicMemory", { totalTokenBudget });
  if (!(reserveForOutput >= 0 && reserveForOutput < totalTokenBudget)) {
    throw new KeelsonError(
      "invalid_config",
      "DynamicMemory: reserveForOutput must be less than totalTokenBudget.",
    );
  }
  if (!(threshold > 0 && threshold <= 1)) {
    throw new KeelsonError("invalid_config", "DynamicMemory: threshold must be above 0 and at most 1.");
  }
  const budget = totalTokenBudget - reserveForOutput;
  const cost = (summary: string): number => (summary ? countTokens(SUMMARY_PREFIX + summary) : 0);

  return {
    // About a third of the budget, which leaves most of it for new turns.
    maxWords: Math.min(Math.ceil(budget / 4), 500),
    async isDue(summary, count, load): Promise<boolean> {
      const fitting = await load({ maxTokens: budget * threshold - cost(summary), countTokens });
      return fitting.length < count;
    },
    share(whole): ReturnType<SummaryPolicy["share"]> {
      let summary = whole;
      while (cost(summary) > budget) summary = summary.slice(0, Math.floor(summary.length * 0.9));
      return { summary, window: { maxTokens: budget - cost(summary), countTokens } };
    },
  };
}
