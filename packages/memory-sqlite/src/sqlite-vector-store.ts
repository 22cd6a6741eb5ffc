import {
  checkDimensions,
  checkLabels,
  checkWholeNumber,
  decodeKey,
  encodeValue,
  storedKey,
  unitVector,
  type VectorFilter,
  type VectorItem,
  type VectorLabels,
  type VectorMatch,
  type VectorStore,
} from "@keelson/contracts";
import { Connection, type SqliteOptions } from "./connection.js";
import type { Queries } from "./queries.js";
import { readMeta, VECTOR_SCHEMA, writeMeta } from "./schema.js";

interface VectorRow {
  owner: string;
  id: string;
  labels: string;
  /** At length 1, as little-endian 32-bit floats. */
  vector: Uint8Array;
  value: string;
}

const DIMENSIONS = "vector_dimensions";
const FLOAT_BYTES = 4;
const SCAN_PAGE = 256;
// Labels are matched as JSON text, since SQLite's JSON functions would decode a NUL or a lone surrogate.
const SELECTED =
  "owner = ? AND NOT EXISTS (SELECT 1 FROM json_each(?) AS wanted WHERE instr(labels, wanted.value) = 0)";

/** Exact search that compares the query with each of one owner's vectors. It may share a file with SqliteStorage. */
export class SqliteVectorStore implements VectorStore {
  readonly #connection: Connection;

  /** `path` may be ":memory:", for a database that belongs to this object alone. */
  constructor(path: string, options: SqliteOptions = {}) {
    this.#connection = new Connection(path, options, VECTOR_SCHEMA);
  }

  async upsert(owner: string, items: readonly VectorItem[]): Promise<void> {
    const storedOwner = storedKey(owner);
    const rows = items.map(({ id, vector, value, labels = {} }) => {
      checkLabels(labels);
      return {
        id: storedKey(id),
        unit: unitVector(vector),
        json: encodeValue(value),
        labels: JSON.stringify(labels),
      };
    });
    const [first] = rows;
    if (!first) return;
    await this.#connection.write((queries) => {
      const dimensions = readMeta(queries, DIMENSIONS);
      if (dimensions === undefined) writeMeta(queries, DIMENSIONS, first.unit.length);
      for (const { id, unit, json, labels } of rows) {
        checkDimensions(unit, dimensions ?? first.unit.length);
        const sql =
          "INSERT OR REPLACE INTO keelson_vectors (owner, id, labels, vector, value) VALUES (?, ?, ?, ?, ?)";
        queries.run(sql, storedOwner, id, labels, toBytes(unit), json);
      }
    });
  }

  async query(
    owner: string,
    vector: readonly number[],
    { topK, labels }: { topK: number; labels?: VectorLabels },
  ): Promise<VectorMatch[]> {
    const storedOwner = storedKey(owner);
    const unit = unitVector(vector);
    const wanted = labelFragments(labels);
    const count = checkWholeNumber("topK", topK);
    const search = (queries: Queries): VectorMatch[] => {
      checkDimensions(unit, readMeta(queries, DIMENSIONS) ?? unit.length);
      const sql = `SELECT id, vector FROM keelson_vectors WHERE ${SELECTED}`;
      const scores = Array.from(queries.iterate<VectorRow>(sql, storedOwner, wanted), (row) => ({
        id: row.id,
        score: cosine(unit, row.vector),
      }));
      const best = scores.sort((a, b) => b.score - a.score).slice(0, count);
      return best.map(({ id, score }) => {
        const row = queries.get(
          "SELECT value FROM keelson_vectors WHERE owner = ? AND id = ?",
          storedOwner,
          id,
        );
        return { id: decodeKey(id), score, value: JSON.parse((row as VectorRow).value) };
      });
    };
    return this.#connection.read((queries) => queries.transaction("DEFERRED", search));
  }

  async delete(owner: string, { ids, labels }: VectorFilter = {}): Promise<void> {
    const selection = [storedKey(owner), labelFragments(labels)];
    const storedIds = ids?.map(storedKey);
    const sql = `DELETE FROM keelson_vectors WHERE ${SELECTED}`;
    await this.#connection.write((queries) => {
      if (!storedIds) queries.run(sql, ...selection);
      else for (const id of storedIds) queries.run(`${sql} AND id = ?`, ...selection, id);
    });
  }

  async *scan(): AsyncGenerator<VectorItem & { owner: string }> {
    const sql = "SELECT * FROM keelson_vectors WHERE (owner, id) > (?, ?) ORDER BY owner, id LIMIT ?";
    let rows: VectorRow[] = [];
    do {
      const { owner = "", id = "" } = rows.at(-1) ?? {};
      rows = await this.#connection.read((queries) => queries.all<VectorRow>(sql, owner, id, SCAN_PAGE));
      yield* rows.map(toItem);
    } while (rows.length === SCAN_PAGE);
  }

  close(): Promise<void> {
    return this.#connection.close();
  }
}

/** Each label as `"name":"value"`. JSON escapes the quotes in a value, so that text cannot occur inside one. */
function labelFragments(labels: VectorLabels = {}): string {
  checkLabels(labels);
  return JSON.stringify(Object.entries(labels).map(([name, value]) => `"${name}":${JSON.stringify(value)}`));
}

function floatsIn(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

function toBytes(unit: Float32Array): Uint8Array {
  const bytes = Buffer.alloc(unit.byteLength);
  for (const [index, component] of unit.entries()) bytes.writeFloatLE(component, index * FLOAT_BYTES);
  return bytes;
}

function cosine(unit: Float32Array, bytes: Uint8Array): number {
  const floats = floatsIn(bytes);
  let sum = 0;
  for (let index = 0; index < unit.length; index++) {
    sum += (unit[index] as number) * floats.getFloat32(index * FLOAT_BYTES, true);
  }
  // Rounding can carry the sum just past its range.
  return Math.max(-1, Math.min(1, sum));
}

function toItem(row: VectorRow): VectorItem & { owner: string } {
  const floats = floatsIn(row.vector);
  const length = floats.byteLength / FLOAT_BYTES;
  return {
    owner: decodeKey(row.owner),
    id: decodeKey(row.id),
    vector: Array.from({ length }, (_, index) => floats.getFloat32(index * FLOAT_BYTES, true)),
    value: JSON.parse(row.value),
    ...(row.labels !== "{}" && { labels: JSON.parse(row.labels) }),
  };
}
