import {
  checkId,
  type OwnerScope,
  ownerOfSegment,
  ownerSegment,
  type SessionRef,
  splitStorageKey,
  storageKey,
} from "@keelson/contracts";

export function sessionKey(family: string, session: SessionRef): string {
  return storageKey(family, ownerSegment(session), checkId("sessionId", session.sessionId));
}

/** The prefix of the sessions that `clear` and `entries` address with these arguments. */
export function sessionPrefix(family: string, sessionId?: string, owner?: OwnerScope): string {
  if (sessionId !== undefined) return sessionKey(family, { ...owner, sessionId });
  return owner ? storageKey(family, ownerSegment(owner)) : storageKey(family);
}

export function sessionOfKey(key: string): SessionRef {
  const [, owner = "", sessionId = ""] = splitStorageKey(key);
  return { sessionId, ...ownerOfSegment(owner) };
}
