import { KeelsonError, type Message, type Model, type ModelResponse } from "@keelson/contracts";
import { correction, isDeclined, type RepromptOptions } from "../protocol/reprompts.js";
import type { NASOutput } from "../protocol/types.js";
import { NASParseError } from "../reader/parse-error.js";
import { readReply } from "../reader/parse-nas.js";

export interface Reply {
  parsed: NASOutput;
  response: ModelResponse;
  /** Over every attempt. */
  tokens: number;
}

/** Asks until the model's reply parses, or it has been re-prompted as often as is allowed. */
export async function ask(
  model: Model,
  { system, user }: { system: string; user: string },
  { maxReprompts, jsonMode, signal }: Required<RepromptOptions> & { signal: AbortSignal | undefined },
): Promise<Reply> {
  let messages: Message[] = [
    { role: "system", content: system },
    { role: "user", content: user },
  ];
  for (let reprompts = 0, tokens = 0; ; reprompts++) {
    const response = await model.generate({ messages, jsonMode, signal, includeRaw: true });
    tokens += response.usage.totalTokens;
    if (isDeclined(response)) {
      const reason = response.refusal ?? response.finishReason;
      throw new KeelsonError("invalid_output", `Model "${model.modelId}" declined to answer: ${reason}`);
    }
    const parsed = readReply(response.text, response.finishReason);
    if (!(parsed instanceof NASParseError)) return { parsed, response, tokens };
    if (reprompts === maxReprompts) throw parsed;
    messages = [...messages, ...correction(response.text, parsed)];
  }
}
