import { type FinishReason, parseJson } from "@keelson/contracts";
import { badResponse } from "../../http/failure.js";
import type { Fields } from "../../json.js";
import type { Deltas } from "../../model/deltas.js";
import { type Origin, seal } from "../../model/provider-data.js";
import type { RawPart, RawReply } from "../../model/reply.js";
import type { ReplyReader } from "../../model/wire.js";

interface Block {
  type?: string;
  text?: string;
  citations?: unknown[] | null;
  thinking?: string;
  signature?: string;
  id?: string;
  name?: string;
  input?: unknown;
  caller?: { type?: string };
}

interface TokenUsage {
  input_tokens?: number;
  output_tokens?: number;
  cache_read_input_tokens?: number;
  cache_creation_input_tokens?: number;
  output_tokens_details?: { thinking_tokens?: number };
}

interface Ending {
  stop_reason?: string | null;
  stop_details?: { explanation?: string | null } | null;
}

interface ClaudeMessage extends Ending {
  content?: Block[];
  usage?: TokenUsage;
}

type BlockDelta = Block & { partial_json?: string; citation?: unknown };

interface StreamEvent {
  type?: string;
  index?: number;
  message?: ClaudeMessage;
  content_block?: Block;
  delta?: BlockDelta & Ending;
  usage?: TokenUsage;
}

interface Draft {
  block: Block;
  /** Its input as it was streamed. */
  json?: string;
}

const FINISH_REASONS: Record<string, FinishReason> = {
  end_turn: "stop",
  stop_sequence: "stop",
  tool_use: "tool-calls",
  max_tokens: "length",
  model_context_window_exceeded: "length",
  refusal: "refusal",
};

export class AnthropicReader implements ReplyReader {
  readonly #origin: Origin;
  readonly #deltas: Deltas;
  readonly #drafts = new Map<number, Draft>();
  readonly #usage: TokenUsage = {};
  #ending: Ending | undefined;

  constructor(origin: Origin, deltas: Deltas) {
    this.#origin = origin;
    this.#deltas = deltas;
  }

  event(data: Fields): boolean {
    const { type, index = 0, message, content_block, delta, usage } = data as StreamEvent;
    if (type === "content_block_delta" && delta) this.#extend(index, delta);
    else if (type === "content_block_start" && content_block) this.#start(index, content_block);
    else if (type === "message_start" && message) this.#begin(message);
    else if (type === "message_delta") this.#update(delta, usage);
    return type === "message_stop";
  }

  whole(data: Fields): void {
    if (!Array.isArray(data.content)) throw badResponse("its reply has no content");
    this.#begin(data);
    this.#ending ??= {};
  }

  result(): RawReply | undefined {
    if (!this.#ending) return undefined;
    const reason = this.#ending.stop_reason ?? undefined;
    const finishReason = reason ? (FINISH_REASONS[reason] ?? "other") : "stop";
    const drafts = [...this.#drafts.values()];
    const wasStopped = finishReason === "length" || finishReason === "refusal";
    const { input_tokens = 0, cache_read_input_tokens = 0, cache_creation_input_tokens = 0 } = this.#usage;
    return {
      parts: drafts.map((draft) => this.#toPart(draft, wasStopped && draft === drafts.at(-1))),
      finishReason,
      rawFinishReason: reason,
      refusal: this.#ending.stop_details?.explanation ?? undefined,
      tokens: {
        inputTokens: input_tokens + cache_read_input_tokens + cache_creation_input_tokens,
        outputTokens: this.#usage.output_tokens,
        cacheReadTokens: cache_read_input_tokens,
        cacheWriteTokens: cache_creation_input_tokens,
        reasoningTokens: this.#usage.output_tokens_details?.thinking_tokens,
      },
    };
  }

  #begin(message: ClaudeMessage): void {
    for (const [index, block] of (message.content ?? []).entries()) this.#start(index, block);
    this.#update(message, message.usage);
  }

  /** Counts are running totals, and a later event has `null` for those that it does not restate. */
  #update(ending: Ending | undefined, usage: TokenUsage | undefined): void {
    if (ending?.stop_reason) this.#ending = ending;
    Object.assign(
      this.#usage,
      Object.fromEntries(Object.entries(usage ?? {}).filter(([, count]) => count !== null)),
    );
  }

  #start(index: number, block: Block): void {
    this.#drafts.set(index, { block });
    if (block.type === "text") this.#deltas.text(block.text);
    else if (block.type === "thinking") this.#deltas.reasoning(block.thinking);
  }

  #extend(index: number, delta: BlockDelta): void {
    const draft = this.#drafts.get(index);
    if (!draft) throw badResponse("its stream continues a block that it never started");
    const { block } = draft;
    if (delta.type === "text_delta") {
      block.text = (block.text ?? "") + (delta.text ?? "");
      this.#deltas.text(delta.text);
    } else if (delta.type === "input_json_delta")
      draft.json = (draft.json ?? "") + (delta.partial_json ?? "");
    else if (delta.type === "citations_delta") block.citations = [...(block.citations ?? []), delta.citation];
    else {
      // Thinking, its signature, and kinds yet to come, each add to the block's field of the same name.
      const fields = block as Fields;
      for (const [name, value] of Object.entries(delta)) {
        if (name !== "type")
          fields[name] = typeof value === "string" ? `${fields[name] ?? ""}${value}` : value;
      }
      this.#deltas.reasoning(delta.thinking);
    }
  }

  #toPart({ block, json }: Draft, wasStoppedHere: boolean): RawPart {
    const origin = this.#origin;
    const { type, citations, signature, caller } = block;
    if (type === "text") {
      return {
        type,
        text: block.text ?? "",
        opaque: citations?.length ? seal(origin, { citations }) : undefined,
      };
    }
    if (type === "thinking") {
      return {
        type: "reasoning",
        text: block.thinking ?? "",
        opaque: signature ? seal(origin, { signature }) : undefined,
      };
    }
    if (type !== "tool_use") {
      return {
        type: "opaque",
        opaque: seal(origin, json ? { ...block, input: parseJson(json) ?? {} } : block),
      };
    }
    return {
      type: "raw-call",
      id: block.id,
      name: block.name,
      args: json || block.input,
      // The API closes the input of a call that it cut off, so only streamed text can show that it is whole.
      cutOff: wasStoppedHere && !json,
      opaque: caller && caller.type !== "direct" ? seal(origin, { caller }) : undefined,
    };
  }
}
