import { errorMessage } from "@keelson/contracts";

/** Passes on a failure that no caller is waiting for. It never throws, even if the listener does. */
export function report(
  listener: ((error: unknown) => unknown) | undefined,
  what: string,
  error: unknown,
): void {
  const warn = (): void => process.emitWarning(`${what}: ${errorMessage(error)}`, "KeelsonWarning");
  if (listener) new Promise((resolve) => resolve(listener(error))).catch(warn);
  else warn();
}
