import { isIPv4, isIPv6 } from "node:net";
import { type Authenticate, type AuthRequest, KeelsonError } from "@keelson/contracts";
import { headerValue } from "../http/headers.js";
import { originGrantOf, originMatcher } from "./origins.js";

export interface TokenlessAuthOptions {
  /** Names to accept in `Host` and `Origin`, on any port, besides localhost and the loopback addresses. */
  allowedHosts?: readonly string[];
  /** Sites to accept in `Origin` alone. Those that a `corsHandler` in front allows need not be repeated. */
  allowedOrigins?: readonly string[];
}

const TOKENLESS = Symbol.for("keelson.auth.tokenless");

/** Needs no token, and makes whoever is on this machine the one owner, "local". */
export function localAuth(options: TokenlessAuthOptions = {}): Authenticate {
  const checkHeaders = headerCheck(options, { anyAddress: false });
  return tokenless(({ headers, remoteAddress = "" }) => {
    if (!isLoopback(remoteAddress)) throw refused("calls from its own machine only");
    checkHeaders(headers);
    return { userId: "local" };
  });
}

/** Needs no token, and lets in anyone who can connect, with no identity. `Host` may also be any IP address. */
export function anonymousAuth(options: TokenlessAuthOptions = {}): Authenticate {
  const checkHeaders = headerCheck(options, { anyAddress: true });
  return tokenless(({ headers }) => {
    checkHeaders(headers);
    return {};
  });
}

/** Whether callers must bring a credential. */
export function needsToken(authenticate: Authenticate | undefined): boolean {
  return authenticate !== undefined && !(TOKENLESS in authenticate);
}

export function tokenless(authenticate: Authenticate): Authenticate {
  return Object.assign(authenticate, { [TOKENLESS]: true });
}

/**
 * A web page in a caller's browser can connect to whatever the caller can. So `Origin` is checked
 * against cross-site posts, and `Host` against DNS rebinding, which needs a name and not an address.
 */
function headerCheck(
  { allowedHosts = [], allowedOrigins = [] }: TokenlessAuthOptions,
  { anyAddress }: { anyAddress: boolean },
): (headers: AuthRequest["headers"]) => void {
  const allowed = new Set(["localhost", "[::1]", ...allowedHosts.map(toAllowedName)]);
  const grantOf = originMatcher("allowedOrigins", allowedOrigins);
  const isOurs = (name: string): boolean => allowed.has(name) || isLoopback(name);

  return (headers): void => {
    const host =
      hostnameOf(`http://${headerValue(headers.host ?? headers[":authority"]) ?? "localhost"}`) ?? "";
    if (!isOurs(host) && !(anyAddress && (isIPv4(host) || host.startsWith("[")))) {
      throw refused("no request whose Host header is not localhost or an allowed host (see allowedHosts)");
    }
    const origin = headerValue(headers.origin);
    const grants = [grantOf(origin), originGrantOf(headers)];
    // "*" suits a public server. It never hands the local owner's data and tools to every page that they open.
    if (grants.includes("named") || (anyAddress && grants.includes("any"))) return;
    const site = origin === undefined ? host : (hostnameOf(origin) ?? "");
    if (site !== host && !isOurs(site))
      throw refused("no request whose Origin header is another site's, unless CORS names that site");
  };
}

export function isLoopback(address: string): boolean {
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
  throw new KeelsonError("invalid_config", `allowedHosts: ${JSON.stringify(host)} is not a host name.`);
}

function refused(what: string): KeelsonError {
  return new KeelsonError("forbidden", `This server has no tokens set up, so it takes ${what}.`);
}
