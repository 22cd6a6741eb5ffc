import {
  checkCounts,
  KeelsonError,
  type MemoryCallOptions,
  type MemoryReadOptions,
  type MemoryWriteOptions,
  type MemoryWriteResult,
  type Message,
  type SessionRef,
  type Storage,
} from "@keelson/contracts";
import { type ErrorListener, report } from "../history/report.js";
import { SessionLog } from "../history/session-log.js";
import { StoredMemory, type StoredMemoryOptions } from "../history/stored-memory.js";
import { narrowWindow, type WindowOptions } from "../history/window.js";
import { InMemoryStorage } from "../stores/in-memory-storage.js";
import { extendSummary, stateOf } from "./session-summary.js";
import type { SummarizerOptions } from "./summarizer.js";

export interface SummarizingOptions
  extends SummarizerOptions,
    Pick<StoredMemoryOptions, "retentionMs" | "lockTtlMs"> {
  /** In this process by default. */
  storage?: Storage;
  /** How many of the newest messages stay in the prompt after a summary, in whole turns. 2 by default. */
  keepMessages?: number;
  /** Hears of a failed summary, which the next write tries again. By default it is a process warning. */
  onError?: ErrorListener;
}

/** What tells one summarising strategy from another. */
export interface SummaryPolicy {
  maxWords: number;
  /** `count` is how many messages follow the summary, and `load` reads the newest of them. */
  isDue(
    summary: string,
    count: number,
    load: (window: WindowOptions) => Promise<Message[]>,
  ): Promise<boolean>;
  /** As much of the summary as may be shown, and the window that is left for messages. */
  share(summary: string): { summary: string; window: WindowOptions };
}

export const SUMMARY_PREFIX = "Earlier in this conversation: ";

/** Shows the model a summary and the turns since. Summarised messages leave the prompt and stay stored. */
export class SummarizingMemory extends StoredMemory {
  readonly #options: SummarizingOptions & { storage: Storage };
  readonly #policy: SummaryPolicy;

  constructor(options: SummarizingOptions, policy: SummaryPolicy) {
    const { model, storage = new InMemoryStorage(), retentionMs, lockTtlMs, keepMessages } = options;
    super({ storage, retentionMs, lockTtlMs });
    if (typeof model?.generate !== "function") {
      throw new KeelsonError(
        "invalid_config",
        `${new.target.name} needs a \`model\` to write its summaries.`,
      );
    }
    checkCounts(new.target.name, { keepMessages });
    this.#options = { ...options, storage };
    this.#policy = policy;
  }

  /** What `read` gives, with the summary apart from the messages. It is empty until the first is written. */
  async load(options: MemoryReadOptions): Promise<{ summary: string; messages: Message[] }> {
    const log = this.#log(options);
    const state = await stateOf(log);
    const { summary, window } = this.#policy.share(state.summary?.text ?? "");
    return {
      summary,
      messages: await state.load(narrowWindow(window, { ...options, defaultLimit: undefined })),
    };
  }

  override async read(options: MemoryReadOptions): Promise<Message[]> {
    const { summary, messages } = await this.load(options);
    return summary ? [{ role: "system", content: SUMMARY_PREFIX + summary }, ...messages] : messages;
  }

  override async write(
    messages: readonly Message[],
    options: MemoryWriteOptions,
  ): Promise<MemoryWriteResult | undefined> {
    await super.write(messages, options);
    try {
      return messages.length > 0 && !options.signal?.aborted ? await this.summarizeIfDue(options) : undefined;
    } catch (error) {
      if (!options.signal?.aborted) report(this.#options.onError, "A summary failed", error, options);
      return undefined;
    }
  }

  /** Does now what `write` does after appending. Unlike `write`, it rejects if the summary fails. */
  async summarizeIfDue(options: MemoryCallOptions): Promise<MemoryWriteResult | undefined> {
    const log = this.#log(options);
    const state = await stateOf(log);
    if (!(await this.#policy.isDue(state.summary?.text ?? "", state.count, state.load))) return undefined;
    const keep = { maxMessages: this.#options.keepMessages ?? 2 };
    const plan = { keep, coverKept: true, maxWords: this.#policy.maxWords };
    const usage = await extendSummary(log, state, plan, this.#options, options);
    return usage && { usage };
  }

  #log(session: SessionRef): SessionLog {
    return new SessionLog(this.#options.storage, session, this.#options.retentionMs);
  }
}
