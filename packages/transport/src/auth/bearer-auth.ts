import { createHash, timingSafeEqual } from "node:crypto";
import {
  type Authenticate,
  type Caller,
  checkCaller,
  checkId,
  errorMessage,
  type Identity,
  KeelsonError,
} from "@keelson/contracts";
import { fitsInHeader } from "../http/headers.js";
import { bearerTokenOf, UnknownTokenError } from "./bearer-token.js";
import { actingIdentity, SERVICE_USER_PREFIX, type TokenHolder } from "./service-users.js";

export interface BearerAuthOptions {
  /** One with `service` may act for users of its own, whom it names in `X-User-Id`. */
  tokens: readonly (Caller & { token: string; userId: string; admin?: boolean; service?: boolean })[];
}

interface Account {
  digest: Buffer;
  holder: TokenHolder;
}

/**
 * Lets in the callers who send one of `tokens` as `Authorization: Bearer`.
 *
 * @example
 * createAgentRouter({ authenticate: bearerAuth({ tokens: [{ token, userId: "alice" }] }) });
 */
export function bearerAuth({ tokens }: BearerAuthOptions): Authenticate {
  const accounts = toAccounts(tokens);
  return ({ headers }): Identity => {
    // Digests have one length and all are compared, so the time taken says nothing about any token.
    const digest = digestOf(bearerTokenOf(headers));
    const [account] = accounts.filter((candidate) => timingSafeEqual(candidate.digest, digest));
    if (!account) throw new UnknownTokenError();
    return actingIdentity(account.holder, headers);
  };
}

function toAccounts(tokens: BearerAuthOptions["tokens"]): Account[] {
  if (!Array.isArray(tokens) || tokens.length === 0) throw invalid("tokens must list at least one token.");
  const indexes = new Map<string, number>();
  return tokens.map(({ token: given, userId, admin, service, ...caller }, index) => {
    // A token that was read from a file often ends in a line break.
    const token = typeof given === "string" ? given.trim() : "";
    if (!token) throw invalid(`tokens[${index}].token is missing or empty.`);
    if (!fitsInHeader(token)) throw invalid(`tokens[${index}].token must be ASCII, with no spaces.`);
    if (indexes.has(token))
      throw invalid(`tokens[${index}] has the same token as tokens[${indexes.get(token)}].`);
    indexes.set(token, index);
    try {
      checkId(`tokens[${index}].userId`, userId);
    } catch (error) {
      throw invalid(errorMessage(error));
    }
    if (userId.startsWith(SERVICE_USER_PREFIX)) {
      throw invalid(
        `tokens[${index}].userId starts with "${SERVICE_USER_PREFIX}", which is kept for services' users.`,
      );
    }
    try {
      return { digest: digestOf(token), holder: { ...checkCaller(caller), userId, admin, service } };
    } catch (error) {
      throw invalid(`tokens[${index}].${errorMessage(error)}`);
    }
  });
}

function digestOf(token: string): Buffer {
  return createHash("sha256").update(token).digest();
}

function invalid(problem: string): KeelsonError {
  return new KeelsonError("invalid_config", `bearerAuth: ${problem}`);
}
