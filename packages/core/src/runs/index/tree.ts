import {
  checkFormat,
  conflictError,
  type Expiry,
  type OwnerScope,
  paginate,
  RUN_INDEX_NODES,
  type RunStatus,
  type Storage,
  splitStorageKey,
} from "@keelson/contracts";
import { newId } from "../../ids.js";
import { readEach } from "../../read-each.js";

/** Times are in milliseconds since 1970. A row that has expired is absent. */
export interface Row {
  key: string;
  at: number;
  status?: RunStatus;
  expiresAt?: number;
}

/** A node as its parent knows it, which is enough to count its rows or pass them over without reading them. */
interface Branch {
  id: string;
  keys: [first: string, last: string];
  times: [earliest: number, latest: number];
  counts: Partial<Record<RunStatus, number>>;
  firstExpiry?: number;
  expiresAt?: number;
}

export type TreeNode = { rows: Row[] } | { branches: Branch[] };

/** The rows whose keys lie strictly between `after` and `before`, and whose times are from `since` to `until`. */
export interface Range {
  after: string;
  before: string;
  statuses?: readonly RunStatus[];
  since?: number;
  until?: number;
}

export type Changes = Map<string, Row | undefined>;

const FORMAT = 1;
const NODE_SIZE = 100;

export function startingWith(prefix: string): Range {
  return { after: prefix, before: `${prefix}\uffff` };
}

export function expiryAt(expiresAt: number | undefined): Expiry {
  return { ttlMs: expiresAt && Math.max(Math.ceil(expiresAt - Date.now()), 1) };
}

/** When the last of `items` expires. Absent means never. */
export function lastExpiry(items: readonly { expiresAt?: number }[]): number | undefined {
  const last = Math.max(0, ...items.map(({ expiresAt = Infinity }) => expiresAt));
  return last === Infinity ? undefined : last;
}

/**
 * One owner's rows, in a B-tree of records. A stored node never changes: an edit makes new ones up to the root, so the
 * one write that stores the root commits them all.
 */
export class Tree {
  root: TreeNode;
  /** Whether it has met a node that is gone, as when another process has just committed. */
  isBroken = false;
  readonly #storage: Storage;
  readonly #owner: OwnerScope;
  readonly #now = Date.now();
  readonly #nodes = new Map<string, TreeNode>();
  readonly #made = new Map<string, Branch>();
  readonly #replaced: string[] = [];

  constructor(storage: Storage, owner: OwnerScope, root: TreeNode) {
    this.#storage = storage;
    this.#owner = owner;
    this.root = root;
  }

  /** What the root holds that has not expired. */
  get top(): (Row | Branch)[] {
    return this.#itemsOf(this.root);
  }

  async get<Found extends Row>(key: string): Promise<Found | undefined> {
    for (let node = this.root; ; ) {
      if ("rows" in node) return this.#live(node.rows).find((row) => row.key === key) as Found | undefined;
      const branch = this.#live(node.branches).find(({ keys }) => keys[0] <= key && key <= keys[1]);
      if (!branch) return undefined;
      node = await this.#load(branch);
    }
  }

