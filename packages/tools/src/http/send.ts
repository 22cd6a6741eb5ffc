import { request as httpRequest, type IncomingMessage } from "node:http";
import { request as httpsRequest } from "node:https";
import { isIP, type LookupFunction } from "node:net";
import { KeelsonError } from "@keelson/contracts";
import { permittedAddresses } from "./guard.js";
import { type HeaderMap, lowerCased, withoutCredentials } from "./headers.js";
import type { HttpSettings } from "./options.js";

const REDIRECTS = [301, 302, 303, 307, 308];
const DEFAULT_HEADERS = {
  "user-agent": "Mozilla/5.0 (compatible; Keelson)",
  accept: "*/*",
  "accept-encoding": "gzip, br",
};

export interface Outgoing {
  method: string;
  url: URL;
  headers: HeaderMap;
  body?: string;
}

/** Sends a request and follows its redirects, with the same checks for each. The caller must read or destroy the response. */
export async function send(
  first: Outgoing,
  settings: HttpSettings,
  signal: AbortSignal,
): Promise<{ url: URL; response: IncomingMessage }> {
  const isHome = settings.baseURL !== undefined && first.url.origin === new URL(settings.baseURL).origin;
  let request = isHome
    ? { ...first, headers: { ...first.headers, ...lowerCased(settings.headers ?? {}) } }
    : first;
  for (let redirects = 0; ; redirects++) {
    const addresses = await permittedAddresses(request.url, settings);
    signal.throwIfAborted();
    const response = await connect(request, addresses, signal);
    const next = redirected(request, response);
    if (!next || settings.maxRedirects === 0) return { url: request.url, response };
    response.destroy();
    if (redirects === settings.maxRedirects) {
      throw new KeelsonError(
        "limit_exceeded",
        `The URL redirects more than ${redirects} times. Use another.`,
      );
    }
    request = next;
  }
}

/** The request that a response asks for next, if it is one to follow. */
function redirected(
  request: Outgoing,
  { statusCode = 0, headers: { location } }: IncomingMessage,
): Outgoing | undefined {
  // Node reads headers as Latin-1, and servers write UTF-8 in this one.
  const url = location ? URL.parse(Buffer.from(location, "latin1").toString(), request.url.href) : null;
  if (!url || !REDIRECTS.includes(statusCode)) return undefined;
  const sameOrigin = url.origin === request.url.origin;
  const headers = sameOrigin ? request.headers : withoutCredentials(request.headers);
  if (request.method === "GET") return { method: "GET", url, headers };
  // A change is repeated only at the origin that it was approved for. Otherwise the model sees the redirect:
  // a GET in its place would report success for a change that may not have been made, or failure for one that was.
  return sameOrigin && statusCode >= 307 ? { ...request, url } : undefined;
}

function connect(
  { method, url, headers, body }: Outgoing,
  addresses: readonly string[],
  signal: AbortSignal,
): Promise<IncomingMessage> {
  const found = addresses.map((address) => ({ address, family: isIP(address) }));
  const lookup: LookupFunction = (_hostname, { all }, done): void => {
    // Later, as a real look-up is: the socket has no error listener yet.
    setImmediate(() => (all ? done(null, found) : done(null, addresses[0] ?? "", found[0]?.family)));
  };
  const length = body === undefined ? {} : { "content-length": Buffer.byteLength(body) };
  // With no shared agent, no pooled socket or proxy can stand in for the address that was checked.
  const options = {
    method,
    headers: { ...DEFAULT_HEADERS, ...headers, ...length },
    lookup,
    agent: false,
    signal,
  };
  return new Promise((resolve, reject) => {
    (url.protocol === "https:" ? httpsRequest : httpRequest)(url, options, resolve)
      .on("error", reject)
      .on("close", () => reject(new Error("the connection closed with no response")))
      .end(body);
  });
}
