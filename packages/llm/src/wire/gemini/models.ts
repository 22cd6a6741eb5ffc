import type { ThinkingConfig, ThinkingLevel } from "@google/genai";
import { type Call, warnAlwaysReasons, warnDropped } from "../../model/wire.js";

const BUDGETS = { low: 1024, medium: 8192, high: 24_576 };
const LEAST_PRO_BUDGET = 128;

/** An alias such as gemini-flash-latest counts as the newest, and another family, such as Gemma, as 0. */
export function geminiVersion(modelId: string): number {
  const version = /gemini-(\d+(?:\.\d+)?)/.exec(modelId)?.[1];
  if (version) return Number(version);
  return modelId.includes("gemini") ? Number.POSITIVE_INFINITY : 0;
}

export function thinkingConfig(modelId: string, call: Call): ThinkingConfig | undefined {
  const { reasoning } = call;
  if (reasoning === undefined) return undefined;
  const version = geminiVersion(modelId);
  const isPro = modelId.includes("-pro");
  if (version < 2.5) {
    return reasoning === "none"
      ? undefined
      : warnDropped(call, "reasoning", "this model has no such setting");
  }
  if (reasoning === "none") {
    if (version < 3 && !isPro) return { thinkingBudget: 0 };
    warnAlwaysReasons(call);
    if (version < 3) return { thinkingBudget: LEAST_PRO_BUDGET };
    return { thinkingLevel: (isPro || version >= 3.7 ? "LOW" : "MINIMAL") as ThinkingLevel };
  }
  if (version < 3) return { includeThoughts: true, thinkingBudget: BUDGETS[reasoning] };
  // Gemini 3 Pro has no middle level.
  const level = reasoning === "medium" && isPro && version === 3 ? "high" : reasoning;
  return { includeThoughts: true, thinkingLevel: level.toUpperCase() as ThinkingLevel };
}
