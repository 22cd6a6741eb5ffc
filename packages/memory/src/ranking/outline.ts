// A word in 30 bits, which rule out most other spellings without a look at the word itself:
// a hash of its third and fourth letters, and below that bits that each of its letters flips.

const LETTER_BITS = 20;
const LETTERS = (1 << LETTER_BITS) - 1;

export function outlineOf(word: string): number {
  let letters = 0;
  for (let index = 2; index < word.length; index++) letters ^= 1 << (word.charCodeAt(index) % LETTER_BITS);
  return (((31 * word.charCodeAt(2) + word.charCodeAt(3)) & 0x3ff) << LETTER_BITS) | letters;
}

/** Of two words in one group: false only if they differ in their first four letters, and by more than a typo. */
export function mayBeAlike(outline: number, other: number): boolean {
  const difference = outline ^ other;
  const letters = difference & LETTERS;
  // A typo flips two bits at most, and each step clears one.
  const rest = letters & (letters - 1);
  return difference === letters || (rest & (rest - 1)) === 0;
}
