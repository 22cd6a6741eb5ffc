import { KeelsonError } from "./errors.js";

const MAX_ID_LENGTH = 200;
// What a key of 512 characters has room for, beside a user's id and a session's.
const MAX_ORG_ID_LENGTH = 64;

/** Whose data is meant. With no `userId`, that of callers who have no identity. */
export interface OwnerScope {
  userId?: string;
  /** The same `userId` in two organisations, or in one and in none, is two owners. */
  orgId?: string;
}

/** An owner who has an identity. */
export interface UserRef extends OwnerScope {
  userId: string;
}

/** The owner alone, out of a caller, a session or a call's options. */
export function ownerOf<Owner extends OwnerScope>({ userId, orgId }: Owner): Pick<Owner, keyof OwnerScope> {
  return orgId === undefined ? { userId } : { userId, orgId };
}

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

/** The key segment for an owner. No ids can give the segment of another. */
export function ownerSegment(owner: OwnerScope | string | undefined): string {
  const { userId, orgId } = typeof owner === "object" && owner !== null ? owner : { userId: owner };
  const user = userId === undefined ? "anonymous" : `user:${checkId("userId", userId)}`;
  // The length says where the id ends, whatever it holds.
  return orgId === undefined ? user : `org${checkOrgId(orgId).length}:${orgId}:${user}`;
}

/** The owner that `ownerSegment` gave `segment` for. */
export function ownerOfSegment(segment: string): OwnerScope {
  const [head = "", length] = /^org(\d+):/.exec(segment) ?? [];
  const end = head.length + Number(length ?? -1);
  const user = segment.slice(end + 1);
  return {
    ...(user.startsWith("user:") && { userId: user.slice("user:".length) }),
    ...(head && { orgId: segment.slice(head.length, end) }),
  };
}

/** Returns `id` if it is fit to be part of a key. `name` says which id it is in the error. @internal */
export function checkId(name: string, id: unknown): string {
  return checkLength(name, id, MAX_ID_LENGTH);
}

/** @internal */
export function checkOrgId(id: unknown): string {
  return checkLength("orgId", id, MAX_ORG_ID_LENGTH);
}

function checkLength(name: string, id: unknown, max: number): string {
  if (typeof id === "string" && id.length > 0 && storageKey(id.slice(0, 2 * max)).length <= max + 1)
    return id;
  throw new KeelsonError(
    "invalid_input",
    `${name} must be a string of 1 to ${max} characters, with "/" and "%" as three each.`,
  );
}

/**
 * Returns a stored value whose format version, its `v`, is at most `newest`. `subject` names it in errors.
 * @internal
 */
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
