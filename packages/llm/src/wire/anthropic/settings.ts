import type { Anthropic } from "@anthropic-ai/sdk";
import { type Call, warnAlwaysReasons, warnDropped } from "../../model/wire.js";
import type { ClaudeTraits } from "./models.js";

export interface ClaudeSettings
  extends Pick<Anthropic.MessageCreateParams, "max_tokens" | "thinking" | "tool_choice"> {
  /** Gone from the SDK's types, but the older models take it. */
  temperature?: number;
  effort?: "low" | "medium" | "high";
}

const BUDGETS = { low: 2048, medium: 8192, high: 16_000 };
const LEAST_BUDGET = 1024;

/** Thinking, the token limit, the temperature and the tool choice all constrain one another. */
export function claudeSettings(
  traits: ClaudeTraits,
  call: Call,
  messages: Anthropic.MessageParam[],
): ClaudeSettings {
  const settings: ClaudeSettings = {
    max_tokens: call.maxOutputTokens ?? traits.defaultMaxTokens,
    tool_choice: toToolChoice(traits, call),
  };
  Object.assign(settings, thinkingSettings(traits, call, messages));
  const thinks = settings.thinking !== undefined && settings.thinking.type !== "disabled";
  if (!traits.takesTemperature) warnDropped(call, "temperature", "this model refuses it");
  else if (thinks) warnDropped(call, "temperature", "this model refuses it while it reasons");
  else if (call.temperature !== undefined) {
    if (call.temperature > 1)
      call.warnings.push("`temperature` was lowered to 1, the most that Anthropic takes.");
    settings.temperature = Math.min(call.temperature, 1);
  }
  return settings;
}

function forcesTool({ toolChoice }: Call): boolean {
  return toolChoice === "required" || typeof toolChoice === "object";
}

function toToolChoice(traits: ClaudeTraits, call: Call): Anthropic.ToolChoice | undefined {
  const { toolChoice } = call;
  if (!traits.takesForcedTool && forcesTool(call)) {
    call.warnings.push('`toolChoice` was changed to "auto": this model refuses a forced choice.');
    return { type: "auto" };
  }
  if (typeof toolChoice === "object") return { type: "tool", name: toolChoice.name };
  return toolChoice && { type: toolChoice === "required" ? "any" : toolChoice };
}

function thinkingSettings(
  traits: ClaudeTraits,
  call: Call,
  messages: Anthropic.MessageParam[],
): Partial<ClaudeSettings> | undefined {
  const { reasoning, maxOutputTokens } = call;
  if (reasoning === undefined) return undefined;
  if (reasoning === "none") {
    if (traits.thinking !== "adaptive") return undefined;
    if (traits.thinkingOff) return { thinking: { type: traits.thinkingOff } };
    warnAlwaysReasons(call);
    return { effort: "low" };
  }
  if (traits.thinking === "none") return warnDropped(call, "reasoning", "this model does not reason");
  if (traits.thinking === "adaptive")
    return { thinking: { type: "adaptive", display: "summarized" }, effort: reasoning };

  if (forcesTool(call))
    return warnDropped(call, "reasoning", "this model refuses it with a forced tool choice");
  if (!opensWithThinking(messages[call.turnStart + 1])) {
    return warnDropped(
      call,
      "reasoning",
      "this turn began without it, and this model cannot start in mid-turn",
    );
  }
  const wanted = BUDGETS[reasoning];
  if (maxOutputTokens === undefined) {
    return {
      thinking: { type: "enabled", budget_tokens: wanted },
      max_tokens: traits.defaultMaxTokens + wanted,
    };
  }
  if (maxOutputTokens <= LEAST_BUDGET) {
    return warnDropped(call, "reasoning", `it needs \`maxOutputTokens\` above ${LEAST_BUDGET}`);
  }
  // Half of the limit is kept for the answer.
  const budget = Math.max(LEAST_BUDGET, Math.min(wanted, Math.floor(maxOutputTokens / 2)));
  return { thinking: { type: "enabled", budget_tokens: budget } };
}

function opensWithThinking(reply: Anthropic.MessageParam | undefined): boolean {
  if (!reply) return true;
  return typeof reply.content !== "string" && Boolean(reply.content[0]?.type.endsWith("thinking"));
}
