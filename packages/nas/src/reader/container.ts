import type { Json } from "@keelson/contracts";
import { jsonrepair } from "jsonrepair";

// The library's time grows with the square of its input, so it is given this many members at once.
const BATCH = 32;

/**
 * One object or list that is being read. Its strings and children are set aside, and jsonrepair mends
 * what is left: commas, bare keys and other languages' constants. It would fill in a missing value or
 * bracket too, so the caller must refuse those first.
 */
export class Container {
  readonly isObject: boolean;
  expects: "key" | "colon" | "value";
  /** Whether the last thing read was a whole member. */
  takesComma = false;
  readonly keys = new Set<string>();
  readonly #members: [string, Json][] = [];
  #draft = "";
  #drafted = 0;
  #setAside: Json[] = [];

  constructor(opener: string) {
    this.isObject = opener === "{";
    this.expects = this.isObject ? "key" : "value";
  }

  addPunctuation(mark: "," | ":"): void {
    this.#draft += mark;
    this.takesComma = false;
    if (mark === ":") this.expects = "value";
  }

  /** Adds a key or a value that has been read already. */
  add(value: Json): void {
    this.addWord(`"#${this.#setAside.push(value) - 1}"`);
  }

  /** Adds a key or a value that has no quotes. */
  addWord(word: string): void {
    this.#draft += `${word}\n`;
    this.takesComma = this.expects === "value";
    if (this.isObject) this.expects = this.takesComma ? "key" : "colon";
    if (this.takesComma && ++this.#drafted === BATCH) this.#mend();
  }

  close(): Json {
    this.#mend();
    return this.isObject ? Object.fromEntries(this.#members) : this.#members.map(([, value]) => value);
  }

  #mend(): void {
    if (this.#drafted === 0) return;
    const restore = (value: Json): Json =>
      typeof value === "string" && value.startsWith("#")
        ? (this.#setAside[Number(value.slice(1))] as Json)
        : value;
    const mended: Json[] = JSON.parse(jsonrepair(this.isObject ? `{${this.#draft}}` : `[${this.#draft}]`));
    for (const [key, value] of Object.entries(mended))
      this.#members.push([String(restore(key)), restore(value)]);
    this.#draft = "";
    this.#drafted = 0;
    this.#setAside = [];
  }
}
