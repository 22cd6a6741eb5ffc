import { type Embedder, type Embeddings, type EmbedOptions, KeelsonError } from "@keelson/contracts";
import { shorten } from "../history/transcript.js";

// Even at a token for each character, this fits the embedding models' limit for one input.
const MAX_TEXT = 6000;

/** Embeds any texts, though providers refuse one that is empty or long. */
export async function embedTexts(
  embedder: Embedder,
  texts: readonly string[],
  { purpose, signal, keys }: EmbedOptions,
): Promise<Embeddings> {
  const inputs = texts.map((text) => shorten(text.trim() || "(no text)", MAX_TEXT));
  const embeddings = await embedder.embed(inputs, { purpose, signal, keys });
  if (embeddings.vectors.length === texts.length) return embeddings;
  const message = `The embedder gave ${embeddings.vectors.length} vectors for ${texts.length} texts.`;
  throw new KeelsonError("provider_bad_response", message);
}
