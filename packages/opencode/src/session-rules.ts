import { permissionAction, rankedPermissions } from "@keelson/coding-agent";
import type { McpConfig } from "@keelson/mcp";
import type { PermissionRule } from "@opencode-ai/sdk/v2/client";
import type { OpenCodeAgentOptions } from "./options.js";

const HARMLESS = ["read", "glob", "grep", "list", "lsp", "skill", "todowrite"];

/**
 * The permission rules of a session, of which the last that matches wins. OpenCode's presets open with "allow
 * everything", so without `autoApprove` that one rule becomes "ask", and the preset's others keep their force.
 */
export function sessionRules(
  preset: readonly PermissionRule[],
  { autoApprove = true, permissions = {} }: OpenCodeAgentOptions,
  mcp: McpConfig,
): PermissionRule[] {
  const cautious = preset.flatMap((given) =>
    given.permission === "*" && given.pattern === "*" && given.action === "allow"
      ? [rule("*", "ask"), ...HARMLESS.map((name) => rule(name, "allow"))]
      : given,
  );
  const chosenTools = Object.entries(mcp).flatMap(([server, { tools }]) =>
    tools
      ? [
          rule(`${plain(server)}_*`, "deny"),
          ...tools
            .map((tool) => `${plain(server)}_${plain(tool)}`)
            .map((name) => rule(name, permissionAction(name, { autoApprove, permissions }))),
        ]
      : [],
  );
  const exceptions = rankedPermissions(permissions).map(([name, action]) => rule(name, action));
  // A subagent inherits a session's denials and not its "ask", so it would be a way round every approval.
  const asks = !autoApprove || Object.values(permissions).includes("ask");
  const subagents = asks && !permissions.task ? [rule("task", "deny")] : [];
  // These two come after the exceptions, so that a pattern turns on no tool that is off.
  return [...(autoApprove ? [] : cautious), ...exceptions, ...chosenTools, ...subagents];
}

function rule(permission: string, action: PermissionRule["action"]): PermissionRule {
  return { permission, pattern: "*", action };
}

/** As OpenCode spells it in a tool's name. */
function plain(name: string): string {
  return name.replace(/[^\w-]/g, "_");
}
