import type { EmbedContentParameters } from "@google/genai";
import type { Embedder } from "@keelson/contracts";
import { geminiEndpoint } from "../endpoints/google.js";
import type { ConnectionOptions } from "../options.js";
import { createEmbedder, type EmbeddingBatch } from "./create-embedder.js";

export interface GoogleEmbedderOptions extends ConnectionOptions {
  /** Asks for shorter vectors. */
  dimensions?: number;
}

interface EmbeddingsReply {
  embeddings?: { values?: number[] }[];
  usageMetadata?: { promptTokenCount?: number };
}

const TASK_TYPES = { query: "RETRIEVAL_QUERY", document: "RETRIEVAL_DOCUMENT" };

/** An embedding model on the Gemini API. It needs the `@google/genai` package, and reads the key that `google` reads. */
export function googleEmbedder(modelId: string, options: GoogleEmbedderOptions = {}): Embedder {
  const endpoint = geminiEndpoint<EmbedContentParameters>(options, ({ models }, body, httpOptions) =>
    models.embedContent({ ...body, config: { ...body.config, httpOptions } }),
  );
  return createEmbedder(modelId, endpoint, {
    maxTexts: 100,
    maxBytes: Number.POSITIVE_INFINITY,
    body: (texts, purpose) => ({
      model: modelId,
      // Plain strings would become the parts of one content, with one vector, on the newer models.
      contents: texts.map((text) => ({ role: "user", parts: [{ text }] })),
      config: { taskType: purpose && TASK_TYPES[purpose], outputDimensionality: options.dimensions },
    }),
    read(reply): EmbeddingBatch {
      const { embeddings = [], usageMetadata } = reply as EmbeddingsReply;
      return { vectors: embeddings.map(({ values }) => values), tokens: usageMetadata?.promptTokenCount };
    },
  });
}
