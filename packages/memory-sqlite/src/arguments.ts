import { type Expiry, encodeKey, KeelsonError } from "@keelson/contracts";

/** A key, an owner or an id as it is stored. */
export function storedKey(key: string): string {
  if (typeof key === "string" && key !== "") return encodeKey(key);
  throw new KeelsonError("invalid_input", "A storage key must be a string that is not empty.");
}

/** SQLite would take a negative limit as no limit at all. Infinity is allowed. */
export function checkCount(name: string, count: number): number {
  if (count >= 0 && Math.floor(count) === count) return Math.min(count, Number.MAX_SAFE_INTEGER);
  throw new KeelsonError("invalid_input", `${name} must be a whole number of 0 or more, and is ${count}.`);
}

export function expiryTime({ ttlMs }: Expiry): number | null {
  if (ttlMs === undefined) return null;
  if (Number.isSafeInteger(ttlMs)) return Math.min(Date.now() + ttlMs, Number.MAX_SAFE_INTEGER);
  throw new KeelsonError("invalid_input", `ttlMs must be a whole number of milliseconds, and is ${ttlMs}.`);
}
