import { type AuthRequest, checkId, type Identity, KeelsonError } from "@keelson/contracts";
import { headerValue } from "../http/headers.js";

/** Whom a valid token stands for. */
export interface TokenHolder {
  userId: string;
  admin?: boolean;
  service?: boolean;
}

export const SERVICE_USER_PREFIX = "service[";

/**
 * The owner id of the user whom `service` names in `X-User-Id`. No token can have it as its own.
 *
 * @example
 * await memory.forget({ userId: serviceUserId("shop", "42") }); // "service[shop]:42"
 */
export function serviceUserId(service: string, user: string): string {
  return `${SERVICE_USER_PREFIX}${service.replace(/[\\\]]/g, "\\$&")}]:${user}`;
}

/** The token's holder or, for a service, the user that it names. That user is never an admin. */
export function actingIdentity(holder: TokenHolder, headers: AuthRequest["headers"]): Identity {
  const { userId, admin, service } = holder;
  if (headers["x-user-id"] === undefined) return admin === true ? { userId, admin } : { userId };
  if (service !== true) {
    throw new KeelsonError("forbidden", "Only a service token may act for a user. Leave out X-User-Id.");
  }
  // A blank is a variable that was not set, and to ignore it would mix all of the service's users.
  const user = headerValue(headers["x-user-id"]) ?? "";
  if (!/^[ -~]+$/.test(user)) {
    throw new KeelsonError(
      "invalid_input",
      "X-User-Id must be ASCII and not empty. Percent-encode other characters.",
    );
  }
  return {
    userId: checkId("X-User-Id with the service's name", serviceUserId(userId, user)),
    service: userId,
  };
}
