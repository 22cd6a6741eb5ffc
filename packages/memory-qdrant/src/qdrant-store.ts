import {
  checkDimensions,
  checkWholeNumber,
  isKeelsonError,
  KeelsonError,
  storedKey,
  unitVector,
  type VectorFilter,
  type VectorItem,
  type VectorLabels,
  type VectorMatch,
  type VectorStore,
} from "@keelson/contracts";
import type { Schemas } from "@qdrant/js-client-rest";
import { chunks, pointBatches } from "./batches.js";
import { type Collection, createCollection, openCollection } from "./collection.js";
import { type QdrantOptions, resolveOptions, type Settings } from "./options.js";
import { contentOf, pointId, selection, toPoint, VECTOR } from "./points.js";
import { APPLIED, hasStatus, send, write } from "./requests.js";

const MAX_DIMENSIONS = 65_536;
// A page of a scan holds whole vectors and values.
const SCAN_PAGE = 64;

/**
 * A VectorStore in one Qdrant collection, which the first write creates.
 *
 * @example
 * const vectors = qdrant({ url: "http://localhost:6333", collection: "memories" });
 */
export function qdrant(options: QdrantOptions | string): Required<VectorStore> {
  return new QdrantStore(resolveOptions(options));
}

class QdrantStore implements VectorStore {
  readonly #settings: Settings;
  readonly #calls = new Set<Promise<unknown>>();
  #collection: Collection | undefined;
  #isClosed = false;

  constructor(settings: Settings) {
    this.#settings = settings;
  }

  async upsert(owner: string, items: readonly VectorItem[]): Promise<void> {
    const { client, collection: name, maxRequestBytes } = this.#settings;
    const storedOwner = storedKey(owner);
    const all = items.map((item) => toPoint(storedOwner, item));
    const dimensions = all[0]?.vector[VECTOR].length;
    if (dimensions === undefined) return;
    if (dimensions > MAX_DIMENSIONS) {
      const message = `A vector has ${dimensions} dimensions, and the limit in Qdrant is ${MAX_DIMENSIONS}.`;
      throw new KeelsonError("limit_exceeded", message);
    }
    // Qdrant does not promise which of two points with one id wins. Here the later one does.
    const unique = [...new Map(all.map((point) => [point.id, point])).values()];
    const check = (size: number): void => {
      for (const { vector } of all) checkDimensions(vector[VECTOR], size);
    };
    await this.#run(async (existing) => {
      // All is checked before the collection is created, since a refused write must not fix the dimensions.
      check(existing?.dimensions ?? dimensions);
      const batches = pointBatches(unique, maxRequestBytes);
      const collection = existing ?? (await createCollection(this.#settings, dimensions));
      this.#collection = collection;
      check(collection.dimensions);
      for (const points of batches.flatMap((batch) => chunks(batch, collection.pointsInUpsert))) {
        await write(this.#settings, () => client.upsert(name, { ...APPLIED, points }));
      }
    });
  }

  async query(
    owner: string,
    vector: readonly number[],
    { topK, labels }: { topK: number; labels?: VectorLabels },
  ): Promise<VectorMatch[]> {
    const { client, collection: name } = this.#settings;
    const must = selection(owner, labels);
    const query = Array.from(unitVector(vector));
    const count = checkWholeNumber("topK", topK);
    const found = await this.#run(async (collection) => {
      if (!collection) return [];
      checkDimensions(query, collection.dimensions);
      const best: Schemas["ScoredPoint"][] = [];
      while (best.length < count) {
        const limit = Math.min(count - best.length, collection.pageSize);
        // An offset would skip or repeat points whose scores tie.
        const seen = chunks(best, collection.idsInCondition).map((some) => ({
          has_id: some.map(({ id }) => id),
        }));
        const filter = { must, ...(seen.length > 0 && { must_not: seen }) };
        const { points } = await send(this.#settings, () =>
          client.query(name, { query, using: VECTOR, filter, limit, with_payload: true }),
        );
        best.push(...points);
        if (points.length < limit) break;
      }
      return best.sort((a, b) => b.score - a.score);
    });
    return found.map((point) => {
      const { id, value } = contentOf(point);
      // Rounding can carry a score just past its range.
      return { id, score: Math.max(-1, Math.min(1, point.score)), value };
    });
  }

  async delete(owner: string, { ids, labels }: VectorFilter = {}): Promise<void> {
    const { client, collection: name } = this.#settings;
    const selected = selection(owner, labels);
    const pointIds = ids?.map((id) => pointId(storedKey(owner), storedKey(id)));
    await this.#run(async (collection) => {
      if (!collection) return;
      const filters = pointIds
        ? chunks(pointIds, collection.idsInCondition).map((has_id) => [...selected, { has_id }])
        : [selected];
      for (const must of filters) {
        await write(this.#settings, () => client.delete(name, { ...APPLIED, filter: { must } }));
      }
    });
  }

  async *scan(): AsyncGenerator<VectorItem & { owner: string }> {
    const { client, collection: name } = this.#settings;
    let offset: Schemas["ScrollResult"]["next_page_offset"];
    do {
      const page = await this.#run(async (collection) => {
        if (!collection) return undefined;
        const limit = Math.min(SCAN_PAGE, collection.pageSize);
        return send(this.#settings, () =>
          client.scroll(name, { offset, limit, with_payload: true, with_vector: [VECTOR] }),
        );
      });
      for (const point of page?.points ?? []) {
        yield { ...contentOf(point), vector: (point.vector as Record<typeof VECTOR, number[]>)[VECTOR] };
      }
      offset = page?.next_page_offset;
    } while (offset !== undefined && offset !== null);
  }

  /** Lets the calls that were already made finish. The client's idle connections hold no process open. */
  async close(): Promise<void> {
    this.#isClosed = true;
    await Promise.allSettled(this.#calls);
  }

  async #run<Result>(work: (collection: Collection | undefined) => Promise<Result>): Promise<Result> {
    if (this.#isClosed) throw new KeelsonError("storage_unavailable", "The Qdrant store was closed.");
    const call = this.#withCollection(work);
    this.#calls.add(call);
    try {
      return await call;
    } finally {
      this.#calls.delete(call);
    }
  }

  async #withCollection<Result>(
    work: (collection: Collection | undefined) => Promise<Result>,
  ): Promise<Result> {
    if (this.#collection) {
      try {
        return await work(this.#collection);
      } catch (error) {
        // Someone may have deleted the collection, replaced it or changed its limits since it was opened.
        if (!hasStatus(error, 400, 404) && !isKeelsonError(error, "invalid_input")) throw error;
      }
    }
    this.#collection = undefined;
    this.#collection = await openCollection(this.#settings);
    return work(this.#collection);
  }
}
