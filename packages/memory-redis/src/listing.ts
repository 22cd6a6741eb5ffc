import { checkWholeNumber, encodedKeyRange, errorMessage, type PageOptions } from "@keelson/contracts";
import type { Connection } from "./connection.js";
import { type Kind, SHARDS } from "./layout.js";
import { LIST } from "./scripts.js";

export type Row = [stored: string, expiresAt: string, ...rest: string[]];

/** "full" reached its quota, so more may follow. "interrupted" reclaimed its share of expired entries first. */
type ShardPage = [state: "complete" | "full" | "interrupted", rows: Row[]];

/** Merges the shards' indexes into pages. It does so here because Lua compares strings by the server's locale. */
export class Listing {
  readonly #connection: Connection;
  #isCluster = false;

  constructor(connection: Connection) {
    this.#connection = connection;
  }

  async page(kind: Kind, prefix: string, page: PageOptions<string>): Promise<Row[]> {
    const { from, to } = encodedKeyRange(prefix, page.after);
    const limit = checkWholeNumber("limit", page.limit);
    // A shard's share of the page and three standard deviations, so that a second round is rare.
    const share = limit / SHARDS.length;
    for (let quota = Math.ceil(share + 3 * Math.sqrt(share)) + 1; ; ) {
      const pages = await this.#ask(kind, from, to, Math.min(quota, limit));
      if (pages.some(([state]) => state === "interrupted")) continue;
      const merged = pages.flatMap(([, rows]) => rows).sort(([a], [b]) => (a < b ? -1 : 1));
      const end = merged[limit - 1]?.[0] ?? to;
      const mayLackRows = pages.some(([state, rows]) => state === "full" && (rows.at(-1) as Row)[0] < end);
      if (!mayLackRows) return merged.slice(0, limit);
      quota *= 2;
    }
  }

  /** One script reads every shard at one moment, where the server allows it. */
  async #ask(kind: Kind, ...args: [from: string, to: string, quota: number]): Promise<ShardPage[]> {
    const ask = (shards: string[]): Promise<ShardPage[]> =>
      this.#connection.queryShards(LIST[kind], shards, ...args);
    if (!this.#isCluster) {
      try {
        return await ask(SHARDS);
      } catch (error) {
        if (!errorMessage(error).includes("CROSSSLOT")) throw error;
        this.#isCluster = true;
      }
    }
    return (await Promise.all(SHARDS.map((shard) => ask([shard])))).flat();
  }
}