  /** The caller may narrow `range` between rows. */
  async *rows<Found extends Row>(
    range: Range,
    order: "ascending" | "descending",
    node = this.root,
  ): AsyncGenerator<Found> {
    const items = this.#itemsOf(node);
    for (const item of order === "ascending" ? items : items.reverse()) {
      if (!overlaps(range, item)) continue;
      if ("key" in item) yield item as Found;
      else yield* this.rows(range, order, await this.#load(item));
    }
  }

  async take<Found extends Row>(
    range: Range,
    order: "ascending" | "descending",
    limit = Infinity,
  ): Promise<Found[]> {
    const rows: Found[] = [];
    for await (const row of this.rows<Found>(range, order)) if (rows.push(row) >= limit) break;
    return rows;
  }

  /** Of the rows that have a status. It reads only the nodes that lie across an edge of `range`. */
  async count(range: Omit<Range, "until">, node = this.root): Promise<number> {
    let count = 0;
    for (const item of this.#itemsOf(node).filter((one) => overlaps(range, one))) {
      if ("key" in item) count += item.status ? 1 : 0;
      else if (this.#isWithin(range, item)) count += countOf(item, range);
      else count += await this.count(range, await this.#load(item));
    }
    return count;
  }

  /** Sets or, for `undefined`, removes the row under each key. Nothing is stored until `commit`. */
  async edit(changes: Changes): Promise<void> {
    if (changes.size === 0) return;
    let root = await this.#edited(this.root, [...changes]);
    while (this.#itemsOf(root).length > NODE_SIZE) root = { branches: this.#split(root) };
    this.root = root;
  }

  /** Stores the new nodes, has `storeRoot` make them count, and deletes what is then unused. */
  async commit(storeRoot: () => Promise<boolean>): Promise<boolean> {
    await readEach([...this.#made.values()], ({ id, expiresAt }) =>
      this.#storage.put(this.#keyOf(id), { v: FORMAT, ...this.#nodes.get(id) }, expiryAt(expiresAt)),
    );
    const isStored = await storeRoot();
    await readEach(isStored ? this.#replaced : [...this.#made.keys()], (id) =>
      this.#storage.delete(this.#keyOf(id)),
    );
    return isStored;
  }

  /** Has `commit` delete the nodes that a crash left. Those of a writer who is at work go too, as its commit will fail. */
  async findStrays(): Promise<void> {
    const prefix = RUN_INDEX_NODES.key(this.#owner);
    const strays = new Set<string>();
    for await (const { key } of paginate((page) => this.#storage.list(prefix, page)))
      strays.add(splitStorageKey(key).at(-1) ?? "");
    const spare = async (node: TreeNode): Promise<void> => {
      for (const branch of "rows" in node ? [] : this.#live(node.branches)) {
        strays.delete(branch.id);
        await spare(await this.#load(branch));
        this.#nodes.delete(branch.id);
      }
    };
    await spare(this.root);
    for (const id of strays) this.#replaced.push(id);
  }

  async #edited(node: TreeNode, changes: [string, Row | undefined][]): Promise<TreeNode> {
    const branches = "rows" in node ? [] : this.#live(node.branches);
    if (branches.length === 0) {
      const rows = new Map([
        ...("rows" in node ? node.rows : []).map((row) => [row.key, row] as const),
        ...changes,
      ]);
      const kept = this.#live([...rows.values()].filter((row) => row !== undefined));
      return { rows: kept.sort((one, other) => (one.key < other.key ? -1 : 1)) };
    }
    const shares = branches.map((): typeof changes => []);
    for (const change of changes)
      shares[
        Math.max(
          0,
          branches.findLastIndex(({ keys }) => keys[0] <= change[0]),
        )
      ]?.push(change);
    const edited: Branch[] = [];
    for (const [index, branch] of branches.entries()) {
      const share = shares[index];
      if (!share?.length) edited.push(branch);
      else {
        edited.push(...this.#split(await this.#edited(await this.#load(branch), share)));
        if (!this.#made.delete(branch.id)) this.#replaced.push(branch.id);
      }
    }
    return { branches: edited };
  }

  /** Makes as few nodes of equal size as hold what `node` does. */
  #split(node: TreeNode): Branch[] {
    const items = this.#itemsOf(node);
    const count = Math.ceil(items.length / NODE_SIZE);
    return Array.from({ length: count }, (_, index) => {
      const part = items.slice((index * items.length) / count, ((index + 1) * items.length) / count);
      const branch = branchOver(part);
      this.#nodes.set(branch.id, "rows" in node ? { rows: part as Row[] } : { branches: part as Branch[] });
      this.#made.set(branch.id, branch);
      return branch;
    });
  }

  async #load({ id }: Branch): Promise<TreeNode> {
    const known = this.#nodes.get(id);
    if (known) return known;
    const record = await this.#storage.get(this.#keyOf(id));
    this.isBroken ||= !record;
    if (!record) throw conflictError(this.#keyOf(id));
    const node = checkFormat<TreeNode & { v: number }>(record.value, FORMAT, "An index of runs");
    this.#nodes.set(id, node);
    return node;
  }

  #isWithin({ after, before, since = 0 }: Range, { keys, times, firstExpiry = Infinity }: Branch): boolean {
    return keys[0] > after && keys[1] < before && times[0] >= since && firstExpiry > this.#now;
  }

  #itemsOf(node: TreeNode): (Row | Branch)[] {
    return this.#live<Row | Branch>("rows" in node ? node.rows : node.branches);
  }

  #live<Item extends Row | Branch>(items: readonly Item[]): Item[] {
    return items.filter(({ expiresAt = Infinity }) => expiresAt > this.#now);
  }

  #keyOf(id: string): string {
    return RUN_INDEX_NODES.key(this.#owner, id);
  }
}

function summaryOf(item: Row | Branch): Omit<Branch, "id"> {
  if (!("key" in item)) return item;
  const { key, at, status, expiresAt } = item;
  return { keys: [key, key], times: [at, at], counts: status ? { [status]: 1 } : {}, firstExpiry: expiresAt };
}

function overlaps(range: Range, item: Row | Branch): boolean {
  const { after, before, statuses, since = 0, until = Infinity } = range;
  const [first, last] = "key" in item ? [item.key, item.key] : item.keys;
  if (last <= after || first >= before) return false;
  const summary = summaryOf(item);
  return summary.times[1] >= since && summary.times[0] <= until && (!statuses || countOf(summary, range) > 0);
}

function countOf({ counts }: Pick<Branch, "counts">, { statuses }: Range): number {
  const counted = statuses?.map((status) => counts[status] ?? 0) ?? Object.values(counts);
  return counted.reduce((sum, count) => sum + count, 0);
}

function branchOver(items: readonly (Row | Branch)[]): Branch {
  const parts = items.map(summaryOf);
  const counts: Branch["counts"] = {};
  for (const [status, count] of parts.flatMap((part) => Object.entries(part.counts)) as [RunStatus, number][])
    counts[status] = (counts[status] ?? 0) + count;
  const times = parts.flatMap((part) => part.times);
  const expiries = parts.flatMap(({ firstExpiry }) => firstExpiry ?? []);
  return {
    id: newId(),
    keys: [parts[0]?.keys[0] ?? "", parts.at(-1)?.keys[1] ?? ""],
    times: [Math.min(...times), Math.max(...times)],
    counts,
    firstExpiry: expiries.length > 0 ? Math.min(...expiries) : undefined,
    expiresAt: lastExpiry(items),
  };
}
