export const FORMAT = 1;

// Each shard is a hash tag. These lie evenly across a cluster's slots, and are a part of the format.
export const SHARDS = "ma qp dj wz lg pv uh iy ly ph uv yc rz qn dt ha".split(" ");

export type Kind = "record" | "log";

/** By FNV-1a of the encoded key, folded so that every bit counts. */
export function shardOf(stored: string): string {
  let hash = 0x811c9dc5;
  for (let index = 0; index < stored.length; index++) {
    hash = Math.imul(hash ^ stored.charCodeAt(index), 0x01000193);
  }
  return SHARDS[((hash >>> 16) ^ hash) & (SHARDS.length - 1)] as string;
}
