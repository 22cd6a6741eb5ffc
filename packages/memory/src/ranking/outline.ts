// A word's third to seventh letters in 6 bits each, the third lowest. They rule out nearly all
// other spellings without a look at the word itself.

const BITS = 6;
const LETTERS = 5;
const ONE_LETTER = (1 << BITS) - 1;
const TWO_LETTERS = (1 << (2 * BITS)) - 1;

export function outlineOf(word: string): number {
  let outline = 0;
  for (let index = Math.min(word.length, 2 + LETTERS) - 1; index >= 2; index--)
    outline = (outline << BITS) | (word.charCodeAt(index) & ONE_LETTER);
  return outline;
}

/** Of two words in one group: false only if they differ in their first four letters. */
export function mayStartAlike(outline: number, other: number): boolean {
  return ((outline ^ other) & TWO_LETTERS) === 0;
}

/** Of two words in one group: false only if they differ in their first four letters, and by more than a typo. */
export function mayBeAlike(outline: number, other: number): boolean {
  if ((outline ^ other) & ONE_LETTER) return startsWithTypo(outline, other, LETTERS);
  return mayStartAlike(outline, other) || startsWithTypo(outline >> BITS, other >> BITS, LETTERS - 1);
}

function startsWithTypo(a: number, b: number, letters: number): boolean {
  const allButLast = (1 << (BITS * (letters - 1))) - 1;
  const swapped = (a & ~TWO_LETTERS) | ((a & ONE_LETTER) << BITS) | ((a >> BITS) & ONE_LETTER);
  const isChanged = a >> BITS === b >> BITS;
  const isAddedOrDropped = a >> BITS === (b & allButLast) || b >> BITS === (a & allButLast);
  return isChanged || isAddedOrDropped || swapped === b;
}
