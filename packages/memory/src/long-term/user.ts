import { checkId, checkOrgId, type OwnerScope, ownerOf, type UserRef } from "@keelson/contracts";

/** The user that a public method's options name. */
export function checkUser(options: OwnerScope | undefined): UserRef {
  if (options?.orgId !== undefined) checkOrgId(options.orgId);
  return { ...ownerOf(options ?? {}), userId: checkId("userId", options?.userId) };
}

/** Nothing for a caller who has no identity, and so no memory beyond the session. */
export function userOf(owner: OwnerScope): UserRef | undefined {
  return owner.userId === undefined ? undefined : checkUser(owner);
}
