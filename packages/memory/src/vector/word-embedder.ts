import { type Embedder, type Embeddings, sumUsage } from "@keelson/contracts";
import { fnv1a } from "../fnv1a.js";

// Stored vectors depend on these and on the hash. A change to any of them needs a new `modelId`.
const DIMENSIONS = 1024;
const BUCKETS = 16;
const STEM_LENGTH = 6;
const UNSPACED = String.raw`\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}`;
const WORD = new RegExp(String.raw`([${UNSPACED}]+)|(?:(?![${UNSPACED}])[\p{L}\p{N}\p{M}])+`, "gu");

/** Needs no model and no network. It finds texts that share words, and knows nothing of their meaning. */
export const wordEmbedder: Embedder = {
  provider: "keelson",
  modelId: "words-1",
  async embed(texts: readonly string[]): Promise<Embeddings> {
    return { vectors: texts.map(toVector), usage: sumUsage() };
  },
};

function toVector(text: string): number[] {
  const vector = new Array<number>(DIMENSIONS).fill(0);
  for (const [feature, weight] of new Map(featuresOf(text))) {
    // Several signed buckets for each word, so that two words which collide in one do not pass for the same.
    for (let copy = 0; copy < BUCKETS; copy++) {
      const bits = hash(`${copy}${feature}`);
      const bucket = (bits >>> 1) % DIMENSIONS;
      vector[bucket] = (vector[bucket] ?? 0) + (bits & 1 ? weight : -weight);
    }
  }
  // A text with no words still needs a direction.
  vector[0] ||= 1e-6;
  return vector;
}

function* featuresOf(text: string): Generator<[string, number]> {
  for (const [word, unspaced] of text.normalize("NFKC").toLowerCase().matchAll(WORD)) {
    // In most languages, the shorter a word is the less it says.
    if (!unspaced) yield [word.slice(0, STEM_LENGTH), Math.min(word.length, STEM_LENGTH) / STEM_LENGTH];
    else for (let at = 0; at < Math.max(word.length - 1, 1); at++) yield [word.slice(at, at + 2), 1];
  }
}

/** Folded so that its high bits count too. */
function hash(text: string): number {
  const value = fnv1a(text);
  return (value ^ (value >>> 16)) >>> 0;
}
