import { errorMessage } from "@keelson/contracts";
import type { Secrets } from "./secrets.js";

const MAX_REASON = 1000;

/** The server cannot have acted on the message, so it is safe to send again on a new connection. */
export class NotDelivered extends Error {}

/** With the causes, since all that `fetch` says itself is "fetch failed". */
export function describeFailure(error: unknown, secrets: Secrets): string {
  let text = errorMessage(error);
  let cause = error;
  for (let depth = 0; depth < 3 && cause instanceof Error && cause.cause; depth++) {
    cause = cause.cause;
    if (!text.includes(errorMessage(cause))) text += `: ${errorMessage(cause)}`;
  }
  const reason = secrets.redact(text).trim().slice(0, MAX_REASON);
  return /[.!?]$/.test(reason) ? reason : `${reason}.`;
}
