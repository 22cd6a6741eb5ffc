import {
  type Authenticate,
  type Caller,
  checkCaller,
  checkId,
  errorMessage,
  type Identity,
  isObject,
  KeelsonError,
} from "@keelson/contracts";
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
  /** The claim that names the user's organisation. A token that lacks it has none. */
  orgClaim?: string;
  /** The claim that lists the user's roles. */
  rolesClaim?: string;
  /** For each field of `locals`, the claim that fills it: `{ plan: "app_metadata.plan" }`. */
  localsClaims?: Readonly<Record<string, string>>;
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
  const { orgClaim, rolesClaim, localsClaims } = options;
  for (const [option, name] of Object.entries({ userClaim, orgClaim, rolesClaim }))
    if (name !== undefined && !isText(name)) throw invalidJwtOption(`${option} must be the name of a claim.`);
  if (localsClaims !== undefined && !(isObject(localsClaims) && Object.values(localsClaims).every(isText)))
    throw invalidJwtOption('localsClaims must name a claim for each field, such as { plan: "plan" }.');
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
    // This is how a MemoryProvider that knows nothing of organisations is told of their users.
    if (orgClaim && userId.startsWith("org[")) throw refused(`has a "${userClaim}" that starts with "org["`);
    return actingIdentity(
      {
        ...callerOf(claims, options),
        userId,
        admin: holds(claims, adminClaim),
        service: holds(claims, serviceClaim),
      },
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
  const userId = idOf(claimOf(claims, name));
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

function callerOf(claims: JWTPayload, { orgClaim, rolesClaim, localsClaims }: JwtAuthOptions): Caller {
  const fields = Object.entries(localsClaims ?? {}).map(([field, name]) => [field, claimOf(claims, name)]);
  try {
    return checkCaller({
      orgId: orgClaim && (idOf(claimOf(claims, orgClaim)) as string),
      roles: rolesClaim ? (valuesOf(claims, rolesClaim) as string[]) : undefined,
      locals: localsClaims && Object.fromEntries(fields),
    });
  } catch (error) {
    throw new KeelsonError("unauthorized", `The token's claims cannot be used: ${errorMessage(error)}`);
  }
}

function idOf(claim: unknown): unknown {
  return Number.isSafeInteger(claim) ? String(claim) : claim;
}

function holds(claims: JWTPayload, rule: ClaimRule | undefined): boolean {
  if (rule === undefined) return false;
  return typeof rule === "string"
    ? claimOf(claims, rule) === true
    : valuesOf(claims, rule.name).includes(rule.value);
}

function valuesOf(claims: JWTPayload, name: string): unknown[] {
  const claim = claimOf(claims, name) ?? [];
  // Only scopes are split: "not admin" in any other claim is one value.
  const isScopes = typeof claim === "string" && ["scope", "scp"].includes(name);
  return (isScopes ? claim.split(" ") : [claim].flat()).filter((value) => value !== "");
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
