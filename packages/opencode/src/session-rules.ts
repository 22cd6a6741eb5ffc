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
          ...tools.map((tool) => rule(`${plain(server)}_${plain(tool)}`, autoApprove ? "allow" : "ask")),
        ]
      : [],
  );
  const exceptions = Object.entries(permissions).map(([name, action]) => rule(name, action));
  // A subagent inherits a session's denials and not its "ask", so it would be a way round every approval.
  const subagents = !autoApprove || Object.values(permissions).includes("ask") ? [rule("task", "deny")] : [];
  return [...(autoApprove ? [] : cautious), ...chosenTools, ...subagents, ...exceptions];
}

function rule(permission: string, action: PermissionRule["action"]): PermissionRule {
  return { permission, pattern: "*", action };
}

/** As OpenCode spells it in a tool's name. */
function plain(name: string): string {
  return name.replace(/[^\w-]/g, "_");
}
