import {
  checkId,
  type OwnerScope,
  ownerSegment,
  type SessionRef,
  splitStorageKey,
  storageKey,
} from "@keelson/contracts";

export function sessionKey(family: string, { userId, sessionId }: SessionRef): string {
  return storageKey(family, ownerSegment(userId), checkId("sessionId", sessionId));
}

/** The prefix of the sessions that `clear` and `entries` address with these arguments. */
export function sessionPrefix(family: string, sessionId?: string, owner?: OwnerScope): string {
  if (sessionId !== undefined) return sessionKey(family, { sessionId, userId: owner?.userId });
  return owner ? storageKey(family, ownerSegment(owner.userId)) : storageKey(family);
}

export function sessionOfKey(key: string): SessionRef {
  const [, owner = "", sessionId = ""] = splitStorageKey(key);
  const separator = owner.indexOf(":");
  return separator < 0 ? { sessionId } : { sessionId, userId: owner.slice(separator + 1) };
}
