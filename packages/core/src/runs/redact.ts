import { inspect } from "node:util";
import { isKeelsonError, KeelsonError, type ProviderKeys } from "@keelson/contracts";

// Anything shorter is a placeholder for a keyless server, and removing it would garble the message.
const SHORTEST_SECRET = 6;

/** The error itself or, if a caller's key shows anywhere in it, a copy without the key. */
export function withoutKeys(error: unknown, keys: ProviderKeys | undefined): unknown {
  const secrets = Object.values(keys ?? {}).filter((key) => key.length >= SHORTEST_SECRET);
  if (secrets.length === 0) return error;
  const shown = inspect(error, { depth: 8, maxStringLength: null, breakLength: Infinity });
  if (!secrets.some((secret) => shown.includes(secret))) return error;

  const redact = (text: string): string =>
    secrets.reduce((rest, secret) => rest.replaceAll(secret, "[key]"), text);
  return isKeelsonError(error)
    ? new KeelsonError(error.code, redact(error.message))
    : new Error(redact(shown));
}
