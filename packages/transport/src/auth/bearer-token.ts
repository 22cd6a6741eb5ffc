import { type AuthRequest, KeelsonError } from "@keelson/contracts";
import { headerValue } from "../http/headers.js";

/** All that can be said of a token that means nothing to this authenticator. */
export class UnknownTokenError extends KeelsonError {
  constructor() {
    super("unauthorized", "The bearer token is not valid.");
  }
}

export function bearerTokenOf(headers: AuthRequest["headers"]): string {
  const token = /^Bearer +(\S+)$/i.exec(headerValue(headers.authorization) ?? "")?.[1];
  if (token) return token;
  throw new KeelsonError("unauthorized", 'A token is needed. Send it as "Authorization: Bearer <token>".');
}

/** A function that returns nothing, or false, for a stranger did not mean to let them in. */
export function checkIdentity<Given>(identity: Given): Given {
  if (typeof identity === "object" && identity !== null) return identity;
  throw new KeelsonError("unauthorized", "The caller's credentials were not accepted.");
}
