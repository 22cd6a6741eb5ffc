import { createHash, randomUUID } from "node:crypto";

/** A version 7 UUID. It starts with the time, so keys made from it are listed oldest first. */
export function newId(): string {
  const time = Date.now().toString(16).padStart(12, "0");
  return `${time.slice(0, 8)}-${time.slice(8)}-7${randomUUID().slice(15)}`;
}

/** When `id` was made, or 0 if it does not say. @internal */
export function timeOfId(id: string): number {
  const [, high, low] = /^([\da-f]{8})-([\da-f]{4})-7[\da-f]{3}-/.exec(id) ?? [];
  const time = Number.parseInt(`${high}${low}`, 16);
  return time <= Date.now() ? time : 0;
}

/** A logged run's id ends in this, so that a listing alone nearly tells which runs are a session's. */
export function sessionTag(sessionId: string): string {
  return createHash("sha256").update(sessionId).digest("hex").slice(0, 3);
}

export function newRunId(sessionId: string): string {
  const tag = sessionTag(sessionId);
  return newId().slice(0, -tag.length) + tag;
}
