import type { Model } from "@keelson/contracts";
import { compatibleServer } from "../endpoints/compatible-servers.js";
import { compatibleEndpoint } from "../endpoints/openai.js";
import { createModel } from "../model/create-model.js";
import type { ModelOptions } from "../options.js";
import { compatibleDialect } from "../wire/chat/dialects.js";
import { chatWire } from "../wire/chat/wire.js";

export interface OpenAICompatibleOptions extends ModelOptions {
  /**
   * The provider's name, which selects its per-request key and its provider data. The default holds the
   * server's host. "ollama", "vllm", "openrouter", "deepseek" and "mistral" also bring that server's
   * address, key variable and request rules; any other needs `baseURL`.
   */
  name?: string;
  /** Whether to ask for prompt caching where it must be asked for: Claude through OpenRouter. The default is true. */
  promptCaching?: boolean;
}

/**
 * A model on any server that speaks Chat Completions. It needs the `openai` package, and no key.
 *
 * @example
 * openaiCompatible("qwen3", { baseURL: "http://127.0.0.1:8000/v1" });
 */
export function openaiCompatible(modelId: string, options: OpenAICompatibleOptions): Model {
  const server = compatibleServer(options ?? {});
  const endpoint = compatibleEndpoint(server, "/chat/completions", options);
  const dialect = compatibleDialect(server.dialect, String(modelId));
  if (options.promptCaching === false) dialect.marksCache = false;
  return createModel<object>(modelId, endpoint, chatWire(server.provider, modelId, dialect), options);
}
