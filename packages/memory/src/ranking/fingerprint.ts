import { fnv1a } from "../fnv1a.js";

/** A hash, cut to 30 bits so that it takes no room of its own. */
export function fingerprintOf(text: string, seed = 0): number {
  return fnv1a(text, seed) >>> 2;
}
