import { saved } from "./saved";

export const token = saved("localStorage", "token");

const keys = saved("sessionStorage", "provider-keys");

/** Moves the token of a `#token=…` link out of the address. Tells whether there was one. */
export function takeTokenFromAddress(): boolean {
  const [, given] = /^#token=([^&]*)/.exec(location.hash) ?? [];
  if (given === undefined) return false;
  // A token may hold a "+", which in a query would be a space.
  const decoded = new URLSearchParams(`token=${given.replaceAll("+", "%2B")}`).get("token") ?? "";
  if (fitsHeader(decoded)) token.set(decoded);
  history.replaceState(null, "", location.pathname + location.search);
  return true;
}

export function fitsHeader(secret: string): boolean {
  return /^[\x21-\x7e]+$/.test(secret);
}

/** The user's own keys by provider, so that none goes to a provider that it was not given for. */
export function providerKeys(): Record<string, string> {
  return JSON.parse(keys.get() ?? "{}");
}

export function setProviderKey(provider: string, key: string | undefined): void {
  keys.set(JSON.stringify({ ...providerKeys(), [provider]: key }));
}

export function keyHeaders(): Record<string, string> {
  return Object.fromEntries(Object.entries(providerKeys()).map(([name, key]) => [`x-${name}-api-key`, key]));
}

export function signOut(): void {
  token.set(undefined);
  keys.set(undefined);
  location.replace(location.pathname);
}
