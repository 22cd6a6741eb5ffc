import { checkCounts, KeelsonError } from "@keelson/contracts";
import { createRemoteJWKSet, errors, type JWTVerifyGetKey } from "jose";
import { HttpError } from "../http/statuses.js";
import { isLoopback } from "./tokenless-auth.js";

export interface JwtKeyOptions {
  /** A shared secret of at least 32 bytes, or several while one replaces another. */
  secret?: string | readonly string[];
  /** Where the issuer publishes its public keys. */
  jwksUrl?: string;
  /** HS256 by default for a secret, and RS256, PS256, ES256 and EdDSA for `jwksUrl`. */
  algorithms?: readonly string[];
  /** Takes a `jwksUrl` without TLS that is not on this machine. Whoever can alter that reply can sign in as anyone. */
  allowHttp?: boolean;
  /** How long fetched keys are trusted. 10 minutes by default. */
  jwksCacheMs?: number;
  /** The least time between two fetches for a key that is not known. 30 s by default. */
  jwksCooldownMs?: number;
  /** 5 s by default. */
  jwksTimeoutMs?: number;
}

export interface JwtKeys {
  algorithms: string[];
  /** The keys that may have signed a token with this header. */
  candidates(header: Parameters<JWTVerifyGetKey>[0]): Promise<Awaited<ReturnType<JWTVerifyGetKey>>[]>;
}

const MIN_SECRET_BYTES = 32;
const SECRET_ALGORITHMS = ["HS256", "HS384", "HS512"];
const USUAL_PUBLIC_ALGORITHMS = ["RS256", "PS256", "ES256", "EdDSA"];
const PUBLIC_ALGORITHMS = [
  ...USUAL_PUBLIC_ALGORITHMS,
  "RS384",
  "RS512",
  "PS384",
  "PS512",
  "ES384",
  "ES512",
  "Ed25519",
];

export function jwtKeys(options: JwtKeyOptions): JwtKeys {
  const { secret, jwksUrl } = options;
  if (secret !== undefined && jwksUrl === undefined) return sharedSecrets(secret, options);
  if (jwksUrl !== undefined && secret === undefined) return publishedKeys(jwksUrl, options);
  throw invalidJwtOption("give either secret or jwksUrl. To take both, combine two with anyAuth.");
}

export function invalidJwtOption(problem: string): KeelsonError {
  return new KeelsonError("invalid_config", `jwtAuth: ${problem}`);
}

function sharedSecrets(
  given: string | readonly string[],
  { algorithms = ["HS256"] }: JwtKeyOptions,
): JwtKeys {
  // A secret that was read from a file often ends in a line break, which its issuer may or may not have kept.
  const secrets = [given]
    .flat()
    .flatMap((secret) => (typeof secret === "string" ? [secret, secret.trim()] : ""));
  const keys = [...new Set(secrets)].map((secret) => Buffer.from(secret));
  if (keys.length === 0 || keys.some(({ length }) => length < MIN_SECRET_BYTES)) {
    throw invalidJwtOption(
      `secret must have at least ${MIN_SECRET_BYTES} bytes. Make one with "openssl rand -hex 32".`,
    );
  }
  if (secrets.some((secret) => secret.includes("-----BEGIN"))) {
    throw invalidJwtOption("secret is a PEM key, and not a shared secret. For public keys, use jwksUrl.");
  }
  return {
    algorithms: checkAlgorithms(algorithms, SECRET_ALGORITHMS, "secret"),
    candidates: async () => keys,
  };
}

function publishedKeys(jwksUrl: string, options: JwtKeyOptions): JwtKeys {
  const { algorithms = USUAL_PUBLIC_ALGORITHMS, allowHttp } = options;
  const { jwksCacheMs = 600_000, jwksCooldownMs = 30_000, jwksTimeoutMs = 5000 } = options;
  checkCounts("jwtAuth", { jwksCacheMs, jwksCooldownMs, jwksTimeoutMs });
  const findKey = createRemoteJWKSet(checkUrl(jwksUrl, allowHttp === true), {
    cacheMaxAge: jwksCacheMs,
    cooldownDuration: jwksCooldownMs,
    timeoutDuration: jwksTimeoutMs,
  });

  const candidates: JwtKeys["candidates"] = async (header) => {
    try {
      return [await findKey(header)];
    } catch (cause) {
      if (cause instanceof errors.JWKSNoMatchingKey) return [];
      if (!(cause instanceof errors.JWKSMultipleMatchingKeys)) throw keysUnavailable(cause);
      const keys = [];
      for await (const key of cause) keys.push(key);
      return keys;
    }
  };
  return { algorithms: checkAlgorithms(algorithms, PUBLIC_ALGORITHMS, "jwksUrl"), candidates };
}

/** Not a 401, which would have clients throw away tokens that are good. */
function keysUnavailable(cause: unknown): HttpError {
  const message =
    "The token cannot be checked, because its issuer's keys could not be fetched. Try again shortly.";
  return new HttpError(503, "provider_unavailable", message, { cause });
}

function checkUrl(jwksUrl: string, allowHttp: boolean): URL {
  const url = URL.canParse(jwksUrl) ? new URL(jwksUrl) : undefined;
  if (!url || !/^https?:$/.test(url.protocol)) throw invalidJwtOption("jwksUrl must be an https address.");
  const isLocal = ["localhost", "[::1]"].includes(url.hostname) || isLoopback(url.hostname);
  if (url.protocol === "https:" || isLocal || allowHttp) return url;
  throw invalidJwtOption("jwksUrl must be an https address. On a network that you trust, set allowHttp.");
}

function checkAlgorithms(given: readonly string[], fitting: readonly string[], source: string): string[] {
  if (Array.isArray(given) && given.length > 0 && given.every((name) => fitting.includes(name)))
    return [...given];
  throw invalidJwtOption(`with ${source}, algorithms must list some of ${fitting.join(", ")}.`);
}
