import { createHash, randomUUID } from "node:crypto";

// A clock that goes back further than this was wrong before, and ids follow it.
const CLOCK_STEP_MS = 10_000;
const LAST_COUNT = 0xfff;

let lastTime = 0;
let count = 0;

/**
 * A version 7 UUID. It starts with the time and a counter (RFC 9562, section 6.2), so a process's ids sort
 * in the order in which they were made.
 */
export function newId(): string {
  // Not the `uuid` package, whose entry point loads every version and slows the cold import.
  const random = randomUUID();
  const now = Date.now();
  const isNewTime = now > lastTime || now < lastTime - CLOCK_STEP_MS;
  if (isNewTime || ++count > LAST_COUNT) {
    lastTime = isNewTime ? now : lastTime + 1;
    // A random start in the lower half leaves room to count.
    count = Number.parseInt(random.slice(15, 18), 16) >> 1;
  }
  const time = lastTime.toString(16).padStart(12, "0");
  return `${time.slice(0, 8)}-${time.slice(8)}-7${count.toString(16).padStart(3, "0")}${random.slice(18)}`;
}

/** When `id` was made, or 0 if it does not say. @internal */
export function timeOfId(id: string): number {
  const [, high, low] = /^([\da-f]{8})-([\da-f]{4})-7[\da-f]{3}-/.exec(id) ?? [];
  const time = Number.parseInt(`${high}${low}`, 16);
  // To keep their order, this process's ids can be a little ahead of its clock.
  return time <= Math.max(Date.now(), lastTime) ? time : 0;
}

/** A logged run's id ends in this, so that a listing alone nearly tells which runs are a session's. */
export function sessionTag(sessionId: string): string {
  return createHash("sha256").update(sessionId).digest("hex").slice(0, 3);
}

export function newRunId(sessionId: string): string {
  const tag = sessionTag(sessionId);
  return newId().slice(0, -tag.length) + tag;
}

/** @internal */
export function digest(...values: unknown[]): string {
  return createHash("sha256").update(JSON.stringify(values)).digest("hex");
}
