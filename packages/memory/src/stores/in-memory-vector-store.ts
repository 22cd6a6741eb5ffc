import {
  checkCounts,
  checkDimensions,
  checkLabels,
  checkWholeNumber,
  encodeValue,
  KeelsonError,
  storedKey,
  unitVector,
  type VectorFilter,
  type VectorItem,
  type VectorLabels,
  type VectorMatch,
  type VectorStore,
} from "@keelson/contracts";

export interface InMemoryVectorStoreOptions {
  /** About how much it may hold. A write past this is refused, and nothing is evicted. 256 MB by default. */
  maxBytes?: number;
}

interface Row {
  id: string;
  unit: Float32Array;
  json: string;
  labels: VectorLabels;
  size: number;
}

// Roughly what the engine spends on a row's objects.
const OVERHEAD = 256;

/** Exact search over one owner's vectors, in this process. */
export class InMemoryVectorStore implements VectorStore {
  readonly #owners = new Map<string, Map<string, Row>>();
  readonly #maxBytes: number;
  #bytes = 0;
  #dimensions: number | undefined;

  constructor({ maxBytes = 256 * 1024 * 1024 }: InMemoryVectorStoreOptions = {}) {
    checkCounts("InMemoryVectorStore", { maxBytes });
    this.#maxBytes = maxBytes;
  }

  async upsert(owner: string, items: readonly VectorItem[]): Promise<void> {
    const rows = this.#rowsOf(owner);
    const added = new Map(items.map((item) => [item.id, toRow(item)]));
    let dimensions = this.#dimensions;
    let bytes = this.#bytes;
    for (const { id, unit, size } of added.values()) {
      dimensions ??= unit.length;
      checkDimensions(unit, dimensions);
      bytes += size - (rows.get(id)?.size ?? 0);
    }
    if (bytes > this.#maxBytes) {
      const message = `InMemoryVectorStore is full at ${this.#maxBytes} bytes. Raise maxBytes, or use a database.`;
      throw new KeelsonError("limit_exceeded", message);
    }
    for (const [id, row] of added) rows.set(id, row);
    if (rows.size > 0) this.#owners.set(owner, rows);
    this.#dimensions = dimensions;
    this.#bytes = bytes;
  }

  async query(
    owner: string,
    vector: readonly number[],
    { topK, labels }: { topK: number; labels?: VectorLabels },
  ): Promise<VectorMatch[]> {
    const unit = unitVector(vector);
    checkDimensions(unit, this.#dimensions ?? unit.length);
    return this.#select(owner, { labels })
      .map((row) => ({ row, score: cosine(unit, row.unit) }))
      .sort((a, b) => b.score - a.score)
      .slice(0, checkWholeNumber("topK", topK))
      .map(({ row, score }) => ({ id: row.id, score, value: JSON.parse(row.json) }));
  }

  async delete(owner: string, filter: VectorFilter = {}): Promise<void> {
    const rows = this.#rowsOf(owner);
    for (const { id, size } of this.#select(owner, filter)) if (rows.delete(id)) this.#bytes -= size;
    if (rows.size === 0) this.#owners.delete(owner);
  }

  async *scan(): AsyncGenerator<VectorItem & { owner: string }> {
    for (const [owner, rows] of this.#owners) {
      for (const { id, unit, json, labels } of rows.values()) {
        yield { owner, id, vector: [...unit], value: JSON.parse(json), labels: { ...labels } };
      }
    }
  }

  #rowsOf(owner: string): Map<string, Row> {
    storedKey(owner);
    return this.#owners.get(owner) ?? new Map();
  }

  #select(owner: string, { ids, labels = {} }: VectorFilter): Row[] {
    checkLabels(labels);
    const rows = this.#rowsOf(owner);
    const wanted = Object.entries(labels);
    const candidates = ids ? ids.flatMap((id) => rows.get(id) ?? []) : [...rows.values()];
    return candidates.filter((row) => wanted.every(([name, value]) => row.labels[name] === value));
  }
}

function toRow({ id, vector, value, labels = {} }: VectorItem): Row {
  checkLabels(labels);
  const unit = unitVector(vector);
  const json = encodeValue(value);
  const size = unit.byteLength + Buffer.byteLength(storedKey(id) + json + JSON.stringify(labels)) + OVERHEAD;
  return { id, unit, json, labels: { ...labels }, size };
}

function cosine(a: Float32Array, b: Float32Array): number {
  let sum = 0;
  for (let index = 0; index < a.length; index++) sum += (a[index] as number) * (b[index] as number);
  return Math.max(-1, Math.min(1, sum));
}
