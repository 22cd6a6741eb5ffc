import { errorMessage, KeelsonError } from "./errors.js";

// Encoded, this many code units still fit in a PostgreSQL index entry.
const MAX_KEY_LENGTH = 512;
// A thousand years from now is still a date to every database.
const MAX_TTL_MS = 1000 * 365 * 24 * 3_600_000;

/**
 * Any key as printable ASCII, keeping order and prefixes, so that a backend needs only a byte-wise
 * comparison. Databases disagree on NUL, lone surrogates and the order of everything past ASCII.
 */
export function encodeKey(key: string): string {
  if (key.length > MAX_KEY_LENGTH) {
    const message = `A storage key has ${key.length} characters, and the limit is ${MAX_KEY_LENGTH}.`;
    throw new KeelsonError("limit_exceeded", message);
  }
  // The two escapes are the lowest and the highest printable character, which is what keeps the order.
  return key.replace(/[^!-}]/g, (unit) => {
    const code = unit.charCodeAt(0);
    return code <= 0x20 ? ` ${code.toString(16).padStart(2, "0")}` : `~${code.toString(16).padStart(4, "0")}`;
  });
}

/** A key, an owner or an id as it is stored. Unlike a prefix, it cannot be empty. */
export function storedKey(key: string): string {
  if (typeof key === "string" && key !== "") return encodeKey(key);
  throw new KeelsonError("invalid_input", "A storage key must be a string that is not empty.");
}

export function decodeKey(encoded: string): string {
  return encoded.replace(/ ..|~..../g, (escaped) =>
    String.fromCharCode(Number.parseInt(escaped.slice(1), 16)),
  );
}

/** The encoded keys of one page of a listing: those with `from <= key < to`. */
export function encodedKeyRange(prefix: string, after?: string): { from: string; to: string } {
  const start = encodeKey(prefix);
  // No encoded key lies between `k` and `k` followed by a space.
  const from = after !== undefined && after >= prefix ? `${encodeKey(after)} ` : start;
  return { from, to: `${start}\x7f` };
}

/** A value as JSON text, which holds no NUL and no lone surrogate, and so suits any text column. */
export function encodeValue(value: unknown): string {
  try {
    const json: string | undefined = JSON.stringify(value);
    if (json === undefined) throw new TypeError(`it is ${typeof value}`);
    return json;
  } catch (cause) {
    throw new KeelsonError("invalid_input", `A value to store is not JSON: ${errorMessage(cause)}`, {
      cause,
    });
  }
}

/** The values of one `append`, as JSON text. */
export function encodeValues(values: readonly unknown[]): string[] {
  if (values.length === 0) throw new KeelsonError("invalid_input", "An append needs at least one value.");
  return values.map(encodeValue);
}

/**
 * A limit, a count or a position, with Infinity as the largest safe integer. Many databases would take
 * a negative limit as no limit at all.
 */
export function checkWholeNumber(name: string, value: number): number {
  if (value >= 0 && Math.floor(value) === value) return Math.min(Math.abs(value), Number.MAX_SAFE_INTEGER);
  throw new KeelsonError("invalid_input", `${name} must be a whole number of 0 or more, and is ${value}.`);
}

/** `ttlMs` within what any database can add to its clock. 0 means that the time has already passed. */
export function checkTtl(ttlMs: number | undefined): number | undefined {
  if (ttlMs === undefined) return undefined;
  if (Number.isSafeInteger(ttlMs)) return Math.min(Math.max(ttlMs, 0), MAX_TTL_MS);
  throw new KeelsonError("invalid_input", `ttlMs must be a whole number of milliseconds, and is ${ttlMs}.`);
}

/** The error for a `put` or an `append` whose condition failed. */
export function conflictError(key: string): KeelsonError {
  return new KeelsonError("conflict", `Someone else changed ${JSON.stringify(key)} first.`);
}
