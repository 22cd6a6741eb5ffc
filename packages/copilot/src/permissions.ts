import type { PermissionRequest } from "@github/copilot-sdk";
import { matchesPermission } from "@keelson/coding-agent";
import { KeelsonError } from "@keelson/contracts";

const KINDS: readonly PermissionRequest["kind"][] = [
  "shell",
  "write",
  "read",
  "url",
  "mcp",
  "memory",
  "custom-tool",
  "hook",
  "workflow",
  "extension-management",
  "extension-permission-access",
  "extension-env-access",
];

/** A name that Copilot never asks by, such as OpenCode's `bash`, would leave unguarded what it was meant to guard. */
export function checkPermissionNames(permissions: object = {}): void {
  for (const name of Object.keys(permissions)) {
    if (KINDS.some((kind) => matchesPermission(name, kind))) continue;
    throw new KeelsonError(
      "invalid_config",
      `Copilot agent: there is no permission ${JSON.stringify(name)}. There are: ${KINDS.join(", ")}.`,
    );
  }
}
