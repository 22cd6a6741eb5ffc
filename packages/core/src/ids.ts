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
  return `${timePrefix(lastTime)}-7${count.toString(16).padStart(3, "0")}${random.slice(18)}`;
}

/** When `id` was made, or 0 if it does not say. @internal */
export function timeOfId(id: string): number {
  const [, high, low] = /^([\da-f]{8})-([\da-f]{4})-7[\da-f]{3}-/.exec(id) ?? [];
  const time = Number.parseInt(`${high}${low}`, 16);
  // To keep their order, this process's ids can be a little ahead of its clock.
  return time <= Math.max(Date.now(), lastTime) ? time : 0;
}

/** A text that sorts turns as they were sent: the turn's id, out of its own or a message's, or else one for time `at`. */
export function sentKey(id: string, at: number): string {
  return (
    /^([\da-f]{8}-[\da-f]{4}-7[\da-f]{3}-[\da-f-]{17})(:\d+)?$/.exec(id)?.[1] ?? timePrefix(Math.max(at, 0))
  );
}

function timePrefix(time: number): string {
  const digits = time.toString(16).padStart(12, "0");
  return `${digits.slice(0, 8)}-${digits.slice(8)}`;
}

/** @internal */
export function digest(...values: unknown[]): string {
  return createHash("sha256").update(JSON.stringify(values)).digest("hex");
}
