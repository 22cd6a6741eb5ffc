import {
  type Embedder,
  type Embeddings,
  type EmbedOptions,
  KeelsonError,
  sumUsage,
} from "@keelson/contracts";
import { parseDocument } from "../http/body-parser.js";
import { checkModelId, type Endpoint, resolveKey } from "../http/endpoint.js";
import { Exchange } from "../http/exchange.js";
import { badResponse } from "../http/failure.js";
import { waitToRetry } from "../http/retry.js";
import { wellFormed } from "../json.js";
import { toUsage } from "../model/reply.js";

export interface EmbeddingBatch {
  vectors: (number[] | undefined)[];
  tokens: number | undefined;
}

export interface EmbeddingWire<Body> {
  /** The most that one request may hold. */
  maxTexts: number;
  maxBytes: number;
  body(texts: string[], purpose: EmbedOptions["purpose"]): Body;
  read(reply: unknown): EmbeddingBatch;
}

export function createEmbedder<Body>(
  modelId: string,
  endpoint: Endpoint<Body>,
  wire: EmbeddingWire<Body>,
): Embedder {
  checkModelId(modelId, endpoint.provider);

  async function embedBatch(texts: string[], options: EmbedOptions): Promise<Embeddings> {
    const key = resolveKey(endpoint, options);
    const compose = await endpoint.connect();
    for (let retries = 0; ; retries++) {
      const exchange = new Exchange(endpoint, key, options.signal);
      let failure: KeelsonError;
      try {
        await exchange.open(compose, wire.body(texts, options.purpose), false);
        const { vectors, tokens } = wire.read(parseDocument(await exchange.text()));
        return { vectors: checkVectors(vectors, texts.length), usage: toUsage({ inputTokens: tokens }) };
      } catch (error) {
        failure = exchange.explain(error);
      } finally {
        exchange.close(false);
      }
      await waitToRetry(failure, retries, endpoint, options.signal);
    }
  }

  return {
    provider: endpoint.provider,
    modelId,
    async embed(texts, options = {}): Promise<Embeddings> {
      const results: Embeddings[] = [];
      for (const batch of toBatches(texts, wire)) results.push(await embedBatch(batch, options));
      return {
        vectors: results.flatMap(({ vectors }) => vectors),
        usage: sumUsage(...results.map(({ usage }) => usage)),
      };
    },
  };
}

function toBatches(texts: readonly string[], { maxTexts, maxBytes }: EmbeddingWire<unknown>): string[][] {
  if (!Array.isArray(texts)) throw new KeelsonError("invalid_input", "`embed` takes a list of texts.");
  const batches: string[][] = [];
  let bytes = 0;
  for (const [index, text] of texts.entries()) {
    if (typeof text !== "string" || text === "") {
      throw new KeelsonError(
        "invalid_input",
        `texts[${index}] is empty or not a string, so it cannot be embedded.`,
      );
    }
    const size = Buffer.byteLength(text);
    const batch = batches.at(-1);
    if (batch && batch.length < maxTexts && bytes + size <= maxBytes) {
      batch.push(wellFormed(text));
      bytes += size;
    } else {
      batches.push([wellFormed(text)]);
      bytes = size;
    }
  }
  return batches;
}

function checkVectors(vectors: (number[] | undefined)[], count: number): number[][] {
  const size = vectors[0]?.length;
  const sound = vectors.filter((vector): vector is number[] =>
    Boolean(size && vector?.length === size && vector.every(Number.isFinite)),
  );
  if (sound.length === count && vectors.length === count) return sound;
  throw badResponse(`its reply has ${sound.length} usable vectors for ${count} texts`);
}
