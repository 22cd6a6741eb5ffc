import { type Authenticate, checkId, errorMessage, type Identity, KeelsonError } from "@keelson/contracts";
import { decodeProtectedHeader, errors, type JWTPayload, type JWTVerifyOptions, jwtVerify } from "jose";
import { bearerTokenOf, UnknownTokenError } from "./bearer-token.js";
import { invalidJwtOption, type JwtKeyOptions, type JwtKeys, jwtKeys } from "./jwt-keys.js";
import { actingIdentity, SERVICE_USER_PREFIX } from "./service-users.js";

/** The name of a claim that must be `true`, or one that must hold `value`: alone, in a list, or among spaced scopes. */
export type ClaimRule = string | { name: string; value: string };

export interface JwtAuthOptions extends JwtKeyOptions {
  /** What `iss` must be. Needed with `jwksUrl`. */
  issuer?: string | readonly string[];
  /** What `aud` must include. Needed with `jwksUrl`, whose keys also sign tokens for other apps. */
  audience?: string | readonly string[];
  /** "sub" by default. A name with dots may reach into an object. */
  userClaim?: string;
  /** Without it, no token is an admin's. */
  adminClaim?: ClaimRule;
  /** Without it, no token may send `X-User-Id`. */
  serviceClaim?: ClaimRule;
  /** How far the issuer's clock may be from ours. 5 s by default. */
  clockToleranceMs?: number;
}

/**
 * Lets in the callers who send a signed, unexpired JWT as `Authorization: Bearer`.
 *
 * @example
 * jwtAuth({ jwksUrl, issuer, audience: "keelson", adminClaim: { name: "roles", value: "admin" } });
 */
export function jwtAuth(options: JwtAuthOptions): Authenticate {
  const keys = jwtKeys({ ...options });
  const { userClaim = "sub", adminClaim, serviceClaim, clockToleranceMs = 5000 } = options;
  if (!isText(userClaim)) throw invalidJwtOption("userClaim must be the name of a claim.");
  checkRule("adminClaim", adminClaim);
  checkRule("serviceClaim", serviceClaim);
  if (!Number.isSafeInteger(clockToleranceMs) || clockToleranceMs < 0) {
    throw invalidJwtOption("clockToleranceMs must be a whole number, 0 or more.");
  }
  const checks: JWTVerifyOptions = {
    algorithms: keys.algorithms,
    issuer: expected("issuer", options),
    audience: expected("audience", options),
    requiredClaims: ["exp"],
    clockTolerance: clockToleranceMs / 1000,
  };

  return async ({ headers }): Promise<Identity> => {
    const claims = await verify(bearerTokenOf(headers), keys, checks);
    const userId = userOf(claims, userClaim);
    return actingIdentity(
      { userId, admin: holds(claims, adminClaim), service: holds(claims, serviceClaim) },
      headers,
    );
  };
}

async function verify(token: string, keys: JwtKeys, checks: JWTVerifyOptions): Promise<JWTPayload> {
  for (const key of await keys.candidates(headerOf(token, keys.algorithms))) {
    try {
      return (await jwtVerify(token, key, checks)).payload;
    } catch (error) {
      // Claims are looked at only once the signature holds. The error is no cause, since it carries them all.
      if (error instanceof errors.JWTExpired) throw refused("has expired");
      if (!(error instanceof errors.JWTClaimValidationFailed)) continue;
      throw refused(`has ${error.reason === "missing" ? "no" : "an unacceptable"} "${error.claim}" claim`);
    }
  }
  throw new UnknownTokenError();
}

/** Checked first, so that no keys are fetched for what is not one of our tokens. */
function headerOf(token: string, algorithms: readonly string[]): Parameters<JwtKeys["candidates"]>[0] {
  try {
    const { alg = "", kid } = decodeProtectedHeader(token);
    if (algorithms.includes(alg)) return { alg, kid };
  } catch {
    // It is not a JWT.
  }
  throw new UnknownTokenError();
}

function userOf(claims: JWTPayload, name: string): string {
  const given = claimOf(claims, name);
  const userId = Number.isSafeInteger(given) ? String(given) : given;
  if (typeof userId === "string" && userId.startsWith(SERVICE_USER_PREFIX)) {
    throw refused(
      `has a "${name}" that starts with "${SERVICE_USER_PREFIX}", which is kept for services' users`,
    );
  }
  try {
    return checkId(`its "${name}" claim`, userId);
  } catch (error) {
    throw new KeelsonError("unauthorized", `The token names no user: ${errorMessage(error)}`);
  }
}

function holds(claims: JWTPayload, rule: ClaimRule | undefined): boolean {
  if (rule === undefined) return false;
  if (typeof rule === "string") return claimOf(claims, rule) === true;
  const claim = claimOf(claims, rule.name);
  // Only scopes are split: "not admin" in any other claim is one value.
  const isScopes = typeof claim === "string" && ["scope", "scp"].includes(rule.name);
  return (isScopes ? claim.split(" ") : [claim].flat()).includes(rule.value);
}

/** The whole name is tried first, since some issuers name their claims with URLs. */
function claimOf(claims: JWTPayload, name: string): unknown {
  const field = (value: unknown, key: string): unknown =>
    typeof value === "object" && value !== null && Object.hasOwn(value, key)
      ? Reflect.get(value, key)
      : undefined;
  return field(claims, name) ?? name.split(".").reduce(field, claims);
}

function expected(name: "issuer" | "audience", options: JwtAuthOptions): string[] | undefined {
  if (options[name] === undefined && options.jwksUrl === undefined) return undefined;
  const values = [options[name]].flat();
  if (values.length > 0 && values.every(isText)) return values;
  throw invalidJwtOption(`${name} must be a string or a list of them, and is needed with jwksUrl.`);
}

function checkRule(option: string, rule: ClaimRule | undefined): void {
  if (rule === undefined || isText(rule) || (isText(rule?.name) && isText(rule.value))) return;
  throw invalidJwtOption(`${option} must be the name of a claim, or { name, value }.`);
}

function isText(value: unknown): value is string {
  return typeof value === "string" && value !== "";
}

function refused(problem: string): KeelsonError {
  return new KeelsonError("unauthorized", `The token ${problem}.`);
}
