import { checkCounts } from "@keelson/contracts";
import { SummarizingMemory, type SummarizingOptions, type SummaryPolicy } from "./summarizing-memory.js";

export interface SummaryMemoryOptions extends SummarizingOptions {
  /** A summary is written once this many messages follow the last one. 20 by default. */
  maxMessages?: number;
  /** The length that the summary is asked to keep to. 200 by default. */
  maxWords?: number;
}

// While summaries fail, messages pile up in the prompt. This many more is where it stops growing.
const MAX_BACKLOG = 200;

/**
 * Summarises by the number of messages.
 *
 * @example
 * new SummaryMemory({ storage, model: openai("gpt-4o-mini"), maxMessages: 30 });
 */
export class SummaryMemory extends SummarizingMemory {
  constructor(options: SummaryMemoryOptions) {
    super(options, byCount(options));
  }
}

function byCount({ maxMessages = 20, maxWords = 200 }: SummaryMemoryOptions): SummaryPolicy {
  checkCounts("SummaryMemory", { maxMessages, maxWords });
  return {
    maxWords,
    isDue: async (_summary, count) => count >= maxMessages,
    share: (summary) => ({ summary, window: { maxMessages: maxMessages + MAX_BACKLOG } }),
  };
}
