import {
  type AuthRequest,
  type Caller,
  checkCaller,
  checkId,
  type Identity,
  isObject,
  KeelsonError,
  type Locals,
} from "@keelson/contracts";
import { headerValue } from "../http/headers.js";

/** Whom a valid token stands for. */
export interface TokenHolder extends Caller {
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

/** The identities of service tokens that name no user. */
const services = new WeakSet<Identity>();

/** The token's holder or, for a service, the user that it names. That user is never an admin, and has none of its roles. */
export function actingIdentity(
  { admin, service, ...holder }: TokenHolder,
  headers: AuthRequest["headers"],
): Identity {
  const namesUser = headers["x-user-id"] !== undefined;
  const own: Identity = admin === true ? { ...holder, admin } : holder;
  if (service !== true) {
    if (!namesUser) return own;
    throw new KeelsonError("forbidden", "Only a service token may act for a user. Leave out X-User-Id.");
  }
  const org =
    headers["x-org-id"] === undefined ? {} : checkCaller({ orgId: asciiHeader(headers, "X-Org-Id") });
  if (holder.orgId !== undefined && holder.orgId !== (org.orgId ?? holder.orgId))
    throw new KeelsonError("forbidden", "This token belongs to another organisation than X-Org-Id names.");
  if (!namesUser) {
    services.add(Object.assign(own, org));
    return own;
  }
  const { userId, roles: _roles, ...shared } = holder;
  const user = serviceUserId(userId, asciiHeader(headers, "X-User-Id"));
  return { ...shared, ...org, userId: checkId("X-User-Id with the service's name", user), service: userId };
}

/** The locals that a request may add to its token's: those of a service, and never an end user's. */
export function requestLocals(identity: Identity, given: unknown): Locals | undefined {
  if (given == null || (identity.service === undefined && !services.has(identity))) return undefined;
  if (!isObject(given)) throw new KeelsonError("invalid_input", "locals must be a JSON object.");
  return { ...given, ...identity.locals };
}

function asciiHeader(headers: AuthRequest["headers"], name: string): string {
  // A blank is a variable that was not set, and to ignore it would mix all of the service's users.
  const value = headerValue(headers[name.toLowerCase()]) ?? "";
  if (/^[ -~]+$/.test(value)) return value;
  throw new KeelsonError(
    "invalid_input",
    `${name} must be ASCII and not empty. Percent-encode other characters.`,
  );
}
