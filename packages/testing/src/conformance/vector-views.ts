import type { VectorItem, VectorLabels, VectorMatch, VectorStore } from "@keelson/contracts";
import { ensure, same } from "./assertions.js";

/** Single precision, and some room for an index's own arithmetic. */
export const SCORE_TOLERANCE = 1e-4;

export const EAST = [1, 0, 0];

export function item(id: string, vector: readonly number[] = EAST, labels?: VectorLabels): VectorItem {
  return { id, vector, value: id, ...(labels && { labels }) };
}

export function cosine(a: readonly number[], b: readonly number[]): number {
  const dot = a.reduce((sum, component, index) => sum + component * (b[index] ?? 0), 0);
  return dot / Math.hypot(...a) / Math.hypot(...b);
}

/** The ids that a query can find, in JavaScript's order. */
export async function idsOf(store: VectorStore, owner: string, labels?: VectorLabels): Promise<string[]> {
  return (await store.query(owner, EAST, { topK: 100, labels })).map(({ id }) => id).sort();
}

export async function scanAll(store: VectorStore): Promise<(VectorItem & { owner: string })[]> {
  const items = [];
  for await (const scanned of store.scan()) items.push(scanned);
  return items;
}

/** `matches` must be the best `topK` of `candidates`. Ties may come in any order. */
export function checkMatches(
  matches: VectorMatch[],
  candidates: VectorItem[],
  query: readonly number[],
  topK: number,
): void {
  const best = candidates
    .map(({ vector }) => cosine(vector, query))
    .sort((a, b) => b - a)
    .slice(0, topK);
  same(matches.length, best.length, "The number of matches");
  same(new Set(matches.map(({ id }) => id)).size, best.length, "The number of different ids");
  for (const [rank, { id, score, value }] of matches.entries()) {
    const candidate = candidates.find((each) => each.id === id);
    ensure(candidate, `The query must not find ${JSON.stringify(id)}.`);
    same(value, candidate.value, `The value of ${id}`);
    const actual = cosine(candidate.vector, query);
    const isClose = (expected = Number.NaN): boolean => Math.abs(score - expected) < SCORE_TOLERANCE;
    ensure(
      isClose(actual) && Math.abs(score) <= 1,
      `${id} has the score ${score}, and its cosine is ${actual}.`,
    );
    ensure(isClose(best[rank]), `Match ${rank + 1} has the score ${score}, and should have ${best[rank]}.`);
  }
}
