import { createHash } from "node:crypto";
import {
  type CallOptions,
  type Embedder,
  ownerSegment,
  type Storage,
  type UserRef,
  type VectorItem,
  type VectorLabels,
  type VectorStore,
} from "@keelson/contracts";
import { embedTexts } from "../../vector/embed-texts.js";
import type { Background } from "../background.js";
import { ChangeFeed } from "../user-index/change-feed.js";
import type { Document } from "../user-index/documents.js";
import { IndexCache } from "../user-index/index-cache.js";
import type { UserIndex } from "../user-index/user-index.js";

export type Call = Pick<CallOptions, "signal" | "keys">;

export interface Hit {
  doc: Document;
  score: number;
}

export interface VectorQuery {
  text: string;
  topK: number;
  /** Filled in by the sources, so that those which share an embedder pay for the query once. */
  vectors: Map<Embedder, Promise<number[][]>>;
}

export interface VectorSourceOptions {
  storage: Storage;
  store: VectorStore;
  embedder: Embedder;
  /** Keeps apart the sources that share a store. */
  name: string;
  accepts(doc: Document): boolean;
  background: Background;
}

const CANDIDATES = 100;
const BATCH = 128;
// For this few, asking about each is cheaper than listing all.
const FEW = 16;

/**
 * Search by meaning over some of a user's documents. The vectors are derived, and hold no text. Each
 * search first embeds what is new: a batch at once, and a larger backlog in the background.
 */
export class VectorSource {
  readonly #options: VectorSourceOptions;
  readonly #space: string;
  /** How many of each index's arrivals are embedded, or are being. */
  readonly #progress = new WeakMap<UserIndex, number>();

  constructor(options: VectorSourceOptions) {
    this.#options = options;
    this.#space = `${options.name} ${options.embedder.provider}/${options.embedder.modelId}`;
  }

  async search(index: UserIndex, { text, topK, vectors }: VectorQuery, call: Call): Promise<Hit[]> {
    const { embedder } = this.#options;
    const embedding = vectors.get(embedder) ?? this.#embed(index, [text], "query", call);
    vectors.set(embedder, embedding);
    const [vector = []] = await embedding;
    await this.#catchUp(index, vector, call);
    const matches = await this.#options.store.query(ownerSegment(index.user), vector, {
      topK: Math.max(topK, CANDIDATES),
      labels: { space: this.#space },
    });
    return matches.flatMap(({ id, score }) => {
      const doc = this.#documentOf(index, id);
      return doc ? [{ doc, score }] : [];
    });
  }

  /** With no labels, it removes all that the user has in the store, whoever put it there. */
  remove(user: UserRef, labels?: { memory: string } | { session: string }): Promise<void> {
    return this.#options.store.delete(ownerSegment(user), labels && { labels });
  }

  async #catchUp(index: UserIndex, probe: number[], { keys, signal }: Call): Promise<void> {
    const { arrivals } = index.documents;
    const start = this.#progress.get(index) ?? 0;
    const fresh = arrivals
      .slice(start)
      .filter((doc): doc is Document => doc !== undefined && this.#options.accepts(doc));
    this.#progress.set(index, arrivals.length);
    const rewind = (error: unknown): never => {
      this.#progress.set(index, Math.min(start, this.#progress.get(index) ?? 0));
      throw error;
    };
    if (fresh.length === 0) return;

    const few = start > 0 && fresh.length <= FEW;
    const stored = await (few ? this.#storedOf(index, fresh, probe) : this.#allStored(index, probe)).catch(
      rewind,
    );
    const missing = fresh.filter((doc) => !stored.has(this.#idOf(doc)));
    if (missing.length <= BATCH) return this.#store(index, missing, { keys, signal }).catch(rewind);
    const about = { task: "embedding", ...index.user } as const;
    this.#options.background.start(about, () =>
      this.#store(index, missing.reverse(), { keys }).catch(rewind),
    );
  }

  /** Another process may have embedded them already. */
  async #storedOf(index: UserIndex, docs: Document[], probe: number[]): Promise<Set<string>> {
    const found = await Promise.all(
      docs.map((doc) => this.#ids(index, probe, 1, { vector: this.#idOf(doc) })),
    );
    return new Set(found.flat());
  }

  async #allStored(index: UserIndex, probe: number[]): Promise<Set<string>> {
    const ids = await this.#ids(index, probe, 2 * index.documents.arrivals.length + CANDIDATES, {});
    const orphans = ids.filter((id) => !this.#documentOf(index, id));
    // They are those of expired sessions and superseded memories, unless someone has just written.
    const newest =
      orphans.length > 0 ? await new ChangeFeed(this.#options.storage, index.user).newest() : undefined;
    if (newest?.epoch === index.mark.epoch && newest.position === index.mark.position) {
      const stale = orphans.filter((id) => !this.#documentOf(index, id));
      await this.#options.store.delete(ownerSegment(index.user), { ids: stale });
    }
    return new Set(ids);
  }

  async #ids({ user }: UserIndex, probe: number[], topK: number, labels: VectorLabels): Promise<string[]> {
    const options = { topK, labels: { space: this.#space, ...labels } };
    return (await this.#options.store.query(ownerSegment(user), probe, options)).map(({ id }) => id);
  }

  async #store(index: UserIndex, docs: Document[], call: Call): Promise<void> {
    const { store, storage } = this.#options;
    const owner = ownerSegment(index.user);
    for (let start = 0; start < docs.length; start += BATCH) {
      const batch = docs.slice(start, start + BATCH).filter((doc) => index.documents.get(doc.key) === doc);
      if (batch.length === 0) continue;
      const texts = batch.map(({ speaker, text }) => (speaker ? `${speaker}: ${text}` : text));
      const vectors = await this.#embed(index, texts, "document", call);
      const items = batch.map((doc, at) => this.#toItem(doc, vectors[at] ?? []));
      await store.upsert(owner, items);
      // The user, a session or a memory may have been removed meanwhile.
      const current = await IndexCache.of(storage).get(index.user);
      const gone = items.map(({ id }) => id).filter((id) => !current || !this.#documentOf(current, id));
      if (gone.length > 0) await store.delete(owner, { ids: gone });
      if (current?.mark.epoch !== index.mark.epoch) return;
    }
  }

  #toItem(doc: Document, vector: number[]): VectorItem {
    const id = this.#idOf(doc);
    const origin: VectorLabels = doc.item ? { memory: doc.key } : { session: doc.thread };
    return { id, vector, value: { v: 1 }, labels: { space: this.#space, vector: id, ...origin } };
  }

  /** It ends in a hash of the text and the embedder, so that a vector never stands for text that has changed. */
  #idOf({ key, text }: Document): string {
    return `${key}#${createHash("sha256").update(`${this.#space}\n${text}`).digest("base64url").slice(0, 12)}`;
  }

  #documentOf({ documents }: UserIndex, id: string): Document | undefined {
    const doc = documents.get(id.slice(0, id.lastIndexOf("#")));
    return doc && this.#idOf(doc) === id ? doc : undefined;
  }

  async #embed(
    { user }: UserIndex,
    texts: string[],
    purpose: "query" | "document",
    call: Call,
  ): Promise<number[][]> {
    const { vectors, usage } = await embedTexts(this.#options.embedder, texts, { ...call, purpose });
    this.#options.background.spent(usage, { task: "embedding", ...user });
    return vectors;
  }
}
