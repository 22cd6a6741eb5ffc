/** Scratchpads in this process. When it is full, it forgets those used longest ago. */
export class ScratchpadCache {
  /** Least recently used first. */
  readonly #notes = new Map<string, string>();
  readonly #maxEntries: number;
  readonly #maxCharacters: number;
  #characters = 0;

  constructor(maxEntries = 10_000, maxCharacters = 32_000_000) {
    this.#maxEntries = maxEntries;
    this.#maxCharacters = maxCharacters;
  }

  get(key: string): string {
    const content = this.#notes.get(key) ?? "";
    this.set(key, content);
    return content;
  }

  set(key: string, content: string): void {
    this.#forget(key);
    if (!content) return;
    this.#notes.set(key, content);
    this.#characters += content.length;
    for (const oldest of this.#notes.keys()) {
      const fits = this.#notes.size <= this.#maxEntries && this.#characters <= this.#maxCharacters;
      if (fits || oldest === key) break;
      this.#forget(oldest);
    }
  }

  #forget(key: string): void {
    this.#characters -= this.#notes.get(key)?.length ?? 0;
    this.#notes.delete(key);
  }
}
