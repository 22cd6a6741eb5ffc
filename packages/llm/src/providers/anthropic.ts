import { loadPeer, type Model } from "@keelson/contracts";
import { createEndpoint, fromEnvironment, given } from "../http/endpoint.js";
import { clientOptions, composeWith, PLACEHOLDER_KEY } from "../http/sdk.js";
import { createModel } from "../model/create-model.js";
import type { ModelOptions } from "../options.js";
import type { AnthropicBody } from "../wire/anthropic/request.js";
import { anthropicWire } from "../wire/anthropic/wire.js";

export interface AnthropicOptions extends ModelOptions {
  /** Whether to ask Anthropic to cache the prompt. The default is true. */
  promptCaching?: boolean;
}

/** A Claude model. It needs the `@anthropic-ai/sdk` package, and reads ANTHROPIC_API_KEY. */
export function anthropic(modelId: string, options: AnthropicOptions = {}): Model {
  const baseURL =
    given(options.baseURL) ?? fromEnvironment("ANTHROPIC_BASE_URL") ?? "https://api.anthropic.com";
  const service = { provider: "anthropic", baseURL, keyVariables: ["ANTHROPIC_API_KEY"] };
  const endpoint = createEndpoint<AnthropicBody>(service, options, async (connection) => {
    const { Anthropic } = await loadPeer("This provider", "@anthropic-ai/sdk", import("@anthropic-ai/sdk"));
    // This SDK sends a key as a bearer token, so that is the credential that each request replaces.
    const client = new Anthropic({ ...clientOptions(connection), authToken: PLACEHOLDER_KEY });
    return composeWith(client, "/v1/messages", connection);
  });
  return createModel(
    modelId,
    endpoint,
    anthropicWire(String(modelId), options.promptCaching ?? true),
    options,
  );
}
