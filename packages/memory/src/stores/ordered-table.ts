import { checkWholeNumber, type PageOptions, storedKey } from "@keelson/contracts";

export interface Row {
  /** What the row counts against the store's limit. */
  size: number;
  expiresAt: number | undefined;
}

/** Rows in key order that know their total size, and are absent once they expire. */
export class OrderedTable<Value extends Row> {
  readonly #rows = new Map<string, Value>();
  #keys: string[] = [];
  #size = 0;

  get size(): number {
    return this.#size;
  }

  get(key: string): Value | undefined {
    const row = this.#rows.get(key);
    // This refuses an empty or overlong key, as every other backend does.
    if (!row) storedKey(key);
    if (!row || !hasExpired(row)) return row;
    this.delete(key);
    return undefined;
  }

  /** `row` must be a new object, so that the size of the one that it replaces is still known. */
  set(key: string, row: Value): void {
    const old = this.#rows.get(key);
    if (!old) this.#keys.splice(this.#firstAtOrAfter(key), 0, key);
    this.#rows.set(key, row);
    this.#size += row.size - (old?.size ?? 0);
  }

  delete(key: string): void {
    const row = this.#rows.get(key);
    if (!row) return;
    this.#rows.delete(key);
    this.#keys.splice(this.#firstAtOrAfter(key), 1);
    this.#size -= row.size;
  }

  page(prefix: string, { after, limit }: PageOptions<string>): [string, Value][] {
    checkWholeNumber("limit", limit);
    const page: [string, Value][] = [];
    let index = this.#firstAtOrAfter(after !== undefined && after >= prefix ? `${after}\0` : prefix);
    for (; page.length < limit; index++) {
      const key = this.#keys[index];
      if (!key?.startsWith(prefix)) break;
      const row = this.#rows.get(key);
      if (row && !hasExpired(row)) page.push([key, row]);
    }
    return page;
  }

  sweep(): void {
    for (const [key, row] of this.#rows) {
      if (!hasExpired(row)) continue;
      this.#rows.delete(key);
      this.#size -= row.size;
    }
    if (this.#keys.length > this.#rows.size) this.#keys = this.#keys.filter((key) => this.#rows.has(key));
  }

  #firstAtOrAfter(key: string): number {
    let low = 0;
    let high = this.#keys.length;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if ((this.#keys[middle] as string) < key) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}

function hasExpired({ expiresAt }: Row): boolean {
  return expiresAt !== undefined && expiresAt <= Date.now();
}
