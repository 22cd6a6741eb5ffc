import { inspect } from "node:util";
import {
  createRedactor,
  isKeelsonError,
  KeelsonError,
  type ProviderKeys,
  SHORTEST_SECRET,
} from "@keelson/contracts";

/** `text`, with the caller's keys masked. */
export function maskKeys(text: string, keys: ProviderKeys | undefined): string {
  const secrets = Object.values(keys ?? {}).filter((key) => key.length >= SHORTEST_SECRET);
  return createRedactor(secrets, { mask: "[key]" })(text);
}

/** The error itself or, if a caller's key shows anywhere in it, a copy without the key. */
export function withoutKeys(error: unknown, keys: ProviderKeys | undefined): unknown {
  if (!keys) return error;
  const shown = inspect(error, { depth: 8, maxStringLength: null, breakLength: Infinity });
  const masked = maskKeys(shown, keys);
  if (masked === shown) return error;
  return isKeelsonError(error)
    ? new KeelsonError(error.code, maskKeys(error.message, keys))
    : new Error(masked);
}
