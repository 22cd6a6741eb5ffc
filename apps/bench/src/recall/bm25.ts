import type { Turn } from "./locomo.js";

const K1 = 1.2;
const B = 0.75;

/** The baseline: BM25 over the turns' words in lower case, and nothing else. Gives their ids, best first. */
export function plainBm25(turns: readonly Turn[]): (query: string) => string[] {
  const documents = turns.map(({ id, content }) => ({ id, words: wordsOf(content) }));
  const averageLength = documents.reduce((sum, { words }) => sum + words.length, 0) / documents.length;
  return (query) => {
    const scores = new Map<string, number>();
    for (const term of new Set(wordsOf(query))) {
      const matches = documents.filter(({ words }) => words.includes(term));
      const idf = Math.log(1 + (documents.length - matches.length + 0.5) / (matches.length + 0.5));
      for (const { id, words } of matches) {
        const uses = words.filter((word) => word === term).length;
        const score = (idf * uses) / (uses + K1 * (1 - B + (B * words.length) / averageLength));
        scores.set(id, (scores.get(id) ?? 0) + score);
      }
    }
    return [...scores].sort(([, a], [, b]) => b - a).map(([id]) => id);
  };
}

function wordsOf(text: string): string[] {
  return text.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];
}
