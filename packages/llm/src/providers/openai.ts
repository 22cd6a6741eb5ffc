import { KeelsonError, type Model } from "@keelson/contracts";
import { customOpenAIBaseURL, openaiEndpoint } from "../endpoints/openai.js";
import { createModel } from "../model/create-model.js";
import type { ModelOptions } from "../options.js";
import { openaiDialect } from "../wire/chat/dialects.js";
import { chatWire } from "../wire/chat/wire.js";
import { responsesWire } from "../wire/responses/wire.js";

export interface OpenAIOptions extends ModelOptions {
  /** The default is "responses", or "chat" when `baseURL` or OPENAI_BASE_URL is set. */
  api?: "chat" | "responses";
}

/**
 * An OpenAI model. It needs the `openai` package, and reads OPENAI_API_KEY.
 *
 * @example
 * const { text } = await openai("gpt-4o").generate({ messages: [{ role: "user", content: "Hello" }] });
 */
export function openai(modelId: string, options: OpenAIOptions = {}): Model {
  const api = options.api ?? (customOpenAIBaseURL(options) ? "chat" : "responses");
  if (api === "responses") {
    return createModel<object>(
      modelId,
      openaiEndpoint("/responses", options),
      responsesWire(modelId),
      options,
    );
  }
  if (api !== "chat") throw new KeelsonError("invalid_config", '`api` must be "chat" or "responses".');
  const wire = chatWire("openai", modelId, openaiDialect(modelId));
  return createModel<object>(modelId, openaiEndpoint("/chat/completions", options), wire, options);
}
