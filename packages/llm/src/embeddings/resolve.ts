import { type Embedder, type EmbedderBlueprint, KeelsonError } from "@keelson/contracts";
import { KNOWN_SERVERS } from "../endpoints/compatible-servers.js";
import { splitModelName } from "../model-name.js";
import { googleEmbedder } from "./google.js";
import { openaiEmbedder } from "./openai.js";

/**
 * Makes an embedder from a "provider/model" string or a blueprint.
 *
 * @example
 * resolveEmbedder("openai/text-embedding-3-small");
 */
export function resolveEmbedder(embedder: string | EmbedderBlueprint): Embedder {
  const blueprint = typeof embedder === "string" ? { model: embedder } : embedder;
  const [given, modelId] = splitModelName(blueprint);
  const provider = given.trim().toLowerCase();
  const options = { ...blueprint.providerConfig, dimensions: blueprint.dimensions };
  if (modelId && provider === "openai") return openaiEmbedder(modelId, options);
  if (modelId && (provider === "google" || provider === "gemini")) return googleEmbedder(modelId, options);
  if (modelId && KNOWN_SERVERS.has(provider)) return openaiEmbedder(modelId, { ...options, name: provider });
  throw new KeelsonError(
    "invalid_config",
    `An embedder is "provider/model", such as "openai/text-embedding-3-small", and its provider is one of: ` +
      `openai, google, ${[...KNOWN_SERVERS.keys()].join(", ")}.`,
  );
}
