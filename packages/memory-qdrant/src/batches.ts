import { decodeKey, KeelsonError } from "@keelson/contracts";
import type { Point } from "./points.js";

// For what a request holds besides its points.
const ENVELOPE_BYTES = 64;
// A larger request holds up the server and may outlast the time limit, so only a single point may need one.
const PREFERRED_BYTES = 4 * 1024 * 1024;

/** Groups points into requests. Throws, before any is sent, if one point is too large for a request of its own. */
export function pointBatches(points: Point[], maxRequestBytes: number): Point[][] {
  const room = maxRequestBytes - ENVELOPE_BYTES;
  const batches: Point[][] = [];
  let batch: Point[] = [];
  let bytes = 0;
  for (const point of points) {
    const size = Buffer.byteLength(JSON.stringify(point)) + 1;
    if (size > room) {
      throw new KeelsonError(
        "limit_exceeded",
        `The item ${JSON.stringify(decodeKey(point.payload.id))} needs a request of ${size + ENVELOPE_BYTES} bytes, ` +
          `and maxRequestBytes is ${maxRequestBytes}.`,
      );
    }
    if (batch.length === 0 || bytes + size > Math.min(room, PREFERRED_BYTES)) {
      batch = [];
      bytes = 0;
      batches.push(batch);
    }
    batch.push(point);
    bytes += size;
  }
  return batches;
}

export function chunks<Item>(items: readonly Item[], size: number): Item[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, index) =>
    items.slice(index * size, (index + 1) * size),
  );
}
