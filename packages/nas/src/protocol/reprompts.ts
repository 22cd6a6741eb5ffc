import { KeelsonError, type Message, type ModelResponse } from "@keelson/contracts";
import { NASParseError } from "../reader/parse-error.js";

export interface RepromptOptions {
  /** How many times a model may correct an invalid reply. 2 by default. */
  maxReprompts?: number;
  /** Whether to switch on the provider's JSON mode, where it has one. The default is true. */
  jsonMode?: boolean;
}

export function checkReprompts({
  maxReprompts = 2,
  jsonMode = true,
}: RepromptOptions): Required<RepromptOptions> {
  if (Number.isSafeInteger(maxReprompts) && maxReprompts >= 0) return { maxReprompts, jsonMode };
  throw new KeelsonError("invalid_config", "maxReprompts must be a whole number of 0 or more.");
}

/** Shows a model its faulty reply, and asks for another. */
export function correction(reply: string, fault: NASParseError | string): Message[] {
  const isParseError = fault instanceof NASParseError;
  const error =
    `Your reply cannot be used, and no tool ran. ${isParseError ? fault.message : fault}\n` +
    `Send the whole reply again${isParseError && fault.cutOff ? ", shorter," : ""} as one valid NAS_OUTPUT JSON object.`;
  return [
    { role: "assistant", content: reply.trim() || "(nothing)" },
    { role: "user", content: JSON.stringify({ type: "NAS_PROMPT", error }) },
  ];
}

/** Asking again would only be declined again. */
export function isDeclined({ finishReason }: ModelResponse): boolean {
  return finishReason === "refusal" || finishReason === "content-filter";
}
