const CLOSERS: Record<string, string> = { '"': '"', "'": "'", "“": "”", "‘": "’" };
const ESCAPES: Record<string, string> = { b: "\b", f: "\f", n: "\n", r: "\r", t: "\t" };

export function isQuote(char: string): boolean {
  return char in CLOSERS;
}

/** Decodes one string, a character at a time, so that its text can be shown before it ends. */
export class StringReader {
  value = "";
  readonly #closer: string;
  readonly #isProse: boolean;
  readonly #onText: ((text: string) => void) | undefined;
  /** An unfinished escape, or a quote and the spaces after it. What follows decides their meaning. */
  #pending = "";
  #isEscaping = false;
  #hasOpenQuote = false;
  #followsColon = false;
  #followsReturn = false;

  /** Only prose may hold unescaped quotes. In a tool's arguments, a wrong guess would run a wrong call. */
  constructor(opener: string, isProse: boolean, onText?: (text: string) => void) {
    this.#closer = CLOSERS[opener] ?? opener;
    this.#isProse = isProse;
    this.#onText = onText;
  }

  /** Returns false if the string ended before `char`. */
  push(char: string): boolean {
    if (this.#pending) {
      if (this.#isEscaping) {
        if (this.#continueEscape(char)) return true;
      } else if (char === " " || char === "\t") {
        this.#pending += char;
        return true;
      } else if (this.#endsBefore(char)) return false;
      else this.#hasOpenQuote = !this.#hasOpenQuote;
      // It was no escape, or no end, so it stands as written.
      this.#add(this.#pending);
    }
    if (char === "\\" || char === this.#closer) this.#pending = char;
    else if (char !== "\n" || !this.#followsReturn) this.#add(char === "\r" ? "\n" : char);
    this.#isEscaping = char === "\\";
    this.#followsReturn = char === "\r";
    return true;
  }

  /** Once it has ended, whether a space followed its closing quote. */
  get isSpaced(): boolean {
    return this.#pending.length > 1;
  }

  #continueEscape(char: string): boolean {
    const written = this.#pending + char;
    if (/^\\u[\da-fA-F]{0,3}$/.test(written)) this.#pending = written;
    else if (/^\\u[\da-fA-F]{4}$/.test(written)) this.#add(JSON.parse(`"${written}"`));
    else if (/^\\["'”’\\/bfnrt]$/.test(written)) this.#add(ESCAPES[char] ?? char);
    else return false;
    return true;
  }

  #endsBefore(char: string): boolean {
    if (",:}]/\r\n".includes(char)) return true;
    const isAdjacent = !this.isSpaced;
    if (!this.#isProse) return !(isAdjacent && "'’".includes(this.#closer) && /\p{L}/u.test(char));
    // Both are a missing comma, after which the next field must not pass for part of this one.
    return (!isAdjacent && isQuote(char)) || (this.#hasOpenQuote && this.#followsColon);
  }

  #add(text: string): void {
    this.#pending = "";
    if (text !== " ") this.#followsColon = text === ":";
    this.value += text;
    this.#onText?.(text);
  }
}
