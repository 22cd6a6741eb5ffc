import { isIPv4, isIPv6 } from "node:net";
import { type Authenticate, type AuthRequest, type Identity, KeelsonError } from "@keelson/contracts";
import { headerValue } from "../http/headers.js";

export interface LocalAuthOptions {
  /** Names to accept in `Host` and `Origin`, on any port, besides localhost and the loopback addresses. */
  allowedHosts?: readonly string[];
}

const LOCAL = Symbol.for("keelson.auth.local");

/**
 * Needs no token, and makes whoever is on this machine the one owner, "local". A web page in their
 * browser is on this machine too, so `Origin` is checked against cross-site posts, and `Host` against
 * DNS rebinding.
 */
export function localAuth({ allowedHosts = [] }: LocalAuthOptions = {}): Authenticate {
  const allowed = new Set(allowedHosts.map(toAllowedName));
  const isOurs = (name: string | undefined): boolean =>
    name !== undefined && (name === "localhost" || name === "[::1]" || isLoopback(name) || allowed.has(name));

  function authenticate({ headers, remoteAddress = "" }: AuthRequest): Identity {
    if (!isLoopback(remoteAddress)) throw refused("calls from its own machine only");
    const host = headerValue(headers.host ?? headers[":authority"]);
    if (host !== undefined && !isOurs(hostnameOf(`http://${host}`))) {
      throw refused("no request whose Host header is not localhost or an allowed host");
    }
    const origin = headerValue(headers.origin);
    if (origin !== undefined && !isOurs(hostnameOf(origin))) {
      throw refused("no request whose Origin header is another site's");
    }
    return { userId: "local" };
  }
  return Object.assign(authenticate, { [LOCAL]: true });
}

/** Whether callers must bring a credential. */
export function needsToken(authenticate: Authenticate | undefined): boolean {
  return authenticate !== undefined && !(LOCAL in authenticate);
}

function isLoopback(address: string): boolean {
  const v4 = address.replace(/^::ffff:/i, "");
  return address === "::1" || (isIPv4(v4) && v4.startsWith("127."));
}

function hostnameOf(origin: string): string | undefined {
  if (!URL.canParse(origin)) return undefined;
  const { hostname, username } = new URL(origin);
  return hostname && !username ? hostname : undefined;
}

function toAllowedName(host: string): string {
  const name = hostnameOf(host.includes("://") ? host : `http://${isIPv6(host) ? `[${host}]` : host}`);
  if (name) return name;
  throw new KeelsonError("invalid_config", `localAuth: ${JSON.stringify(host)} is not a host name.`);
}

function refused(what: string): KeelsonError {
  return new KeelsonError("forbidden", `This server has no tokens set up, so it takes ${what}.`);
}
