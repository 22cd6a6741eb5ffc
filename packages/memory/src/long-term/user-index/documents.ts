import { LexicalIndex, type RankedDocument } from "../../ranking/lexical-index.js";
import { identityOf, isCurrent, type MemoryItem, type MemoryKind } from "../items/memory-item.js";

export interface TurnDocument extends RankedDocument {
  readonly thread: string;
  readonly role: "user" | "assistant";
  readonly messageId: string;
  /** How many messages of its session come before it. */
  readonly offset: number;
  readonly item?: undefined;
}

export interface ItemDocument extends RankedDocument {
  readonly item: MemoryItem;
}

export type Document = TurnDocument | ItemDocument;

// Roughly what the engine spends on a document's objects, ids and map entries, and on a memory's beyond that.
const TURN_OVERHEAD = 400;
const ITEM_OVERHEAD = 900;
const SOURCE_OVERHEAD = 200;

/** One user's turns and memories as a process holds them, and the ways to look them up. */
export class Documents {
  readonly lexical = new LexicalIndex<Document>();
  /** In the order in which they came, with a hole for each that has gone. Vector search follows it. */
  readonly arrivals: (Document | undefined)[] = [];
  readonly #indexes = new Map<string, number>();
  /** Superseded ones too. */
  readonly #items = new Map<string, MemoryItem>();
  readonly #idsByIdentity = new Map<string, string>();
  readonly #currentByKind = new Map<MemoryKind, MemoryItem[]>();
  #bytes = 0;

  get bytes(): number {
    return this.#bytes + this.lexical.bytes + 8 * this.arrivals.length;
  }

  get(key: string): Document | undefined {
    return this.arrivals[this.#indexes.get(key) ?? -1];
  }

  add(document: Document): void {
    this.#indexes.set(document.key, this.arrivals.push(document) - 1);
    this.lexical.add(document);
    this.#bytes += sizeOf(document);
  }

  remove(document: Document): void {
    this.arrivals[this.#indexes.get(document.key) ?? -1] = undefined;
    this.#indexes.delete(document.key);
    this.lexical.remove(document);
    this.#bytes -= sizeOf(document);
  }

  /** Replaces the memory with this id, or with no `item` removes it. */
  setItem(id: string, item: MemoryItem | undefined): void {
    const old = this.#items.get(id);
    const document = this.get(id);
    if (document) this.remove(document);
    if (old) {
      this.#items.delete(id);
      this.#bytes -= sizeOfItem(old);
      this.#currentByKind.delete(old.kind);
      if (this.#idsByIdentity.get(identityOf(old)) === id) this.#idsByIdentity.delete(identityOf(old));
    }
    if (!item) return;
    this.#items.set(id, item);
    this.#bytes += sizeOfItem(item);
    if (!isCurrent(item)) return;
    this.#currentByKind.delete(item.kind);
    this.#idsByIdentity.set(identityOf(item), id);
    this.add({ key: id, text: item.content, at: item.createdAt, item });
  }

  idOf(identity: string): string | undefined {
    return this.#idsByIdentity.get(identity);
  }

  items(): MemoryItem[] {
    return [...this.#items.values()];
  }

  /** Those that are not superseded, the most lately confirmed first. */
  current<Kind extends MemoryKind>(kind: Kind): readonly MemoryItem<Kind>[] {
    let items = this.#currentByKind.get(kind);
    if (!items) {
      items = this.items().filter((item) => item.kind === kind && isCurrent(item));
      items.sort((a, b) => b.updatedAt - a.updatedAt || (a.id < b.id ? -1 : 1));
      this.#currentByKind.set(kind, items);
    }
    return items as readonly MemoryItem[] as readonly MemoryItem<Kind>[];
  }
}

function sizeOf({ text, item }: Document): number {
  return item ? 0 : TURN_OVERHEAD + 2 * text.length;
}

function sizeOfItem({ content, sources }: MemoryItem): number {
  return ITEM_OVERHEAD + 4 * content.length + SOURCE_OVERHEAD * sources.length;
}
