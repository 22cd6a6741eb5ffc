import {
  KeelsonError,
  type Model,
  type ModelBlueprint,
  type ModelResolver,
  type ProviderConfig,
} from "@keelson/contracts";
import { KNOWN_SERVERS } from "./endpoints/compatible-servers.js";
import { fallback } from "./fallback.js";
import { given } from "./http/endpoint.js";
import { splitModelName } from "./model-name.js";
import { anthropic } from "./providers/anthropic.js";
import { google, vertex } from "./providers/google.js";
import { groq } from "./providers/groq.js";
import { openai } from "./providers/openai.js";
import { openaiCompatible } from "./providers/openai-compatible.js";

export type ModelFactory = (modelId: string, config: ProviderConfig) => Model;

export interface ModelRegistry extends ModelResolver {
  /** Adds a provider, or replaces one. Names ignore case. */
  register(provider: string, factory: ModelFactory): void;
  has(provider: string): boolean;
  providers(): string[];
}

const factories = new Map<string, ModelFactory>([
  ...Object.entries({ openai, anthropic, groq, google, gemini: google, vertex }),
  ...[...KNOWN_SERVERS.keys()].map((name): [string, ModelFactory] => [
    name,
    (modelId, config): Model => openaiCompatible(modelId, { ...config, name }),
  ]),
  ["openai-compatible", openaiCompatible],
]);

/**
 * Makes models from "provider/model" strings and from blueprints.
 *
 * @example
 * modelRegistry.resolve("openrouter/anthropic/claude-sonnet-5");
 */
export const modelRegistry: ModelRegistry = {
  register(provider, factory): void {
    if (!given(provider) || provider.includes("/") || typeof factory !== "function") {
      throw new KeelsonError(
        "invalid_config",
        '`register` takes a provider name with no "/", and a function.',
      );
    }
    factories.set(canonical(provider), factory);
  },
  has: (provider) => factories.has(canonical(provider)),
  providers: () => [...factories.keys()],
  resolve(model): Model {
    const blueprint = typeof model === "string" ? { model } : model;
    const primary = resolveOne(blueprint);
    return blueprint.fallbacks?.length
      ? fallback([primary, ...blueprint.fallbacks.map(resolveOne)])
      : primary;
  },
};

function canonical(provider: string): string {
  return provider.trim().toLowerCase();
}

function resolveOne(blueprint: ModelBlueprint): Model {
  if (blueprint?.toolMode !== undefined && blueprint.toolMode !== "native") {
    throw new KeelsonError(
      "invalid_config",
      `modelRegistry cannot honour toolMode "${blueprint.toolMode}". For "nas", use nasResolver(modelRegistry) from @keelson/nas.`,
    );
  }
  const [provider, modelId] = splitModelName(blueprint);
  const factory = factories.get(canonical(provider));
  if (factory && modelId) return factory(modelId, blueprint.providerConfig ?? {});

  const problem =
    provider && modelId
      ? `There is no model provider "${provider}".`
      : `The model "${given(blueprint?.model) ?? ""}" must be written as "provider/model", such as "openai/gpt-4o".`;
  throw new KeelsonError(
    "invalid_config",
    `${problem} The providers are: ${[...factories.keys()].join(", ")}.`,
  );
}
