import type { FunctionCall, GenerateContentResponse, Part } from "@google/genai";
import type { FinishReason, ProviderData } from "@keelson/contracts";
import { badResponse } from "../../http/failure.js";
import type { Fields } from "../../json.js";
import type { Deltas } from "../../model/deltas.js";
import { type Origin, seal } from "../../model/provider-data.js";
import type { RawCall, RawPart, RawReply } from "../../model/reply.js";
import type { ReplyReader } from "../../model/wire.js";
import { addPartialArg } from "./partial-args.js";

/** Stored with a text, a thought or a call. */
export interface PartData {
  thoughtSignature?: string;
  id?: string;
}

type Chunk = Pick<GenerateContentResponse, "candidates" | "promptFeedback" | "usageMetadata">;
type Ending = Pick<RawReply, "finishReason" | "rawFinishReason" | "warning">;

const FILTERED = /SAFETY|RECITATION|BLOCKLIST|PROHIBITED_CONTENT|SPII|MODEL_ARMOR/;

export class GeminiReader implements ReplyReader {
  readonly #origin: Origin;
  readonly #deltas: Deltas;
  readonly #parts: RawPart[] = [];
  #usage: Chunk["usageMetadata"];
  #ending: Ending | undefined;
  /** The call whose arguments are still arriving. */
  #openCall: RawCall | undefined;

  constructor(origin: Origin, deltas: Deltas) {
    this.#origin = origin;
    this.#deltas = deltas;
  }

  event(data: Fields): boolean {
    const { candidates, promptFeedback, usageMetadata } = data as Chunk;
    // Vertex AI sends some chunks with metadata that has no counts.
    // A count with a total is complete, and one that it leaves out is zero, whatever an earlier chunk said.
    if (usageMetadata?.totalTokenCount) this.#usage = usageMetadata;
    else if (usageMetadata) this.#usage = Object.assign(this.#usage ?? {}, usageMetadata);
    const candidate = candidates?.find(({ index }) => !index);
    for (const part of candidate?.content?.parts ?? []) this.#add(part);

    const reason: string | undefined = candidate?.finishReason;
    if (reason && reason !== "FINISH_REASON_UNSPECIFIED") {
      const finishReason = toFinishReason(reason);
      const warning = finishReason === "stop" ? undefined : candidate?.finishMessage;
      this.#ending = { finishReason, rawFinishReason: reason, warning };
    } else if (promptFeedback?.blockReason) {
      const { blockReason, blockReasonMessage } = promptFeedback;
      this.#ending = {
        finishReason: "content-filter",
        rawFinishReason: blockReason,
        warning: blockReasonMessage,
      };
    }
    return false;
  }

  whole(data: Fields): void {
    this.event(data);
    if (!this.#ending && !(data as Chunk).candidates?.length)
      throw badResponse("its reply has no candidates");
    this.#ending ??= { finishReason: this.#parts.length > 0 ? "stop" : "other" };
  }

  result(): RawReply | undefined {
    if (!this.#ending) return undefined;
    const usage = this.#usage ?? {};
    const {
      promptTokenCount = 0,
      toolUsePromptTokenCount = 0,
      candidatesTokenCount = 0,
      thoughtsTokenCount = 0,
    } = usage;
    return {
      ...this.#ending,
      parts: this.#parts,
      tokens: {
        inputTokens: promptTokenCount + toolUsePromptTokenCount,
        outputTokens: candidatesTokenCount + thoughtsTokenCount,
        totalTokens: usage.totalTokenCount,
        cacheReadTokens: usage.cachedContentTokenCount,
        reasoningTokens: thoughtsTokenCount,
      },
    };
  }

  #add(part: Part): void {
    const { text, thought, thoughtSignature, functionCall, ...other } = part;
    if (functionCall) this.#addCall(functionCall, thoughtSignature);
    else if (text === undefined && Object.keys(other).length > 0) {
      this.#parts.push({ type: "opaque", opaque: seal(this.#origin, part) });
    } else {
      const type = thought ? "reasoning" : "text";
      this.#deltas[type](text);
      const last = this.#parts.at(-1);
      // A signed part is never merged with another.
      if (!thoughtSignature && last?.type === type && !last.opaque) last.text += text ?? "";
      else if (text || thoughtSignature)
        this.#parts.push({ type, text: text ?? "", opaque: this.#seal({ thoughtSignature }) });
    }
  }

  #addCall(
    { id, name, args, partialArgs, willContinue }: FunctionCall,
    thoughtSignature: string | undefined,
  ): void {
    let call = this.#openCall;
    if (name) {
      if (call) call.cutOff = false;
      call = { type: "raw-call", id, name, args: args ?? {} };
      this.#parts.push(call);
    }
    if (!call) return;
    call.opaque ??= this.#seal({ id, thoughtSignature });
    for (const piece of partialArgs ?? []) addPartialArg(call.args as Fields, piece);
    call.cutOff = Boolean(willContinue || partialArgs?.at(-1)?.willContinue);
    this.#openCall = call.cutOff ? call : undefined;
  }

  #seal({ id, thoughtSignature }: PartData): ProviderData | undefined {
    if (!id && !thoughtSignature) return undefined;
    return seal(this.#origin, { ...(id && { id }), ...(thoughtSignature && { thoughtSignature }) });
  }
}

function toFinishReason(reason: string): FinishReason {
  if (reason === "STOP") return "stop";
  if (reason === "MAX_TOKENS" || reason === "CONTINUATION") return "length";
  return FILTERED.test(reason) ? "content-filter" : "other";
}
