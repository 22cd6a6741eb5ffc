import { createHash } from "node:crypto";

/** From 0 up to 1. It depends on its arguments alone, so that the order of events does not change a seed's choices. */
export function chance(seed: number, ...subject: (string | number)[]): number {
  return (
    createHash("sha256")
      .update(JSON.stringify([seed, subject]))
      .digest()
      .readUInt32BE() /
    2 ** 32
  );
}

export function pick<Item>(items: readonly Item[], share: number): Item {
  return items[Math.floor(share * items.length)] as Item;
}
