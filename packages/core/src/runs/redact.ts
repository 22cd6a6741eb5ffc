import { inspect } from "node:util";
import {
  createRedactor,
  isKeelsonError,
  KeelsonError,
  type ProviderKeys,
  SHORTEST_SECRET,
} from "@keelson/contracts";

/** The error itself or, if a caller's key shows anywhere in it, a copy without the key. */
export function withoutKeys(error: unknown, keys: ProviderKeys | undefined): unknown {
  const secrets = Object.values(keys ?? {}).filter((key) => key.length >= SHORTEST_SECRET);
  if (secrets.length === 0) return error;
  const shown = inspect(error, { depth: 8, maxStringLength: null, breakLength: Infinity });
  const redact = createRedactor(secrets, { mask: "[key]" });
  if (redact(shown) === shown) return error;
  return isKeelsonError(error)
    ? new KeelsonError(error.code, redact(error.message))
    : new Error(redact(shown));
}
