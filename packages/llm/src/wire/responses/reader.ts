import type { FinishReason } from "@keelson/contracts";
import { badResponse, providerFailure } from "../../http/failure.js";
import type { Fields } from "../../json.js";
import type { Deltas } from "../../model/deltas.js";
import { type Origin, seal } from "../../model/provider-data.js";
import type { RawPart, RawReply } from "../../model/reply.js";
import type { ReplyReader } from "../../model/wire.js";

/** Stored with a text or a call. */
export interface ItemData {
  id?: string;
  phase?: "commentary" | "final_answer" | null;
}

interface Item extends ItemData {
  type?: string;
  status?: string;
  content?: { type?: string; text?: string; refusal?: string }[] | null;
  summary?: { text?: string }[] | null;
  encrypted_content?: string | null;
  call_id?: string;
  name?: string;
  arguments?: unknown;
}

interface ResponseObject {
  status?: string;
  error?: unknown;
  output?: Item[] | null;
  incomplete_details?: { reason?: string } | null;
  usage?: {
    input_tokens?: number;
    output_tokens?: number;
    total_tokens?: number;
    input_tokens_details?: { cached_tokens?: number; cache_write_tokens?: number } | null;
    output_tokens_details?: { reasoning_tokens?: number } | null;
  } | null;
}

interface StreamEvent {
  type?: string;
  output_index?: number;
  summary_index?: number;
  delta?: string;
  item?: Item;
  response?: ResponseObject;
}

/** An item whose `output_item.done` may never come. */
interface Draft {
  item: Item;
  written: string;
  isDone: boolean;
}

const FINISH_REASONS: Record<string, FinishReason> = {
  completed: "stop",
  max_output_tokens: "length",
  max_tokens: "length",
  content_filter: "content-filter",
};

const PARAGRAPH = "\n\n";

export class ResponsesReader implements ReplyReader {
  readonly #origin: Origin;
  readonly #deltas: Deltas;
  readonly #drafts = new Map<number, Draft>();
  #response: ResponseObject | undefined;

  constructor(origin: Origin, deltas: Deltas) {
    this.#origin = origin;
    this.#deltas = deltas;
  }

  event(data: Fields): boolean {
    const { type, output_index: index = 0, summary_index, delta = "", item, response } = data as StreamEvent;
    switch (type) {
      case "response.output_text.delta":
        this.#draft(index, "message").written += delta;
        this.#deltas.text(delta);
        break;
      case "response.function_call_arguments.delta":
        this.#draft(index, "function_call").written += delta;
        break;
      case "response.reasoning_summary_part.added":
        if (summary_index) this.#deltas.reasoning(PARAGRAPH);
        break;
      case "response.reasoning_summary_text.delta":
      case "response.reasoning_text.delta":
        this.#deltas.reasoning(delta);
        break;
      case "response.output_item.added":
      case "response.output_item.done":
        if (item) Object.assign(this.#draft(index, item.type), { item, isDone: type.endsWith("done") });
        break;
      case "response.completed":
      case "response.incomplete":
      case "response.failed":
        this.#finish({ status: type.slice("response.".length), ...response });
        return true;
    }
    return false;
  }

  whole(data: Fields): void {
    if (!data.output && !data.status) throw badResponse("its reply has no output");
    this.#finish(data);
  }

  result(): RawReply | undefined {
    if (!this.#response) return undefined;
    const { status = "completed", incomplete_details, usage } = this.#response;
    const reason = incomplete_details?.reason || status;
    const items = this.#items();
    const hasReasoning = items.some(canReturnReasoning);
    return {
      parts: items.map((item) => this.#toPart(item, hasReasoning)),
      finishReason: FINISH_REASONS[reason] ?? "other",
      rawFinishReason: reason,
      refusal: items
        .flatMap((item) => (item.type === "message" && item.content) || [])
        .map(({ refusal }) => refusal ?? "")
        .join(""),
      tokens: {
        inputTokens: usage?.input_tokens,
        outputTokens: usage?.output_tokens,
        totalTokens: usage?.total_tokens,
        cacheReadTokens: usage?.input_tokens_details?.cached_tokens,
        cacheWriteTokens: usage?.input_tokens_details?.cache_write_tokens,
        reasoningTokens: usage?.output_tokens_details?.reasoning_tokens,
      },
    };
  }

  #draft(index: number, type: string | undefined): Draft {
    let draft = this.#drafts.get(index);
    if (!draft) {
      draft = { item: { type }, written: "", isDone: false };
      this.#drafts.set(index, draft);
    }
    return draft;
  }

  #finish(response: ResponseObject): void {
    if (response.error || response.status === "failed")
      throw providerFailure(response.error ?? "the response failed");
    this.#response = response;
  }

  /** The last event repeats the output, but some servers leave it empty, and only `done` has the final encryption. */
  #items(): Item[] {
    const output = this.#response?.output ?? [];
    const drafts = [...this.#drafts.values()];
    if (output.length > drafts.length) {
      return output.map(
        (item) => drafts.find((draft) => draft.isDone && item.id && draft.item.id === item.id)?.item ?? item,
      );
    }
    return drafts.map(({ item, written, isDone }, index) => {
      if (isDone) return item;
      if (output.length === drafts.length) return output[index] ?? item;
      if (item.type === "function_call") return { ...item, arguments: written };
      if (item.type === "message") return { ...item, content: [{ type: "output_text", text: written }] };
      return { ...item, encrypted_content: undefined };
    });
  }

  #toPart(item: Item, hasReasoning: boolean): RawPart {
    const { type, id, phase } = item;
    // An id matters only to the reasoning before it.
    const data: ItemData = { ...(hasReasoning && id && { id }), ...(phase && { phase }) };
    const opaque = data.id || data.phase ? seal(this.#origin, data) : undefined;
    if (type === "message") return { type: "text", text: joinTexts(item.content, ""), opaque };
    if (type === "function_call") {
      return { type: "raw-call", id: item.call_id, name: item.name, args: item.arguments, opaque };
    }
    if (type !== "reasoning") return { type: "opaque", opaque: seal(this.#origin, item) };
    // The API refuses the `status` of a reasoning item as input.
    const { status: _status, ...returned } = item;
    const text = joinTexts(item.summary, PARAGRAPH) || joinTexts(item.content, "");
    return { type, text, opaque: canReturnReasoning(item) ? seal(this.#origin, returned) : undefined };
  }
}

/** Nothing is stored at the provider, so a reasoning item is of use only if it carries its content. */
function canReturnReasoning(item: Item): boolean {
  return item.type === "reasoning" && Boolean(item.encrypted_content || item.content?.length);
}

function joinTexts(pieces: { text?: string }[] | null | undefined, separator: string): string {
  return (pieces ?? []).map(({ text }) => text ?? "").join(separator);
}
