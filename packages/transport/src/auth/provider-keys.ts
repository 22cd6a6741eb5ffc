import { type AuthRequest, KeelsonError } from "@keelson/contracts";
import type { StartOptions } from "@keelson/core";
import { fitsInHeader, headerValue } from "../http/headers.js";

export interface KeyedRequest extends Pick<AuthRequest, "headers"> {
  body?: unknown;
}

type Addressee = string | { readonly provider?: string };

const KEY_HEADER = /^x-(.+)-api-key$/;
const ALIASES = new Map([
  ["gemini", "google"],
  ["vertex", "google"],
]);

/**
 * The caller's key for a provider, or for an agent's provider: from `x-<provider>-api-key`, then
 * `x-api-key`, then the body's `apiKey`. It is never one that was sent for another provider.
 *
 * @example
 * await agent.run(request.body.input, { apiKey: extractApiKey(request, agent) });
 */
export function extractApiKey(request: KeyedRequest, providerOrAgent?: Addressee): string | undefined {
  const provider = typeof providerOrAgent === "string" ? providerOrAgent : providerOrAgent?.provider;
  const own = provider ? addressedKeys(request).get(canonical(provider.toLowerCase())) : undefined;
  return own ?? headerValue(request.headers["x-api-key"]) ?? bodyKey(request.body);
}

/** All of a request's keys, in the form that keeps each with its own provider. */
export function providerKeysOf(
  request: KeyedRequest,
  addressee: Addressee,
): Pick<StartOptions, "apiKey" | "keys"> {
  const keys = addressedKeys(request);
  return {
    apiKey: extractApiKey(request, addressee),
    keys: keys.size > 0 ? Object.fromEntries(keys) : undefined,
  };
}

function addressedKeys({ headers }: KeyedRequest): Map<string, string> {
  const keys = new Map<string, string>();
  for (const [header, value] of Object.entries(headers)) {
    const name = KEY_HEADER.exec(header)?.[1];
    const key = name && headerValue(value);
    if (!name || !key) continue;
    const provider = canonical(name);
    if (name === provider || !keys.has(provider)) keys.set(provider, key);
  }
  return keys;
}

/** The header that carries a key for `provider`. */
export function keyHeaderOf(provider: string): string {
  return `x-${canonical(provider.toLowerCase())}-api-key`;
}

function canonical(provider: string): string {
  return ALIASES.get(provider) ?? provider;
}

function bodyKey(body: unknown): string | undefined {
  const given = (body as { apiKey?: unknown } | null | undefined)?.apiKey ?? "";
  const key = typeof given === "string" ? given.trim() : undefined;
  if (key === "") return undefined;
  // An HTTP client that is handed anything else throws an error that quotes it.
  if (key !== undefined && fitsInHeader(key)) return key;
  throw new KeelsonError("invalid_input", "apiKey must be a string of ASCII characters, with no spaces.");
}
