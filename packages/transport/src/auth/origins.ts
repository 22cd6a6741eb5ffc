import { type AuthRequest, KeelsonError } from "@keelson/contracts";

/** How a request's origin was allowed: by its name, or along with every other. */
export type OriginGrant = "named" | "any";

// On the headers, since they are all that an authenticator is given. No client can send a symbol.
const GRANT = Symbol.for("keelson.auth.origin");

/** Returns what tells whether, and how, `origins` allows an origin. `option` names the list in errors. */
export function originMatcher(
  option: string,
  origins: readonly string[],
): (origin: string | undefined) => OriginGrant | undefined {
  if (!Array.isArray(origins)) throw invalid(`${option} must be a list`);
  const allowed = new Set(origins.map((origin) => toOrigin(option, origin)));
  return (origin): OriginGrant | undefined => {
    if (origin === undefined) return undefined;
    if (origin !== "*" && allowed.has(origin)) return "named";
    return allowed.has("*") ? "any" : undefined;
  };
}

export function grantOrigin(headers: AuthRequest["headers"], grant: OriginGrant): void {
  Reflect.set(headers, GRANT, grant);
}

export function originGrantOf(headers: AuthRequest["headers"]): OriginGrant | undefined {
  return Reflect.get(headers, GRANT);
}

/** As a browser sends it: in lower case, with no default port and no slash at the end. */
function toOrigin(option: string, given: unknown): string {
  const text = typeof given === "string" ? given.trim() : "";
  if (text === "*") return text;
  const url = URL.canParse(text) && !text.includes("*") ? new URL(text) : undefined;
  if (url?.host && url.pathname.length <= 1 && !(url.username || url.search || url.hash)) {
    return `${url.protocol}//${url.host}`;
  }
  throw invalid(
    `${option}: ${JSON.stringify(given)} is not an origin. Give a scheme and a host, with no path or pattern`,
  );
}

function invalid(problem: string): KeelsonError {
  return new KeelsonError("invalid_config", `${problem}, such as ["https://app.example.com"].`);
}
