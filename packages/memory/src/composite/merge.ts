import { isDeepStrictEqual } from "node:util";
import type { Message } from "@keelson/contracts";
import { splitTurns } from "../history/transcript.js";

type Turn = Message[];

/**
 * Adds to `base` what only `extra` has. Each message of `base` cancels at most one of `extra`, so
 * true repeats survive. A turn that opens differently comes whole, even if it ends in the same "OK".
 */
export function mergeHistories(base: readonly Message[], extra: readonly Message[]): Message[] {
  const merged = splitTurns(base);
  const added = splitTurns(extra);
  const partners = findPartners(merged, added);
  const lastShared = added.findLastIndex((turn) => partners.has(turn));

  // Shared turns tell how the two histories line up. What comes after the last of them goes at the end.
  let at = 0;
  for (const [index, turn] of added.entries()) {
    const partner = partners.get(turn);
    if (!partner) {
      merged.splice(index > lastShared ? merged.length : at++, 0, turn);
      continue;
    }
    partner.push(...missingSteps(partner, turn));
    at = merged.indexOf(partner) + 1;
  }
  return merged.flat();
}

/** Pairs equal turns, and then turns that open alike. Newest first, since windows share their newest turns. */
function findPartners(base: Turn[], extra: Turn[]): Map<Turn, Turn> {
  const partners = new Map<Turn, Turn>();
  const free = [...base];
  for (const view of [(turn: Turn): unknown => turn, (turn: Turn): unknown => turn[0]]) {
    for (const turn of extra.toReversed()) {
      if (partners.has(turn)) continue;
      const partner = takeLast(free, (candidate) => isDeepStrictEqual(view(candidate), view(turn)));
      if (partner) partners.set(turn, partner);
    }
  }
  return partners;
}

function missingSteps(base: Turn, extra: Turn): Message[] {
  const free = splitSteps(base);
  return splitSteps(extra)
    .filter((step) => !takeLast(free, (candidate) => isDeepStrictEqual(candidate, step)))
    .flat();
}

/** Single messages, except that a tool call stays with its results. */
function splitSteps(turn: Turn): Message[][] {
  const steps: Message[][] = [];
  for (const message of turn) {
    const current = steps.at(-1);
    if (current && message.role === "tool") current.push(message);
    else steps.push([message]);
  }
  return steps;
}

function takeLast<Item>(items: Item[], matches: (item: Item) => boolean): Item | undefined {
  const index = items.findLastIndex(matches);
  return index < 0 ? undefined : items.splice(index, 1)[0];
}
