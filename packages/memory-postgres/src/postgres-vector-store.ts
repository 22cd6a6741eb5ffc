import { createHash } from "node:crypto";
import {
  checkDimensions,
  checkLabels,
  checkWholeNumber,
  decodeKey,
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
import { Database, toAscii } from "./database.js";
import { pgvectorSchema, readMeta, VECTOR_FORMAT } from "./migrations.js";
import { checkOptions, type PostgresOptions } from "./options.js";

type VectorRow = Record<"owner" | "id_hash" | "id" | "labels" | "embedding" | "value", string>;

/** Known once a store has had its first write, and fixed from then on. */
interface Shape {
  dimensions: number;
  /** The quoted schema of the extension. */
  pgvector: string;
}

const DIMENSIONS = "vector_dimensions";
const MAX_DIMENSIONS = 16_000;
const SCAN_PAGE = 256;

/** Exact search over one owner's vectors, with pgvector. It may share a schema with PostgresStorage. */
export class PostgresVectorStore implements VectorStore {
  readonly #database: Database;
  readonly #table: string;
  #shape: Shape | undefined;

  constructor(options: string | Omit<PostgresOptions, "sweepIntervalMs">) {
    this.#database = new Database(checkOptions(options), VECTOR_FORMAT);
    this.#table = `${this.#database.schema}.keelson_vectors`;
  }

  async upsert(owner: string, items: readonly VectorItem[]): Promise<void> {
    const storedOwner = storedKey(owner);
    const dimensions = items[0]?.vector.length;
    if (dimensions === undefined) return;
    const byHash = new Map(items.map((item) => toRow(item, dimensions)).map((row) => [row.id_hash, row]));
    const rows = [...byHash.values()];
    const shape = this.#shape ?? ((await this.#loadShape(dimensions)) as Shape);
    checkDimensions({ length: dimensions }, shape.dimensions);
    // In one order, so that two batches cannot deadlock.
    const sql = `
      INSERT INTO ${this.#table} (owner, id_hash, id, labels, embedding, value)
      SELECT $1, id_hash, id, labels::jsonb, embedding::${shape.pgvector}.vector, value
      FROM unnest($2::text[], $3::text[], $4::text[], $5::text[], $6::text[]) AS item (id_hash, id, labels, embedding, value)
      ORDER BY id_hash
      ON CONFLICT (owner, id_hash)
      DO UPDATE SET labels = excluded.labels, embedding = excluded.embedding, value = excluded.value`;
    const columns = (["id_hash", "id", "labels", "embedding"] as const).map((name) =>
      rows.map((row) => row[name]),
    );
    await this.#database.run((query, fit) =>
      query(
        sql,
        storedOwner,
        ...columns,
        rows.map((row) => fit(row.value)),
      ),
    );
  }

  async query(
    owner: string,
    vector: readonly number[],
    { topK, labels }: { topK: number; labels?: VectorLabels },
  ): Promise<VectorMatch[]> {
    const unit = unitVector(vector);
    const args = [storedKey(owner), encodeLabels(labels), encodeVector(unit), checkWholeNumber("topK", topK)];
    const shape = this.#shape ?? (await this.#loadShape());
    if (!shape) return [];
    checkDimensions(unit, shape.dimensions);
    // `<#>` is the negative dot product, which at length 1 is the negative cosine.
    const rows = await this.#database.query<VectorRow & { distance: string }>(
      `SELECT id, value, distance::text FROM (
         SELECT id, value, embedding OPERATOR(${shape.pgvector}.<#>) $3 AS distance FROM ${this.#table}
         WHERE owner = $1 AND labels @> $2 ORDER BY distance LIMIT $4
       ) best ORDER BY best.distance`,
      ...args,
    );
    return rows.map(({ id, value, distance }) => ({
      id: decodeKey(id),
      score: Math.max(-1, Math.min(1, 0 - Number(distance))),
      value: JSON.parse(value),
    }));
  }

  async delete(owner: string, { ids, labels }: VectorFilter = {}): Promise<void> {
    await this.#database.query(
      `DELETE FROM ${this.#table} WHERE owner = $1 AND labels @> $2 AND ($3::text[] IS NULL OR id_hash = ANY ($3))`,
      storedKey(owner),
      encodeLabels(labels),
      ids?.map((id) => hashOf(storedKey(id))),
    );
  }

  async *scan(): AsyncGenerator<VectorItem & { owner: string }> {
    const sql = `SELECT owner, id_hash, id, labels::text, embedding::text, value FROM ${this.#table}
      WHERE (owner, id_hash) > ($1, $2) ORDER BY owner, id_hash LIMIT ${SCAN_PAGE}`;
    for (let cursor = ["", ""]; ; ) {
      const rows = await this.#database.query<VectorRow>(sql, ...cursor);
      yield* rows.map(toItem);
      const last = rows[SCAN_PAGE - 1];
      if (!last) return;
      cursor = [last.owner, last.id_hash];
    }
  }

  close(): Promise<void> {
    return this.#database.close();
  }

  /** With `proposed`, it fixes the dimensions unless another write has. */
  #loadShape(proposed?: number): Promise<Shape | undefined> {
    const { schema } = this.#database;
    return this.#database.run(async (query) => {
      if (proposed !== undefined) {
        await query(
          `INSERT INTO ${schema}.keelson_meta VALUES ($1, $2) ON CONFLICT DO NOTHING`,
          DIMENSIONS,
          proposed,
        );
      }
      const dimensions = await readMeta(query, schema, DIMENSIONS);
      if (dimensions !== undefined) this.#shape = { dimensions, pgvector: await pgvectorSchema(query) };
      return this.#shape;
    });
  }
}

function hashOf(storedId: string): string {
  return createHash("sha256").update(storedId).digest("base64url");
}

/** Each value is itself JSON text in ASCII, since jsonb refuses a NUL and a lone surrogate. */
function encodeLabels(labels: VectorLabels = {}): string {
  checkLabels(labels);
  const pairs = Object.entries(labels).map(([name, value]) => [name, toAscii(JSON.stringify(value))]);
  return JSON.stringify(Object.fromEntries(pairs));
}

/** Nine digits are enough to give back any 32-bit float. */
function encodeVector(unit: Float32Array): string {
  return `[${Array.from(unit, (component) => component.toPrecision(9))}]`;
}

function toRow({ id, vector, value, labels }: VectorItem, dimensions: number): Omit<VectorRow, "owner"> {
  if (vector.length > MAX_DIMENSIONS) {
    const message = `A vector has ${vector.length} dimensions, and pgvector's limit is ${MAX_DIMENSIONS}.`;
    throw new KeelsonError("limit_exceeded", message);
  }
  checkDimensions(vector, dimensions);
  const stored = storedKey(id);
  return {
    id: stored,
    id_hash: hashOf(stored),
    labels: encodeLabels(labels),
    embedding: encodeVector(unitVector(vector)),
    value: encodeValue(value),
  };
}

function toItem(row: VectorRow): VectorItem & { owner: string } {
  const labels = Object.entries<string>(JSON.parse(row.labels)).map(([name, json]) => [
    name,
    JSON.parse(json),
  ]);
  return {
    owner: decodeKey(row.owner),
    id: decodeKey(row.id),
    vector: JSON.parse(row.embedding),
    value: JSON.parse(row.value),
    ...(labels.length > 0 && { labels: Object.fromEntries(labels) }),
  };
}
