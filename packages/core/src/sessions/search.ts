import { KeelsonError } from "@keelson/contracts";
import { analyze } from "@keelson/memory";

const MAX_QUERY_LENGTH = 1000;
const MAX_CACHED_LENGTH = 16_000_000;
const ENTRY_OVERHEAD = 200;

/** Whether terms from `termsOf` hold every word of `query`. */
export function matcherOf(query: string): (terms: string) => boolean {
  if (typeof query !== "string" || query.length > MAX_QUERY_LENGTH)
    throw new KeelsonError("invalid_input", `A search is a text of up to ${MAX_QUERY_LENGTH} characters.`);
  const { terms } = analyze(query);
  const wanted = (terms.length > 0 ? terms : plainWords(query)).map((term) => ` ${term} `);
  return (held): boolean => wanted.length > 0 && wanted.every((term) => held.includes(term));
}

/** With a space on each side of each. */
export function termsOf(text: string): string {
  return ` ${[...new Set([...analyze(text).terms, ...plainWords(text)])].join(" ")} `;
}

/** The tokenizer drops the commonest English words, and a query may have no others. */
function plainWords(text: string): string[] {
  return text.toLowerCase().match(/\b[a-z]{1,12}\b/g) ?? [];
}

/** The terms of the sessions that were searched lately. Under a key that names a revision, none can be out of date. */
export class TermCache {
  /** Least recently used first. */
  readonly #terms = new Map<string, string>();
  #length = 0;

  async get(key: string, read: () => Promise<string>): Promise<string> {
    const terms = this.#terms.get(key) ?? (await read());
    if (!this.#terms.delete(key)) this.#length += terms.length + ENTRY_OVERHEAD;
    this.#terms.set(key, terms);
    if (this.#length <= MAX_CACHED_LENGTH) return terms;
    for (const [oldest, { length }] of this.#terms) {
      if (this.#length <= MAX_CACHED_LENGTH * 0.9) break;
      this.#terms.delete(oldest);
      this.#length -= length + ENTRY_OVERHEAD;
    }
    return terms;
  }
}
