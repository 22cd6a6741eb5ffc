import { checkCounts, KeelsonError, type Storage } from "@keelson/contracts";
import type { RunnableOptions } from "@keelson/core/authoring";

export type PermissionAction = "allow" | "ask" | "deny";

export interface CodingAgentOptions extends RunnableOptions {
  /** Added to the program's own system prompt. A function is called for each turn. */
  systemPrompt?: string | (() => string | Promise<string>);
  /** The path of a Markdown file, which is written into each workspace. */
  instructions?: string;
  /** The paths of skills, which are written into each workspace. */
  skills?: readonly string[];
  /** MCP servers by name, as `parseMcpConfig` takes them. The program connects to them itself. */
  mcp?: Readonly<Record<string, unknown>>;
  /** Grants every permission that the program asks for. On by default. */
  autoApprove?: boolean;
  /** Answers each question with its first choice. On by default. */
  autoAnswer?: boolean;
  /** Exceptions to `autoApprove`, by the program's name for a permission or a pattern such as `github_*`. */
  permissions?: Readonly<Record<string, PermissionAction>>;
  /**
   * `true` puts everyone in the workspace itself, and `false` gives each owner a folder inside it.
   * By default each user gets a folder, and a run with no `userId` or `orgId` works in the workspace itself.
   */
  sharedWorkspace?: boolean;
  /** Variables for a program that is started here. Of this process's own, it gets only those that it needs. */
  env?: Readonly<Record<string, string>>;
  /** Where the program's session ids are kept. By default `memory.storage`, or else in this process. */
  storage?: Storage;
  /** How long the program may work without a break before it is stopped. 30 minutes by default. */
  timeoutMs?: number;
  /** How long its turn is held open for an approval or an answer. 24 hours by default. */
  approvalTimeoutMs?: number;
  /** Hears of trouble that fails no run. By default it becomes a process warning. */
  onWarning?(message: string): void;
}

export function checkOptions(subject: string, options: CodingAgentOptions): void {
  const {
    timeoutMs,
    approvalTimeoutMs,
    autoApprove,
    autoAnswer,
    sharedWorkspace,
    permissions = {},
  } = options;
  checkCounts(subject, { timeoutMs, approvalTimeoutMs });
  // "false" from a variable would be true, and approve everything.
  for (const [name, value] of Object.entries({ autoApprove, autoAnswer, sharedWorkspace })) {
    if (value === undefined || typeof value === "boolean") continue;
    throw new KeelsonError("invalid_config", `${subject}: ${name} must be true or false.`);
  }
  for (const [name, action] of Object.entries(permissions)) {
    if (["allow", "ask", "deny"].includes(action)) continue;
    throw new KeelsonError(
      "invalid_config",
      `${subject}: permissions.${name} must be "allow", "ask" or "deny".`,
    );
  }
}
