import type { FinishReason } from "@keelson/contracts";
import { badResponse, providerFailure } from "../../http/failure.js";
import type { Fields } from "../../json.js";
import type { Deltas } from "../../model/deltas.js";
import { type Origin, seal } from "../../model/provider-data.js";
import type { RawPart, RawReply } from "../../model/reply.js";
import type { ReplyReader } from "../../model/wire.js";
import { type AssembledCall, addFragment, type CallFragment } from "./tool-calls.js";

/** Stored with reasoning: the field that it came in, and OpenRouter's signed form of it. */
export interface ReasoningData {
  field?: "reasoning" | "reasoning_content" | "content";
  details?: ReasoningDetail[];
}

interface ReasoningDetail {
  type?: string;
  index?: number;
  text?: string | null;
  summary?: string | null;
  signature?: string | null;
}

interface ContentChunk {
  type?: string;
  text?: string;
  refusal?: string;
  thinking?: string | ContentChunk[];
}

interface ChatMessage {
  content?: string | ContentChunk[] | null;
  refusal?: string | null;
  reasoning?: unknown;
  reasoning_content?: unknown;
  reasoning_details?: ReasoningDetail[] | null;
  tool_calls?: CallFragment[] | null;
  function_call?: CallFragment["function"];
  audio?: { transcript?: string } | null;
  extra_content?: object | null;
}

interface ChatUsage {
  prompt_tokens?: number;
  completion_tokens?: number;
  total_tokens?: number;
  prompt_cache_hit_tokens?: number;
  num_cached_tokens?: number;
  cached_tokens?: number;
  reasoning_tokens?: number;
  prompt_tokens_details?: { cached_tokens?: number; cache_write_tokens?: number } | null;
  completion_tokens_details?: { reasoning_tokens?: number } | null;
}

interface Choice {
  index?: number;
  delta?: ChatMessage | null;
  message?: ChatMessage | null;
  finish_reason?: string | null;
  error?: unknown;
  usage?: ChatUsage | null;
}

interface Completion {
  choices?: Choice[] | null;
  usage?: ChatUsage | null;
  x_groq?: { usage?: ChatUsage | null; error?: string | null };
}

const FINISH_REASONS: Record<string, FinishReason> = {
  stop: "stop",
  eos: "stop",
  end_turn: "stop",
  stop_sequence: "stop",
  tool_calls: "tool-calls",
  function_call: "tool-calls",
  length: "length",
  model_length: "length",
  max_tokens: "length",
  content_filter: "content-filter",
  refusal: "refusal",
};

/** Reads Chat Completions replies, as OpenAI, Groq and the compatible servers write them. */
export class ChatReader implements ReplyReader {
  readonly #origin: Origin;
  readonly #deltas: Deltas;
  readonly #calls: AssembledCall[] = [];
  readonly #reasoningData: ReasoningData = {};
  #text = "";
  #reasoning = "";
  #refusal = "";
  #extra: object | undefined;
  #usage: ChatUsage | undefined;
  #finishReason: string | undefined;
  #isWhole = false;

  constructor(origin: Origin, deltas: Deltas) {
    this.#origin = origin;
    this.#deltas = deltas;
  }

  event(data: Fields): boolean {
    const { choices, usage, x_groq } = data as Completion;
    if (x_groq?.error) throw providerFailure(x_groq.error);
    const choice = choices?.length === 1 ? choices[0] : choices?.find(({ index }) => !index);
    this.#usage = usage ?? x_groq?.usage ?? choice?.usage ?? this.#usage;
    if (!choice) return false;
    if (choice.error) throw providerFailure(choice.error);

    const message = this.#isWhole ? (choice.message ?? choice.delta) : (choice.delta ?? choice.message);
    if (message) this.#add(message);
    const reason = choice.finish_reason;
    if (reason === "error" || reason === "insufficient_system_resource") {
      throw providerFailure(`the model stopped with "${reason}"`);
    }
    if (reason) this.#finishReason = reason;
    // Usage, and even an error, can follow the finish reason.
    return false;
  }

  whole(data: Fields): void {
    this.#isWhole = true;
    if (!(data as Completion).choices?.length) {
      throw data.message || data.detail ? providerFailure(data) : badResponse("its reply has no choices");
    }
    this.event(data);
  }

