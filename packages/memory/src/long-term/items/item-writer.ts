import { createHash } from "node:crypto";
import {
  type GraphEdge,
  type GraphStore,
  KeelsonError,
  ownerSegment,
  type Storage,
  type UserRef,
} from "@keelson/contracts";
import { StoredGraphStore } from "../../graph/stored-graph-store.js";
import { mutexOf } from "../../locks/keyed-mutex.js";
import type { VectorSource } from "../recall/vector-source.js";
import { ChangeFeed } from "../user-index/change-feed.js";
import type { Documents } from "../user-index/documents.js";
import type { IndexCache } from "../user-index/index-cache.js";
import { applyCorrection, confirm, create, enrich, isSameMemory, sameProfileField } from "./item-changes.js";
import { ItemRecords } from "./item-records.js";
import {
  type CheckedDetails,
  identityOf,
  isCurrent,
  type MemoryItem,
  type MemorySource,
} from "./memory-item.js";

export interface Draft {
  details: CheckedDetails;
  sources: MemorySource[];
  /** The ids of the memories that this one makes untrue. */
  replaces: readonly string[];
}

export interface Stores {
  storage: Storage;
  indexes: IndexCache;
  graph: GraphStore | undefined;
  vectorSources: readonly VectorSource[];
}

/** Changes one user's memories, and keeps the graph, the vectors and every process's index in step. */
export class ItemWriter {
  readonly #stores: Stores;
  readonly #user: UserRef;
  readonly #records: ItemRecords;
  readonly #feed: ChangeFeed;
  /** By id, each memory that the change in progress has written or tried to. */
  readonly #touched = new Map<string, MemoryItem>();

  constructor(stores: Stores, user: UserRef) {
    this.#stores = stores;
    this.#user = user;
    this.#records = new ItemRecords(stores.storage, user);
    this.#feed = new ChangeFeed(stores.storage, user);
  }

