import { loadPeer, type Model } from "@keelson/contracts";
import { createEndpoint, fromEnvironment, given } from "../http/endpoint.js";
import { clientOptions, composeWith, PLACEHOLDER_KEY } from "../http/sdk.js";
import type { Fields } from "../json.js";
import { createModel } from "../model/create-model.js";
import type { ModelOptions } from "../options.js";
import { groqDialect } from "../wire/chat/dialects.js";
import { chatWire } from "../wire/chat/wire.js";

/** A model on Groq. It needs the `groq-sdk` package, and reads GROQ_API_KEY. */
export function groq(modelId: string, options: ModelOptions = {}): Model {
  const baseURL = given(options.baseURL) ?? fromEnvironment("GROQ_BASE_URL") ?? "https://api.groq.com";
  const service = { provider: "groq", baseURL, keyVariables: ["GROQ_API_KEY"] };
  const endpoint = createEndpoint<Fields>(service, options, async (connection) => {
    const { Groq } = await loadPeer("This provider", "groq-sdk", import("groq-sdk"));
    const client = new Groq({ ...clientOptions(connection), apiKey: PLACEHOLDER_KEY });
    return composeWith(client, "/openai/v1/chat/completions", connection);
  });
  return createModel(modelId, endpoint, chatWire("groq", modelId, groqDialect(modelId)), options);
}
