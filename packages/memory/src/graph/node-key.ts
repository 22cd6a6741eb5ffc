import { createHash } from "node:crypto";
import type { GraphEdge } from "@keelson/contracts";

/** Hashed, so that a name of any length fits in a storage key. */
export function nodeKey(name: string): string {
  return createHash("sha256")
    .update(name.normalize("NFKC").trim().toLowerCase())
    .digest("base64url")
    .slice(0, 22);
}

export function endsOf({ from, to }: GraphEdge): Set<string> {
  return new Set([nodeKey(from), nodeKey(to)]);
}
