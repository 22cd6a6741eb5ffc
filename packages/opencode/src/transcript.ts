import type { TurnLog } from "@keelson/coding-agent";
import { type FinishReason, sumUsage, type Usage } from "@keelson/contracts";
import type { AssistantMessage, Part, ToolPart } from "@opencode-ai/sdk/v2/client";

interface Passage {
  type: "text" | "reasoning";
  /** What has gone into the log. */
  logged: string;
  /** Its deltas, if the present connection has carried every one. */
  streamed?: string;
}

const FINISH_REASONS: readonly string[] = ["stop", "tool-calls", "length", "content-filter"];

/** Writes OpenCode's messages into a log, a step for each. The stream and the polls overlap, so a repeat changes nothing. */
export class Transcript {
  readonly #log: TurnLog;
  readonly #steps = new Set<string>();
  readonly #finished = new Set<string>();
  readonly #passages = new Map<string, Passage>();
  readonly #calls = new Set<string>();
  #current: string | undefined;

  constructor(log: TurnLog) {
    this.#log = log;
  }

  has(message: string): boolean {
    return this.#steps.has(message);
  }

  isComplete(message: string): boolean {
    return this.#finished.has(message);
  }

  begin(message: string): void {
    if (this.#steps.has(message)) return;
    this.#steps.add(message);
    this.#current = message;
    this.#passages.clear();
    this.#calls.clear();
    this.#log.startStep();
  }

  /** Deltas are not sent again, so a passage with a gap waits for its whole text. */
  disconnected(): void {
    for (const passage of this.#passages.values()) passage.streamed = undefined;
  }

  delta(part: string, text: string): void {
    const passage = this.#passages.get(part);
    if (passage?.streamed === undefined) return;
    passage.streamed += text;
    this.#extend(passage, passage.streamed);
  }

  part(part: Part, isLive: boolean): void {
    if (part.messageID !== this.#current) return;
    if (part.type === "tool") this.#tool(part);
    if (part.type !== "text" && part.type !== "reasoning") return;
    const passage = this.#passages.get(part.id) ?? { type: part.type, logged: "" };
    this.#passages.set(part.id, passage);
    if (isLive && !part.text) passage.streamed ??= "";
    this.#extend(passage, part.text);
  }

  /** `more` is what was spent on the step's behalf, by subagents or on a summary. */
  complete(info: AssistantMessage, parts: readonly Part[], more: Usage): void {
    const textOf = (type: string): string =>
      parts.map((part) => (part.type === type && "text" in part ? part.text : "")).join("");
    const { providerID, modelID, finish = "" } = info;
    this.#finished.add(info.id);
    this.#current = undefined;
    this.#passages.clear();
    this.#log.completeStep({
      model: { provider: providerID, id: modelID },
      text: textOf("text"),
      reasoning: textOf("reasoning"),
      // OpenCode reports a step's usage after its tools have run, and calls that were named here would seem new.
      calls: [],
      usage: sumUsage(usageOf(info), more),
      finishReason: FINISH_REASONS.includes(finish) ? (finish as FinishReason) : "other",
    });
  }

  #extend(passage: Passage, text: string): void {
    if (text.length <= passage.logged.length) return;
    this.#log.add({ type: `${passage.type}.delta`, text: text.slice(passage.logged.length) });
    passage.logged = text;
  }

  #tool({ id, callID, tool, state }: ToolPart): void {
    if (state.status === "pending" || this.#finished.has(id)) return;
    const call = { id: callID, name: tool, args: state.input };
    if (!this.#calls.has(id)) this.#log.add({ type: "tool.started", call });
    this.#calls.add(id);
    if (state.status === "running") return;
    this.#finished.add(id);
    this.#log.completeTool(
      call,
      state.status === "error" ? state.error : state.output,
      state.status === "error",
    );
  }
}

/** OpenCode counts cached and reasoning tokens beside the others, and we count them within. */
export function usageOf({ tokens: { input, output, reasoning, cache } }: AssistantMessage): Usage {
  const inputTokens = input + cache.read + cache.write;
  const outputTokens = output + reasoning;
  return sumUsage({
    inputTokens,
    outputTokens,
    totalTokens: inputTokens + outputTokens,
    cacheReadTokens: cache.read,
    cacheWriteTokens: cache.write,
    reasoningTokens: reasoning,
  });
}
