import { isDeepStrictEqual } from "node:util";
import type { Message } from "@keelson/contracts";
import { splitTurns } from "../history/transcript.js";

/** What `longer` has after the place where `shorter` ends. Nothing, if `shorter` is no part of it. */
export function whatFollows(shorter: Message[], longer: Message[]): Message[] | undefined {
  for (let end = longer.length; end > 0 && shorter.length > 0; end--) {
    const overlap = Math.min(shorter.length, end);
    if (isDeepStrictEqual(shorter.slice(-overlap), longer.slice(end - overlap, end)))
      return longer.slice(end);
  }
  return undefined;
}

/** The turns that only `held` has, from the first that it shares with `other`. Earlier ones may just be out of its window. */
export function onlyIn(held: Message[], other: Message[]): Message[] {
  const unmatched = splitTurns(other);
  const missing: Message[] = [];
  let hasShared = false;
  for (const turn of splitTurns(held)) {
    const index = unmatched.findIndex((candidate) => isDeepStrictEqual(candidate, turn));
    if (index >= 0) unmatched.splice(index, 1);
    else if (hasShared) missing.push(...turn);
    hasShared ||= index >= 0;
  }
  return missing;
}

export function occurrences(part: readonly Message[], whole: readonly Message[]): number {
  return whole.filter((_message, at) => isDeepStrictEqual(whole.slice(at, at + part.length), part)).length;
}
