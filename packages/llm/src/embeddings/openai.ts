import type { Embedder } from "@keelson/contracts";
import { compatibleServer } from "../endpoints/compatible-servers.js";
import { compatibleEndpoint, openaiEndpoint } from "../endpoints/openai.js";
import type { ConnectionOptions } from "../options.js";
import { createEmbedder, type EmbeddingBatch } from "./create-embedder.js";

export interface OpenAIEmbedderOptions extends ConnectionOptions {
  /** Asks for shorter vectors, of a model that can give them. */
  dimensions?: number;
  /** Names a compatible server, as for `openaiCompatible`. It then needs no key, and gets nothing of OpenAI's. */
  name?: string;
}

interface EmbeddingsReply {
  data?: { index?: number; embedding?: string | number[] }[];
  usage?: { prompt_tokens?: number; total_tokens?: number };
}

/** An OpenAI embedding model. It needs the `openai` package, and reads OPENAI_API_KEY. */
export function openaiEmbedder(modelId: string, options: OpenAIEmbedderOptions = {}): Embedder {
  const { dimensions, name } = options;
  const endpoint = name
    ? compatibleEndpoint(compatibleServer(options), "/embeddings", options)
    : openaiEndpoint("/embeddings", options);
  return createEmbedder(modelId, endpoint, {
    maxTexts: 2048,
    // The limit is on tokens, and a token is at least a byte.
    maxBytes: 300_000,
    body: (input) => ({ model: modelId, input, dimensions, encoding_format: name ? "float" : "base64" }),
    read(reply): EmbeddingBatch {
      const { data = [], usage } = reply as EmbeddingsReply;
      const ordered = data.toSorted((a, b) => (a.index ?? 0) - (b.index ?? 0));
      return {
        vectors: ordered.map(({ embedding }) =>
          typeof embedding === "string" ? decodeFloats(embedding) : embedding,
        ),
        tokens: usage?.prompt_tokens ?? usage?.total_tokens,
      };
    },
  });
}

function decodeFloats(base64: string): number[] {
  const bytes = Buffer.from(base64, "base64");
  return Array.from({ length: Math.ceil(bytes.length / 4) }, (_, index) => bytes.readFloatLE(index * 4));
}
