/** Names are letters, digits and "_". Values are any string, and match exactly. */
export type VectorLabels = Readonly<Record<string, string>>;

export interface VectorItem {
  /** Unique for its owner. */
  id: string;
  vector: readonly number[];
  /** Any JSON, returned with a match. */
  value: unknown;
  labels?: VectorLabels;
}

export interface VectorMatch {
  id: string;
  /** Cosine similarity, from -1 to 1. */
  score: number;
  value: unknown;
}

/** Selects the items that have all of `labels` and one of `ids`. An absent field selects everything. */
export interface VectorFilter {
  ids?: readonly string[];
  labels?: VectorLabels;
}

/**
 * Nearest-neighbour search, always within one owner. Owners and ids are strings as Storage keys are.
 * The first write fixes a store's dimensions. A vector of another length, one that is all zeros or not
 * finite, and a bad label name each throw `invalid_input`.
 */
export interface VectorStore {
  upsert(owner: string, items: readonly VectorItem[]): Promise<void>;
  /** Best first. */
  query(
    owner: string,
    vector: readonly number[],
    options: { topK: number; labels?: VectorLabels },
  ): Promise<VectorMatch[]>;
  /** With no filter, it removes all that the owner has. */
  delete(owner: string, filter?: VectorFilter): Promise<void>;
  /** Every item of every owner, in any order. A vector may come back scaled, and in single precision. */
  scan(): AsyncIterable<VectorItem & { owner: string }>;
  close?(): Promise<void>;
}
