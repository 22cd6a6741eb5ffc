import type { Json, JsonObject } from "@keelson/contracts";
import { Container } from "./container.js";
import { isQuote, StringReader } from "./string-reader.js";

const MAX_DEPTH = 64;
const SPACE = /[\s\u200b\u2060]/;
const WORD_CHARACTER = /[\p{L}\p{N}_$.+-]/u;
const BARE_KEY = /^(?!undefined$)[\p{L}\p{N}_$][\p{L}\p{N}_$-]*$/u;
const BARE_VALUE = /^(-?(0|[1-9]\d*)(\.\d+)?([eE][+-]?\d+)?|[tT]rue|[fF]alse|null|None|undefined)$/;

/**
 * Reads one object from just after its "{", a character at a time and never twice. It forgives
 * spelling, and stops at anything that is missing.
 */
export class ObjectReader {
  /** Present once the object has closed. */
  value: JsonObject | undefined;
  /** Why reading stopped, and how far before the last character. It never quotes the text. */
  fault: { problem: string; back: number } | undefined;
  /** The object's own keys so far, each with its value once that is a whole string. */
  readonly fields = new Map<string, string | undefined>();
  readonly #stack = [new Container("{")];
  readonly #listen: ((key: string) => ((text: string) => void) | undefined) | undefined;
  #key = "";
  #string: StringReader | undefined;
  #word = "";
  #comment: "" | "/" | "line" | "block" | "block*" = "";

  /** With `listen` the object is a reply: its own strings are prose, which can be heard as it arrives. */
  constructor(listen?: (key: string) => ((text: string) => void) | undefined) {
    this.#listen = listen;
  }

  push(char: string): void {
    if (this.#string) {
      // A quoted brace in prose would otherwise swallow the opening of the real object.
      if (char === "{" && this.#listen && this.fields.size === 0) this.#fail("a key holds a brace");
      if (this.fault || this.#string.push(char)) return;
      if (this.#mayContinue(this.#string, char))
        this.#fail("a string holds an unescaped quote, or a comma is missing");
      else this.#addString(this.#string.value);
    } else if (this.#word && !WORD_CHARACTER.test(char)) this.#addWord(this.#word);
    if (this.fault) return;
    if (this.#comment) this.#skipComment(char);
    else if (!SPACE.test(char)) this.#read(char);
  }

  get #open(): Container {
    return this.#stack.at(-1) as Container;
  }

  get #isInReply(): boolean {
    return Boolean(this.#listen) && this.#stack.length === 1;
  }

  /** Whether a value's last quote could be part of it, so that adding a comma might split it in pieces. */
  #mayContinue({ isSpaced }: StringReader, next: string): boolean {
    if (this.#isInReply || this.#open.expects !== "value") return false;
    if (",}]".includes(next) || SPACE.test(next)) return false;
    // After a space, only a comment or an object's next key shows that the string is over.
    return !isSpaced || !(this.#open.isObject || next === "/");
  }

  #read(char: string): void {
    const open = this.#open;
    if (char === "/") this.#comment = "/";
    else if (char === "\0") this.#fail("it holds a NUL character, as UTF-16 does when it is read as UTF-8");
    else if (open.expects === "colon") {
      if (char === ":") open.addPunctuation(char);
      else this.#fail("a colon is missing, or a string before here holds an unescaped quote");
    } else if (isQuote(char)) this.#beginString(char);
    else if (WORD_CHARACTER.test(char)) this.#word += char;
    else if (char === "," && open.takesComma) open.addPunctuation(char);
    else if (open.isObject ? char === "}" && open.expects === "key" : char === "]") this.#close();
    else if (open.expects === "key") this.#fail('a key or "}" was expected');
    else if (char !== "{" && char !== "[") this.#fail("a value was expected");
    else if (this.#stack.push(new Container(char)) > MAX_DEPTH) {
      this.#fail(`it is nested past the limit of ${MAX_DEPTH} levels`);
    }
  }

  #beginString(quote: string): void {
    const isProse = this.#isInReply && this.#open.expects === "value";
    this.#string = new StringReader(quote, isProse, isProse ? this.#listen?.(this.#key) : undefined);
  }

  #addString(text: string): void {
    this.#string = undefined;
    if (this.#open.expects === "key") this.#noteKey(text);
    else if (this.#stack.length === 1) this.fields.set(this.#key, text);
    this.#open.add(text);
  }

  #addWord(word: string): void {
    this.#word = "";
    const isKey = this.#open.expects === "key";
    if (!(isKey ? BARE_KEY : BARE_VALUE).test(word)) {
      this.#fail(isKey ? 'a key or "}" was expected' : "a value is unfinished or needs quotes", word.length);
      return;
    }
    if (isKey) this.#noteKey(word);
    this.#open.addWord(word);
  }

  #noteKey(key: string): void {
    // If the last won, as it does in JSON, an argument or text that has been shown would be lost.
    if (this.#open.keys.has(key)) {
      this.#fail("a key appears twice", 1);
      return;
    }
    this.#open.keys.add(key);
    if (this.#stack.length > 1) return;
    this.fields.set(key, undefined);
    this.#key = key;
  }

  #close(): void {
    const value: Json = (this.#stack.pop() as Container).close();
    if (this.#stack.length > 0) this.#open.add(value);
    else this.value = value as JsonObject;
  }

  #skipComment(char: string): void {
    if (this.#comment === "/") {
      if (char === "/" || char === "*") this.#comment = char === "/" ? "line" : "block";
      else this.#fail("a slash stands outside a string", 1);
    } else if (this.#comment === "line") {
      if (char === "\n" || char === "\r") this.#comment = "";
    } else if (this.#comment === "block*" && char === "/") this.#comment = "";
    else this.#comment = char === "*" ? "block*" : "block";
  }

  #fail(problem: string, back = 0): void {
    this.fault = { problem, back };
  }
}

/** The object that is the whole of `text`, if there is one. */
export function readWholeObject(text: string): JsonObject | undefined {
  const source = text.trim();
  if (!source.startsWith("{")) return undefined;
  const reader = new ObjectReader();
  let at = 1;
  while (at < source.length && !reader.value && !reader.fault) reader.push(source.charAt(at++));
  return at === source.length ? reader.value : undefined;
}
