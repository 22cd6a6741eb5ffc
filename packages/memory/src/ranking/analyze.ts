import { Cue, isNameLikeStopWord, mayHoldName, readWord } from "./english.js";

export interface Analysis {
  /** In the order of the text, without stop words. */
  readonly terms: string[];
  /** For each term, whether its sentence is a question. */
  readonly asked: boolean[];
  /** Every `Cue` that the text holds. */
  cues: number;
}

/** Longer runs are keys, hashes or data, and their start tells them apart. */
const MAX_TERM_LENGTH = 64;

const UNSPACED = String.raw`\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}ー\p{sc=Hangul}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}`;
const NOT_ASCII = /[\u0080-\uffff]/;
const ASCII_TOKEN = /[A-Za-z\d]+(?:(?:[-'._@+/:]|(?<=\d),(?=\d{3}))[A-Za-z\d]+)*(?:\+\+|#)?|[.!?\n]+/g;
/** Letters that normalising leaves as they are. */
const UNDECOMPOSED: Readonly<Record<string, string>> = {
  ß: "ss",
  æ: "ae",
  œ: "oe",
  ø: "o",
  ł: "l",
  đ: "d",
  ð: "d",
  þ: "th",
  ı: "i",
  ς: "σ",
};

let unicodePatterns: { token: RegExp; unspaced: RegExp } | undefined;

/** Unicode classes take milliseconds to compile, so they wait for the first text that needs them. */
function unicode(): { token: RegExp; unspaced: RegExp } {
  if (unicodePatterns) return unicodePatterns;
  const word = String.raw`[\p{L}\p{N}][\p{L}\p{N}\p{M}]*`;
  unicodePatterns = {
    token: new RegExp(
      String.raw`${word}(?:(?:[-'._@+/:]|(?<=\d),(?=\d{3}))${word})*(?:\+\+|#)?|[.!?\n。؟।]+|\p{Extended_Pictographic}`,
      "gu",
    ),
    unspaced: new RegExp(`([${UNSPACED}]+)`, "u"),
  };
  return unicodePatterns;
}

/** Drops accents, vowel points and invisible characters, and gives wide forms and ligatures their plain ones. */
function simplify(text: string): string {
  if (!NOT_ASCII.test(text)) return text;
  return (
    text
      // Normalising sorts each run of marks, in quadratic time.
      .replace(/[\p{M}\uff9e\uff9f]{16,}/gu, "")
      .replace(/[‘’ʼ´]/g, "'")
      .replace(/[™\u00ad\u2060\ufeff\u0640]|\u200c|\u200d/g, "")
      .normalize("NFKD")
      .replace(/[\u0300-\u036f]|[\u0591-\u05bd]|[\u05c1\u05c2]|[\u064b-\u065f]|[\ufe00-\ufe0f]/g, "")
      .normalize("NFC")
      .replace(/[\u2010\u2011]/g, "-")
  );
}

/** Splits a text into the terms under which it is found. The same text gives the same terms in any locale. @internal */
export function analyze(text: string): Analysis {
  const plain = simplify(text);
  const isAscii = !NOT_ASCII.test(plain);
  const reader = new Reader();
  const tokens = plain.match(isAscii ? ASCII_TOKEN : unicode().token) ?? [];
  for (const [index, token] of tokens.entries()) {
    if (".!?\n。؟।".includes(token.charAt(0))) reader.endSentence(token);
    else if (isAscii || !NOT_ASCII.test(token)) reader.read(token, tokens[index + 1]);
    else reader.readUnicode(token);
  }
  reader.endSentence("\n");
  if (mayHoldName(plain)) reader.cues |= Cue.name;
  return reader;
}

class Reader implements Analysis {
  readonly terms: string[] = [];
  readonly asked: boolean[] = [];
  cues = 0;
  #sentenceCues = 0;
  /** The last token of this sentence. */
  #previous = "";

  read(token: string, next = ""): void {
    const word = token.toLowerCase();
    if (!/^[a-z]+$/.test(word)) this.#readCompound(word);
    else if (isNameLikeStopWord(token, this.#previous, next)) this.terms.push(word);
    else this.#readWord(word);
    this.#previous = token;
  }

  readUnicode(token: string): void {
    for (const [index, part] of token.split(unicode().unspaced).entries()) {
      if (index % 2) this.#readUnspaced(part);
      else if (part)
        this.read(part.toLowerCase().replace(/[ßæœøłđðþıς]/g, (letter) => UNDECOMPOSED[letter] ?? letter));
    }
  }

  endSentence(mark: string): void {
    // People often leave the question mark out.
    const asks = /[?؟]/.test(mark) || (mark[0] === "\n" && (this.#sentenceCues & Cue.asking) !== 0);
    while (this.asked.length < this.terms.length) this.asked.push(asks);
    this.cues |= (this.#sentenceCues & ~Cue.asking) | (asks ? Cue.asking : 0);
    this.#sentenceCues = 0;
    this.#previous = "";
  }

  #readWord(word: string): void {
    const { term, cues } = readWord(word.slice(0, MAX_TERM_LENGTH));
    this.#sentenceCues |= this.#previous ? cues & ~Cue.asking : cues;
    if (term) this.terms.push(term);
  }

  /** A code or an address is found whole, however it is punctuated, and by its parts. */
  #readCompound(token: string): void {
    if (token.endsWith("n't")) return;
    if (token === "will's" || token === "may's") {
      this.terms.push(token.slice(0, -2));
      return;
    }
    const word = token.replace(/'(?:s|m|d|re|ve|ll)$/, "").replaceAll(",", "");
    const parts = word.match(/\d+|[^\d'._@+/:#-]+/g) ?? [];
    const hasDigit = /\d/.test(word);
    if (hasDigit ? parts.length > 1 : /[@_.+#]/.test(word))
      this.terms.push(word.replace(/[-_/]/g, "").slice(0, MAX_TERM_LENGTH));
    if (hasDigit) this.#sentenceCues |= /(?<!\d)(?:19|20)\d\d(?!\d)/.test(word) ? Cue.time : Cue.number;
    for (const part of parts) this.#readWord(part);
  }

  /** Overlapping pairs need no dictionary. A Chinese character or Korean syllable can be a word alone, too. */
  #readUnspaced(run: string): void {
    const letters = run.match(/.\p{M}*/gu) ?? [];
    for (const [index, letter] of letters.entries()) {
      if (letters.length === 1 || letter >= "\u3400") this.terms.push(letter);
      if (index + 1 < letters.length) this.terms.push(letter + letters[index + 1]);
    }
  }
}
