import { KeelsonError } from "./errors.js";

const MAX_ID_LENGTH = 200;

/**
 * Joins segments so that no two lists give one key. The result ends in "/", so it is also the prefix
 * of exactly the keys below it: that of session `abc` does not match `abc123`.
 */
export function storageKey(...segments: readonly string[]): string {
  let key = "";
  for (const segment of segments) key += `${segment.replace(/[%/]/g, encodeURIComponent)}/`;
  return key;
}

export function splitStorageKey(key: string): string[] {
  const segments = key.split("/").slice(0, -1);
  return segments.map((segment) => segment.replace(/%25|%2F/g, decodeURIComponent));
}

/** The key segment for a user. No user id can give the segment of callers who have none. */
export function ownerSegment(userId: string | undefined): string {
  return userId === undefined ? "anonymous" : `user:${checkId("userId", userId)}`;
}

/** Returns `id` if it is fit to be part of a key. `name` says which id it is in the error. */
export function checkId(name: string, id: unknown): string {
  if (
    typeof id === "string" &&
    id.length > 0 &&
    storageKey(id.slice(0, 2 * MAX_ID_LENGTH)).length <= MAX_ID_LENGTH + 1
  )
    return id;
  throw new KeelsonError(
    "invalid_input",
    `${name} must be a string of 1 to ${MAX_ID_LENGTH} characters, with "/" and "%" as three each.`,
  );
}

/** Returns a stored value whose format version, its `v`, is at most `newest`. `subject` names it in errors. */
export function checkFormat<Stored extends { v: number }>(
  value: unknown,
  newest: number,
  subject: string,
): Stored {
  const version = (value as { v?: unknown } | null | undefined)?.v;
  if (typeof version !== "number") {
    throw new KeelsonError(
      "unsupported_format",
      `${subject} has no format version, so Keelson did not write it.`,
    );
  }
  if (version <= newest) return value as Stored;
  throw new KeelsonError(
    "unsupported_format",
    `${subject} is in format ${version}, and this release reads up to format ${newest}. Upgrade Keelson to open it.`,
  );
}
