import { KeelsonError, SHORTEST_SECRET } from "@keelson/contracts";

export type HeaderMap = Record<string, string>;

// Any other header may be a credential: APIs name theirs as they like.
const HARMLESS = /^(accept|accept-language|content-type|user-agent)$/i;
// These would send a request to another site or route than its URL names, pass a write off as a read, or pose as a proxy.
const RESERVED =
  /^(host|connection|content-length|transfer-encoding|upgrade|expect|te|trailer|accept-encoding|proxy-.*|forwarded|x-forwarded-.*|x-real-ip|x-host|x-(http-)?method(-override)?|x-(original|rewrite)-(url|uri|host|method))$/;

export function areValidHeaders(value: unknown): boolean {
  if (typeof value !== "object" || value === null || Array.isArray(value)) return false;
  return Object.entries(value).every(
    ([name, text]) =>
      /^[\w!#$%&'*+.^`|~-]+$/.test(name) && typeof text === "string" && /^[\t -~]*$/.test(text),
  );
}

export function lowerCased(headers: HeaderMap): HeaderMap {
  return Object.fromEntries(Object.entries(headers).map(([name, value]) => [name.toLowerCase(), value]));
}

export function modelHeaders(lines: readonly { name: string; value: string }[] = []): HeaderMap {
  const headers = lowerCased(Object.fromEntries(lines.map(({ name, value }) => [name, value])));
  if (!areValidHeaders(headers))
    throw new KeelsonError("invalid_input", "A header must be a name and one line of ASCII text.");
  // Servers that follow CGI read "_" in a name as "-".
  const reserved = Object.keys(headers).find((name) => RESERVED.test(name.replaceAll("_", "-")));
  if (reserved)
    throw new KeelsonError("invalid_input", `The header ${reserved} cannot be set. Leave it out.`);
  return headers;
}

export function withoutCredentials(headers: HeaderMap): HeaderMap {
  return Object.fromEntries(Object.entries(headers).filter(([name]) => HARMLESS.test(name)));
}

/** What to hide if a server echoes these headers. Very short values would match ordinary text. */
export function secretsOf(headers: HeaderMap = {}): string[] {
  return Object.entries(headers)
    .flatMap(([name, value]) => (HARMLESS.test(name) ? [] : value.trim().replace(/^\w+ +/, "")))
    .filter((secret) => secret.length >= SHORTEST_SECRET);
}
