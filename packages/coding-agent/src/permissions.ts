import type { PermissionAction } from "./options.js";

type Permissions = Readonly<Record<string, PermissionAction>>;

/** As OpenCode reads a permission's name: `*` stands for any text, and `?` for one character. @internal */
export function matchesPermission(pattern: string, name: string): boolean {
  const source = pattern
    .replace(/[.+^${}()|[\]\\]/g, "\\$&")
    .replace(/\*+/g, ".*")
    .replaceAll("?", ".");
  return new RegExp(`^${source}$`, "s").test(name);
}

/**
 * The most specific comes last, however they were written: a whole name, and before it the longest pattern.
 * @internal
 */
export function rankedPermissions(permissions: Permissions): [string, PermissionAction][] {
  const rank = (name: string): number => (/[*?]/.test(name) ? name.length : Number.MAX_SAFE_INTEGER);
  return Object.entries(permissions).sort(([a], [b]) => rank(a) - rank(b));
}

/** What the settings say of one permission. @internal */
export function permissionAction(
  name: string,
  { autoApprove = true, permissions = {} }: { autoApprove?: boolean; permissions?: Permissions },
): PermissionAction {
  const exception = rankedPermissions(permissions).findLast(([pattern]) => matchesPermission(pattern, name));
  return exception?.[1] ?? (autoApprove ? "allow" : "ask");
}
