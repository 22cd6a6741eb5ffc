import { loadPeer } from "@keelson/contracts";
import type { OpenAI } from "openai";
import { createEndpoint, type Endpoint, fromEnvironment, given, type Service } from "../http/endpoint.js";
import { clientOptions, composeWith, PLACEHOLDER_KEY } from "../http/sdk.js";
import type { ConnectionOptions } from "../options.js";

export function customOpenAIBaseURL(options: ConnectionOptions): string | undefined {
  return given(options.baseURL) ?? fromEnvironment("OPENAI_BASE_URL");
}

type Path = "/chat/completions" | "/responses" | "/embeddings";

export function openaiEndpoint(path: Path, options: ConnectionOptions): Endpoint<object> {
  const baseURL = customOpenAIBaseURL(options) ?? "https://api.openai.com/v1";
  return sdkEndpoint(
    { provider: "openai", baseURL, keyVariables: ["OPENAI_API_KEY"] },
    path,
    options,
    () => ({}),
  );
}

/** Another maker's server. It gets nothing of what the SDK would read from the environment. */
export function compatibleEndpoint(
  service: Service,
  path: Path,
  options: ConnectionOptions,
): Endpoint<object> {
  return sdkEndpoint(service, path, options, () => {
    const lines = process.env.OPENAI_CUSTOM_HEADERS?.split("\n").filter((line) => line.includes(":")) ?? [];
    const removed = lines.map((line) => [line.slice(0, line.indexOf(":")).trim(), null]);
    return { organization: null, project: null, defaultHeaders: Object.fromEntries(removed) };
  });
}

function sdkEndpoint(
  service: Service,
  path: Path,
  options: ConnectionOptions,
  overrides: () => ConstructorParameters<typeof OpenAI>[0],
): Endpoint<object> {
  return createEndpoint(service, options, async (connection) => {
    const { OpenAI } = await loadPeer("This provider", "openai", import("openai"));
    const client = new OpenAI({
      ...clientOptions(connection),
      apiKey: PLACEHOLDER_KEY,
      adminAPIKey: null,
      ...overrides(),
    });
    return composeWith(client, path, connection);
  });
}
