/** Token counts. The optional ones are shares of the first two, and are left out when zero. */
export interface Usage {
  /** Includes cache reads and writes. */
  inputTokens: number;
  /** Includes reasoning. */
  outputTokens: number;
  totalTokens: number;
  cacheReadTokens?: number;
  cacheWriteTokens?: number;
  reasoningTokens?: number;
}

const SHARES = ["cacheReadTokens", "cacheWriteTokens", "reasoningTokens"] as const;

/** With no arguments, a usage of zero. */
export function sumUsage(...usages: readonly Usage[]): Usage {
  const sum: Usage = { inputTokens: 0, outputTokens: 0, totalTokens: 0 };
  for (const usage of usages) {
    sum.inputTokens += usage.inputTokens;
    sum.outputTokens += usage.outputTokens;
    sum.totalTokens += usage.totalTokens;
    for (const share of SHARES) if (usage[share]) sum[share] = (sum[share] ?? 0) + usage[share];
  }
  return sum;
}