  /**
   * Stores `drafts`, merging each with its duplicate, and adds sources to the memories that were `confirmed`.
   * `at` is when they were said.
   * It resolves to nothing, and leaves nothing, if the user has been forgotten since `epoch`.
   */
  async save(
    drafts: readonly Draft[],
    {
      epoch,
      confirmed = [],
      at = Date.now(),
    }: { epoch?: string; at?: number; confirmed?: readonly { id: string; sources: MemorySource[] }[] } = {},
  ): Promise<MemoryItem[] | undefined> {
    return this.#change(epoch ?? (await this.#feed.open()).epoch, async (documents) => {
      for (const { id, sources } of confirmed) {
        await this.#update(id, (item) => (isCurrent(item) ? confirm(item, sources, at) : undefined));
      }
      const saved: MemoryItem[] = [];
      for (const draft of drafts) {
        const item = await this.#add(draft, documents, at);
        const outdated = [
          ...draft.replaces,
          ...sameProfileField(item, () => [...documents.current("profile"), ...saved]),
        ];
        for (const id of new Set(outdated)) if (id !== item.id) await this.#settle(id, item);
        saved.push(item);
      }
      return saved;
    });
  }

  async correct(id: string, changes: Readonly<Record<string, unknown>>): Promise<MemoryItem> {
    const old = await this.#records.get(id);
    const corrected =
      old &&
      (await this.#change((await this.#feed.open()).epoch, async () => {
        const item = await this.#update(id, (current) => current && applyCorrection(current, changes));
        await this.#dropDerived(old);
        if (isCurrent(item)) await this.#addEdge(item);
        return item;
      }));
    if (!corrected) throw new KeelsonError("not_found", "There is no memory with this id.");
    return corrected;
  }

  /** Resolves to whether it was there. */
  async remove(id: string): Promise<boolean> {
    const item = await this.#records.get(id);
    if (item) await this.#erase(item);
    // Also when it was gone already, in case the attempt that removed it got no further.
    await this.#feed.announce({ items: [id.slice(0, 64)] });
    return item !== undefined;
  }

  #change<Result>(
    epoch: string,
    work: (documents: Documents) => Promise<Result>,
  ): Promise<Result | undefined> {
    return mutexOf(this.#stores.indexes).run(ownerSegment(this.#user), async () => {
      const index = await this.#stores.indexes.get(this.#user);
      if (index?.mark.epoch !== epoch) return undefined;
      this.#touched.clear();
      const result = await work(index.documents).catch(async (error: unknown) => {
        await this.#announce(epoch).catch(() => {});
        throw error;
      });
      return (await this.#announce(epoch)) && (await this.#settleProfile(epoch)) ? result : undefined;
    });
  }

  /** Another process may have set the same field at the same moment. Whichever announced last now sees both. */
  async #settleProfile(epoch: string): Promise<boolean> {
    const written = [...this.#touched.values()].filter((item) => item.kind === "profile" && isCurrent(item));
    const index = written.length > 0 ? await this.#stores.indexes.get(this.#user) : undefined;
    const profile = index?.documents.current("profile") ?? [];
    const rivalries = written
      .map((item) => sameProfileField(item, () => profile))
      .filter((ids) => ids.length > 1);
    for (const [newest, ...older] of rivalries) {
      const winner = profile.find(({ id }) => id === newest);
      for (const id of older) if (winner) await this.#supersede(id, winner);
    }
    return rivalries.length === 0 || this.#announce(epoch);
  }

  async #announce(epoch: string): Promise<boolean> {
    if (await this.#feed.announce({ items: [...this.#touched.keys()] }, epoch)) return true;
    for (const item of this.#touched.values()) await this.#erase(item);
    // An index that was loaded since the user was forgotten may have seen them.
    await this.#feed.announce({ items: [...this.#touched.keys()] });
    return false;
  }

  /** The id comes from the identity, so that two processes which learn the same thing write one record. */
  async #add({ details, sources }: Draft, documents: Documents, at: number): Promise<MemoryItem> {
    const identity = identityOf(details);
    const known = documents.idOf(identity);
    for (let attempt = known ? -1 : 0; ; attempt++) {
      const id =
        attempt < 0 && known
          ? known
          : createHash("sha256").update(`${attempt} ${identity}`).digest("hex").slice(0, 20);
      const item = await this.#update(id, (current) => {
        if (!current) return create(id, details, sources, at);
        return isCurrent(current) && isSameMemory(current, details)
          ? confirm(enrich(current, details), sources, at)
          : undefined;
      });
      if (!item) continue;
      await this.#addEdge(item);
      return item;
    }
  }

  /** Of the two, the one that was said last stays, in whatever order they were learnt. */
  async #settle(id: string, item: MemoryItem): Promise<void> {
    const other = await this.#records.get(id);
    await (isCurrent(other) && other.updatedAt > item.updatedAt
      ? this.#supersede(item.id, other)
      : this.#supersede(id, item));
  }

  async #supersede(id: string, successor: MemoryItem): Promise<void> {
    const marks = { supersededAt: successor.updatedAt, supersededBy: successor.id };
    const item = await this.#update(id, (current) =>
      isCurrent(current) ? { ...current, ...marks } : undefined,
    );
    if (item) await this.#dropDerived(item);
  }

  #update(
    id: string,
    change: (current: MemoryItem | undefined) => MemoryItem | undefined,
  ): Promise<MemoryItem | undefined> {
    return this.#records.update(id, (current) => {
      const item = change(current);
      if (item) this.#touched.set(id, item);
      return item;
    });
  }

  async #erase(item: MemoryItem): Promise<void> {
    // The record goes last: while it remains, an attempt that failed can be made again.
    await this.#dropDerived(item);
    await this.#records.delete(item.id);
  }

  async #addEdge(item: MemoryItem): Promise<void> {
    if (item.kind === "relation") await this.#stores.graph?.add(ownerSegment(this.#user), edgeOf(item));
  }

  async #dropDerived(item: MemoryItem): Promise<void> {
    const { graph, storage } = this.#stores;
    if (item.kind === "relation") {
      // Another agent may keep its graph in the storage, though this one does not.
      for (const store of [graph, new StoredGraphStore({ storage })])
        await store?.delete(ownerSegment(this.#user), edgeOf(item));
    }
    for (const source of this.#stores.vectorSources) await source.remove(this.#user, { memory: item.id });
  }
}

export function edgeOf({ id, from, relation, to }: MemoryItem<"relation">): GraphEdge {
  return { id, from, relation, to };
}
