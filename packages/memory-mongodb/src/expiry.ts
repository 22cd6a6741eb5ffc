import { checkTtl } from "@keelson/contracts";
import type { Document } from "mongodb";

export interface Expiring {
  expiresAt: Date | null;
}

const NEVER = new Date(8.64e15);
const expiresAt = { $ifNull: ["$expiresAt", NEVER] };

// The server's clock decides, within the command that acts on the answer.
export const LIVE: Document = { $expr: { $gt: [expiresAt, "$$NOW"] } };
export const EXPIRED: Document = { $expr: { $lte: [expiresAt, "$$NOW"] } };

/** For a sweep. This machine's clock lets an index narrow the search, and at worst makes it late. */
export function due(): Document {
  return { expiresAt: { $lte: new Date() }, ...EXPIRED };
}

/** The pipeline field that sets an expiry. */
export function expiryIn(ttlMs: number | undefined): Document {
  const checked = checkTtl(ttlMs);
  return { expiresAt: checked === undefined ? { $literal: null } : { $add: ["$$NOW", checked] } };
}

export function expiryOf(stored: Expiring): { expiresAt?: number } {
  return stored.expiresAt ? { expiresAt: stored.expiresAt.getTime() } : {};
}
