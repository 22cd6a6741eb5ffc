import { didYouMean, type EmbedderBlueprint, errorMessage, KeelsonError } from "@keelson/contracts";
import { modelRegistry, resolveEmbedder } from "@keelson/llm";
import { checkVectorStore } from "../open-vector-stores.js";
import { blame } from "./blame.js";
import type { Config } from "./resolve.js";

/** Refuses an embedder or a vector store that cannot be made, with its key, which those who make them don't know. */
export async function checkMemories(config: Pick<Config, "agents" | "teams" | "workflows">): Promise<void> {
  for (const section of ["agents", "teams", "workflows"] as const) {
    for (const [index, { memory }] of (config[section] ?? []).entries()) {
      if (typeof memory !== "object") continue;
      for (const [name, settings] of Object.entries({ memory, "memory.learnings": memory.learnings })) {
        if (typeof settings !== "object") continue;
        const { embedder, vectorStore } = settings;
        const key = `${section}[${index}].${name}`;
        if (embedder) await blame(`${key}.embedder`, () => checkEmbedder(embedder));
        if (vectorStore) await blame(`${key}.vectorStore`, () => checkVectorStore(vectorStore));
      }
    }
  }
}

function checkEmbedder(embedder: string | EmbedderBlueprint): void {
  const problem = problemOf(embedder);
  if (!problem) return;
  const [provider = ""] = (
    typeof embedder === "string" ? embedder : (embedder.provider ?? embedder.model)
  ).split("/");
  const known = modelRegistry.providers().filter((name) => !problemOf(`${name}/any`));
  throw new KeelsonError(
    "invalid_config",
    problem + (known.includes(provider) ? "" : didYouMean(provider, known)),
  );
}

function problemOf(embedder: string | EmbedderBlueprint): string | undefined {
  try {
    resolveEmbedder(embedder);
    return undefined;
  } catch (error) {
    return errorMessage(error);
  }
}
