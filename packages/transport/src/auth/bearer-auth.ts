import { createHash, timingSafeEqual } from "node:crypto";
import { type Authenticate, checkId, errorMessage, type Identity, KeelsonError } from "@keelson/contracts";
import { fitsInHeader, headerValue } from "../http/headers.js";

export interface BearerAuthOptions {
  tokens: readonly { token: string; userId: string; admin?: boolean }[];
}

interface Account {
  digest: Buffer;
  identity: Identity;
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
    const token = /^Bearer +(\S+)$/i.exec(headerValue(headers.authorization) ?? "")?.[1];
    if (!token) {
      throw new KeelsonError(
        "unauthorized",
        'A token is needed. Send it as "Authorization: Bearer <token>".',
      );
    }
    // Digests have one length and all are compared, so the time taken says nothing about any token.
    const digest = digestOf(token);
    const [account] = accounts.filter((candidate) => timingSafeEqual(candidate.digest, digest));
    if (!account) throw new KeelsonError("unauthorized", "The bearer token is not valid.");
    return { ...account.identity };
  };
}

function toAccounts(tokens: BearerAuthOptions["tokens"]): Account[] {
  if (!Array.isArray(tokens) || tokens.length === 0) throw invalid("tokens must list at least one token.");
  const places = new Map<string, number>();
  return tokens.map(({ token: given, userId, admin }, index) => {
    // A token that was read from a file often ends in a line break.
    const token = typeof given === "string" ? given.trim() : "";
    if (!token) throw invalid(`tokens[${index}].token is missing or empty.`);
    if (!fitsInHeader(token)) throw invalid(`tokens[${index}].token must be ASCII, with no spaces.`);
    if (places.has(token))
      throw invalid(`tokens[${index}] has the same token as tokens[${places.get(token)}].`);
    places.set(token, index);
    try {
      checkId(`tokens[${index}].userId`, userId);
    } catch (error) {
      throw invalid(errorMessage(error));
    }
    return { digest: digestOf(token), identity: admin === true ? { userId, admin } : { userId } };
  });
}

function digestOf(token: string): Buffer {
  return createHash("sha256").update(token).digest();
}

function invalid(problem: string): KeelsonError {
  return new KeelsonError("invalid_config", `bearerAuth: ${problem}`);
}
