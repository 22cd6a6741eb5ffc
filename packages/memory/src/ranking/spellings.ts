import type { Corpus } from "./corpus.js";
import { isWord, REGULAR_USE } from "./word-groups.js";

const MAX_SPELLINGS = 4;

/** Terms of the corpus that probably mean `term`: longer and shorter forms, other endings, and typos. */
export function otherSpellings(corpus: Corpus, term: string): string[] {
  if (!isWord(term)) return [];
  const isKnown = corpus.count(term) > 0;
  // Of two words that are both in regular use, neither is a slip for the other.
  const typos = isKnown ? "rare" : "all";
  const found = new Set<string>();
  for (const shelf of corpus.shelves) {
    for (const word of shelf.words.alike(term, rootLengthOf(term), typos)) {
      if (word === term || Math.abs(word.length - term.length) > 5) continue;
      const shared = sharedLength(word, term);
      if (
        isOtherForm(word, term, shared) ||
        (isTypo(word, term, shared) && (typos === "all" || corpus.count(word) < REGULAR_USE))
      )
        found.add(word);
    }
  }
  if (!isKnown) for (const part of partsOfCompound(corpus, term)) found.add(part);
  return [...found]
    .map((word) => ({ word, count: corpus.count(word) }))
    .sort((a, b) => b.count - a.count || (a.word < b.word ? -1 : 1))
    .slice(0, MAX_SPELLINGS)
    .map(({ word }) => word);
}

/** Of two words in one group. */
function sharedLength(a: string, b: string): number {
  let length = 2;
  while (length < a.length && a.charCodeAt(length) === b.charCodeAt(length)) length++;
  return length;
}

function isOtherForm(a: string, b: string, shared: number): boolean {
  const longest = Math.max(a.length, b.length);
  if (shared === Math.min(a.length, b.length)) return true;
  return shared >= rootLengthOf(a) && longest - shared <= 3;
}

/** Words in other alphabets come unstemmed, so a shorter root has to do. */
function rootLengthOf(word: string): number {
  return word < "\u0370" ? 5 : 4;
}

/** One letter added, dropped or changed, or two swapped. In a short word, a changed letter makes another word. */
function isTypo(a: string, b: string, shared: number): boolean {
  if (a.length < b.length) return isTypo(b, a, shared);
  if (a.length < 5 || a.length > b.length + 1) return false;
  if (a.length > b.length) return sameFrom(a, shared + 1, b, shared);
  if (a[shared] === b[shared + 1] && a[shared + 1] === b[shared])
    return sameFrom(a, shared + 2, b, shared + 2);
  return a.length >= 6 && sameFrom(a, shared + 1, b, shared + 1);
}

function sameFrom(a: string, aStart: number, b: string, bStart: number): boolean {
  for (let step = 0; aStart + step < a.length; step++)
    if (a.charCodeAt(aStart + step) !== b.charCodeAt(bStart + step)) return false;
  return true;
}

/** "Roadtrip", where the corpus has "road trip". */
function partsOfCompound(corpus: Corpus, term: string): string[] {
  for (let cut = 3; cut <= term.length - 3; cut++) {
    const parts = [term.slice(0, cut), term.slice(cut)];
    if (parts.every((part) => corpus.count(part) > 0)) return parts;
  }
  return [];
}
