const MAX_LENGTH = 16_000_000;
const ENTRY_OVERHEAD = 200;

/** The terms of the sessions that were searched lately, each under a key that names its revision. */
export class TermCache {
  /** Least recently used first. */
  readonly #entries = new Map<string, { terms: string; expiresAt: number }>();
  #length = 0;

  get(key: string): string | undefined {
    const entry = this.#entries.get(key);
    if (!entry || entry.expiresAt <= Date.now()) return undefined;
    this.#entries.delete(key);
    this.#entries.set(key, entry);
    return entry.terms;
  }

  set(key: string, terms: string, expiresAt: number): void {
    this.#delete(key);
    this.#entries.set(key, { terms, expiresAt });
    this.#length += terms.length + ENTRY_OVERHEAD;
    for (const oldest of this.#entries.keys()) {
      if (this.#length <= MAX_LENGTH) break;
      this.#delete(oldest);
    }
  }

  #delete(key: string): void {
    const entry = this.#entries.get(key);
    if (entry) this.#length -= entry.terms.length + ENTRY_OVERHEAD;
    this.#entries.delete(key);
  }
}
