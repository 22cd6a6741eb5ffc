import { grown } from "./grown.js";
import { indexesNear, mayBeTypo, mayShareRoot, OUTLINE_BITS, outlineOf } from "./outline.js";

/** A word that this many documents hold is in regular use. */
export const REGULAR_USE = 2;

/** A group this large holds data, not words. */
const MAX_GROUP_SIZE = 4000;
const INITIAL_SIZE = 4;
const OUTLINE = (1 << OUTLINE_BITS) - 1;
const BYTES = { group: 500, word: 18 };

interface Group {
  readonly words: string[];
  /** For each word its outline and, above that, its count up to `REGULAR_USE`. There is spare room at the end. */
  marks: Int32Array;
  /** How many of the words some document holds. */
  inUse: number;
}

/** Words by their first two letters, for finding other spellings. */
export class WordGroups {
  readonly #groups = new Map<string, Group>();
  #words = 0;

  get bytes(): number {
    return BYTES.group * this.#groups.size + BYTES.word * this.#words;
  }

  /** Gives its index in its group. Its count starts at 0. */
  add(word: string): number {
    const key = word.slice(0, 2);
    const group = this.#groups.get(key) ?? { words: [], marks: new Int32Array(INITIAL_SIZE), inUse: 0 };
    const index = group.words.push(word) - 1;
    if (index === group.marks.length) group.marks = grown(group.marks, 2 * index);
    group.marks[index] = outlineOf(word);
    this.#groups.set(key, group);
    this.#words++;
    return index;
  }

  /** It need not be told of changes above `REGULAR_USE`. */
  setCount(word: string, index: number, count: number): void {
    const group = this.#groups.get(word.slice(0, 2));
    if (!group) return;
    const mark = group.marks[index] ?? 0;
    group.inUse += Math.sign(count) - Math.sign(mark >>> OUTLINE_BITS);
    group.marks[index] = (mark & OUTLINE) | (Math.min(count, REGULAR_USE) << OUTLINE_BITS);
  }

  /**
   * The words in use that agree with `word` in the first `rootLength` letters, as far as both go, and those that
   * differ from it by a typo after the second. A few others may be among them.
   */
  alike(word: string, rootLength: number, typos: "all" | "rare"): string[] {
    const group = this.#groups.get(word.slice(0, 2));
    if (!group || group.inUse > MAX_GROUP_SIZE) return [];
    const { words, marks } = group;
    const outline = outlineOf(word);
    const found: string[] = [];
    for (const index of indexesNear(outline, marks, words.length)) {
      const other = (marks[index] ?? 0) & OUTLINE;
      const count = (marks[index] ?? 0) >>> OUTLINE_BITS;
      const takesTypo = typos === "all" || count < REGULAR_USE;
      if (count > 0 && (mayShareRoot(outline, other, rootLength) || (takesTypo && mayBeTypo(outline, other))))
        found.push(words[index] ?? "");
    }
    return found;
  }
}

/** Whether a term may have other spellings. Numbers and codes have none. */
export function isWord(term: string): boolean {
  return /^[a-z\u00c0-\u0dff]{4,24}$/.test(term);
}
