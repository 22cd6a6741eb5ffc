import { errorMessage, ownerOf, type SessionRef } from "@keelson/contracts";

export type ErrorListener = (error: unknown, session: SessionRef) => void;

/** Passes on a failure that a provider has survived. Nobody listening is no reason to hide it. */
export function report(
  listener: ErrorListener | undefined,
  what: string,
  error: unknown,
  session: SessionRef,
): void {
  if (listener) guarded(() => listener(error, { sessionId: session.sessionId, ...ownerOf(session) }));
  else warn(what, error);
}

export function warn(what: string, error: unknown): void {
  process.emitWarning(`${what}: ${errorMessage(error)}`, "KeelsonWarning");
}

/** A faulty listener, which may be async, must not fail a run or crash the process. */
export function guarded(listener: () => unknown): void {
  new Promise((resolve) => resolve(listener())).catch((error: unknown) =>
    warn("A memory listener threw", error),
  );
}
