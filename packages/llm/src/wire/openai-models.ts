import type { ReasoningEffort } from "@keelson/contracts";
import { type Call, warnAlwaysReasons, warnDropped } from "../model/wire.js";

const NEVER_REASONS = /^(ft:)?(gpt-[34]|chatgpt-|gpt-5-chat)/;
const REASONS = /^(ft:)?(o\d|gpt-[5-9]|codex)/;
const FIRST_GPT_5 = /^gpt-5(-mini|-nano)?(-\d{4}-|$)/;
const CAN_STOP_REASONING = /^gpt-(5\.|[6-9])(?!.*-(pro|codex|chat))/;
const REASONS_ONLY_IF_ASKED = /^gpt-5\.[1-4]\b/;

export function neverReasons(modelId: string): boolean {
  return NEVER_REASONS.test(modelId);
}

export interface Sampling {
  temperature?: number;
  effort?: ReasoningEffort | "minimal";
}

/** The settings that an OpenAI model takes, in either API. A name that is not known gets them as they are. */
export function openaiSampling(modelId: string, call: Call): Sampling {
  const { temperature, reasoning } = call;
  if (neverReasons(modelId)) {
    if (reasoning !== "none") warnDropped(call, "reasoning", "this model does not reason");
    return { temperature };
  }
  if (!REASONS.test(modelId)) return { temperature, effort: reasoning };

  const isOff = reasoning === undefined ? REASONS_ONLY_IF_ASKED.test(modelId) : reasoning === "none";
  if (isOff && CAN_STOP_REASONING.test(modelId)) return { temperature, effort: reasoning };
  warnDropped(call, "temperature", "this model refuses it while it reasons");
  if (reasoning !== "none") return { effort: reasoning };
  warnAlwaysReasons(call);
  return { effort: FIRST_GPT_5.test(modelId) ? "minimal" : "low" };
}