  result(wasClosedProperly: boolean): RawReply | undefined {
    const reason = this.#finishReason;
    // Some servers never give a reason. Usage and then [DONE] show that theirs was not cut short.
    if (!reason && !this.#isWhole && !(wasClosedProperly && this.#usage)) return undefined;
    const usage = this.#usage ?? {};
    const input = usage.prompt_tokens_details;
    return {
      parts: this.#parts(),
      finishReason: reason ? (FINISH_REASONS[reason.toLowerCase()] ?? "other") : "stop",
      rawFinishReason: reason,
      refusal: this.#refusal,
      tokens: {
        inputTokens: usage.prompt_tokens,
        outputTokens: usage.completion_tokens,
        totalTokens: usage.total_tokens,
        cacheReadTokens:
          input?.cached_tokens ||
          usage.prompt_cache_hit_tokens ||
          usage.num_cached_tokens ||
          usage.cached_tokens,
        cacheWriteTokens: input?.cache_write_tokens,
        reasoningTokens:
          usage.completion_tokens_details?.reasoning_tokens || usage.reasoning_tokens || uncounted(usage),
      },
    };
  }

  #add(message: ChatMessage): void {
    const { content, reasoning, reasoning_content, reasoning_details } = message;
    // Servers send the same reasoning in more than one of these.
    if (typeof reasoning_content === "string" && reasoning_content)
      this.#think(reasoning_content, "reasoning_content");
    else if (typeof reasoning === "string" && reasoning) this.#think(reasoning, "reasoning");
    else for (const { text, summary } of reasoning_details ?? []) this.#think(text ?? summary, "reasoning");
    if (reasoning_details) for (const detail of reasoning_details) this.#addDetail(detail);

    if (Array.isArray(content)) for (const chunk of content) this.#addChunk(chunk);
    else this.#say(content || message.audio?.transcript);
    if (message.refusal) this.#refusal += message.refusal;
    if (message.extra_content) this.#extra = message.extra_content;
    if (message.tool_calls?.length)
      for (const call of message.tool_calls) addFragment(this.#calls, call, this.#isWhole);
    else if (message.function_call) addFragment(this.#calls, { function: message.function_call }, false);
  }

  #addChunk({ type, text, thinking, refusal }: ContentChunk): void {
    if (type === "thinking") {
      const thought = Array.isArray(thinking) ? thinking.map((chunk) => chunk.text ?? "").join("") : thinking;
      this.#think(thought, "content");
    } else if (type === "refusal") this.#refusal += refusal ?? "";
    else if (type === "text" || type === "output_text") this.#say(text);
  }

  /** A stream sends one block in pieces, with its signature last. It must go back as one. */
  #addDetail(detail: ReasoningDetail): void {
    this.#reasoningData.details ??= [];
    const last = this.#reasoningData.details.at(-1);
    const field =
      detail.type === "reasoning.text" ? "text" : detail.type === "reasoning.summary" ? "summary" : undefined;
    const isSameBlock = last && last.type === detail.type && last.index === detail.index && !last.signature;
    if (this.#isWhole || !field || !isSameBlock) {
      this.#reasoningData.details.push(detail);
      return;
    }
    const filled = Object.entries(detail).filter(([, value]) => value);
    Object.assign(last, Object.fromEntries(filled), { [field]: (last[field] ?? "") + (detail[field] ?? "") });
  }

  #say(text: string | null | undefined): void {
    if (!text) return;
    this.#text += text;
    this.#deltas.text(text);
  }

  #think(text: string | null | undefined, field: ReasoningData["field"]): void {
    if (!text) return;
    this.#reasoning += text;
    this.#reasoningData.field = field;
    this.#deltas.reasoning(text);
  }

  #parts(): RawPart[] {
    const origin = this.#origin;
    const parts: RawPart[] = [];
    if (this.#reasoning || this.#reasoningData.details) {
      parts.push({ type: "reasoning", text: this.#reasoning, opaque: seal(origin, this.#reasoningData) });
    }
    if (this.#extra) parts.push({ type: "opaque", opaque: seal(origin, { extra_content: this.#extra }) });
    parts.push({ type: "text", text: this.#text });
    for (const { id, name, args, extra } of this.#calls) {
      parts.push({
        type: "raw-call",
        id,
        name,
        args,
        opaque: extra && seal(origin, { extra_content: extra }),
      });
    }
    return parts;
  }
}

/** The tokens that only the total holds, which are reasoning. */
function uncounted({ prompt_tokens, completion_tokens, total_tokens = 0 }: ChatUsage): number {
  if (prompt_tokens === undefined || completion_tokens === undefined) return 0;
  return Math.max(0, total_tokens - prompt_tokens - completion_tokens);
}
