import {
  checkFormat,
  type GraphEdge,
  type GraphStore,
  paginate,
  type Storage,
  storageKey,
} from "@keelson/contracts";
import { GRAPH } from "../key-families.js";
import { InMemoryStorage, type InMemoryStorageOptions } from "../stores/in-memory-storage.js";
import { endsOf, nodeKey } from "./node-key.js";

const FORMAT = 1;

/** A graph on any Storage. An edge is stored under each of its ends, so a node's edges are one listing. */
export class StoredGraphStore implements GraphStore {
  readonly #storage: Storage;

  constructor({ storage }: { storage: Storage }) {
    this.#storage = storage;
  }

  async add(owner: string, { id, from, relation, to }: GraphEdge): Promise<void> {
    const edge = { id, from, relation, to };
    for (const end of endsOf(edge))
      await this.#storage.put(storageKey(GRAPH.name, owner, end, id), { v: FORMAT, edge });
  }

  async edgesOf(owner: string, node: string, limit: number): Promise<GraphEdge[]> {
    const records = await this.#storage.list(storageKey(GRAPH.name, owner, nodeKey(node)), { limit });
    return records.map(
      ({ value }) => checkFormat<{ v: number; edge: GraphEdge }>(value, FORMAT, "A stored edge").edge,
    );
  }

  async delete(owner: string, edge?: GraphEdge): Promise<void> {
    if (edge) {
      for (const end of endsOf(edge)) await this.#storage.delete(storageKey(GRAPH.name, owner, end, edge.id));
      return;
    }
    for await (const { key } of paginate((page) => this.#storage.list(storageKey(GRAPH.name, owner), page))) {
      await this.#storage.delete(key);
    }
  }
}

/** A graph that lives and dies with its process. */
export class InMemoryGraphStore extends StoredGraphStore {
  constructor(options?: InMemoryStorageOptions) {
    super({ storage: new InMemoryStorage(options) });
  }
}
