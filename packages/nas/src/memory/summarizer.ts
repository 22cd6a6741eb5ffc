import type { Storage } from "@keelson/contracts";
import type { ModelChoice } from "../model/model-choice.js";

export interface SummarizerConfig extends ModelChoice {
  /** Dynamic memory: the tokens for the history and the answer together. 4,000 by default. */
  totalTokenBudget?: number;
  /** Dynamic memory: the share of them that the history leaves free. 0 by default. */
  reserveForOutput?: number;
  /** Dynamic memory: a summary is written past this share of the history's budget. 0.95 by default. */
  threshold?: number;
  /** How many of the newest messages stay after a summary. 2 by default. */
  keepTurns?: number;
  /** Summary memory: the length that a summary is asked to keep to. 200 by default. */
  maxWords?: number;
}

export interface StrategyOptions {
  storage?: Storage;
  /** The organisation of every client that it serves. */
  orgId?: string;
  /** Hears of a failure that was survived, such as of a summary. By default it is a process warning. */
  onError?: (error: unknown) => void;
}

/** The summarizer's settings, with what it lacks taken from `outer`. A key never passes to another provider. */
export function inherit(summarizer: SummarizerConfig | undefined, outer: ModelChoice): SummarizerConfig {
  const own = Object.fromEntries(Object.entries(summarizer ?? {}).filter(([, value]) => value !== undefined));
  const { temperature: _temperature, maxOutputTokens: _maxOutputTokens, ...connection } = outer;
  if (own.provider && outer.provider && nameOf(own.provider) !== nameOf(outer.provider)) {
    return { estCharsPerToken: outer.estCharsPerToken, verbose: outer.verbose, ...own };
  }
  return { ...connection, ...(own.apiKey && { api_key: undefined }), ...own };
}

function nameOf(provider: unknown): unknown {
  return typeof provider === "string" ? provider.trim().toLowerCase().replace("gemini", "google") : provider;
}
