// A word's third to seventh letters in 6 bits each, the third lowest. They rule out nearly all
// other spellings without a look at the word itself.

const BITS = 6;
const LETTERS = 5;
export const OUTLINE_BITS = BITS * LETTERS;
const ONE_LETTER = (1 << BITS) - 1;
const TWO_LETTERS = (1 << (2 * BITS)) - 1;

export function outlineOf(word: string): number {
  let outline = 0;
  for (let index = Math.min(word.length, 2 + LETTERS) - 1; index >= 2; index--)
    outline = (outline << BITS) | (word.charCodeAt(index) & ONE_LETTER);
  return outline;
}

/** Of two words in one group: false only if they differ in a letter that both have, among the first `rootLength`. */
export function mayShareRoot(outline: number, other: number, rootLength: number): boolean {
  for (let shift = 0; shift < BITS * (rootLength - 2); shift += BITS)
    if (((outline ^ other) >> shift) & ONE_LETTER) return outline >> shift === 0 || other >> shift === 0;
  return true;
}

/** Of two words in one group: false only if they differ by more than a typo. */
export function mayBeTypo(outline: number, other: number): boolean {
  let a = outline;
  let b = other;
  let letters = LETTERS;
  for (; letters > 1 && ((a ^ b) & ONE_LETTER) === 0; letters--) {
    a >>= BITS;
    b >>= BITS;
  }
  const allButLast = (1 << (BITS * (letters - 1))) - 1;
  const swapped = (a & ~TWO_LETTERS) | ((a & ONE_LETTER) << BITS) | ((a >> BITS) & ONE_LETTER);
  const isChanged = a >> BITS === b >> BITS;
  const isAddedOrDropped = a >> BITS === (b & allButLast) || b >> BITS === (a & allButLast);
  return isChanged || isAddedOrDropped || swapped === b;
}

/**
 * A quick first sieve, by the third to fifth letters alone: the indexes, among the first `size`, of the outlines
 * that may share a root of four letters with this one, or differ from it by a typo.
 */
export function indexesNear(outline: number, outlines: Int32Array, size: number): number[] {
  const indexes: number[] = [];
  const start = outline & TWO_LETTERS;
  const next = (outline >> BITS) & TWO_LETTERS;
  const swapped = ((start & ONE_LETTER) << BITS) | (start >> BITS);
  for (let index = 0; index < size; index++) {
    const other = outlines[index] ?? 0;
    const itsStart = other & TWO_LETTERS;
    const itsNext = (other >> BITS) & TWO_LETTERS;
    const sharesThird = ((other ^ outline) & ONE_LETTER) === 0;
    // Or else the third letter is changed, added, dropped or swapped.
    if (sharesThird || itsNext === next || itsNext === start || itsStart === next || itsStart === swapped)
      indexes.push(index);
  }
  return indexes;
}
