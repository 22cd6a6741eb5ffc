export { CodingAgent } from "./coding-agent.js";
export type { CodingAgentOptions, PermissionAction } from "./options.js";

// Internal: for Keelson's own packages.

export type {
  Backend,
  BackendTurn,
  OpenedTurn,
  Prompt,
  SessionPlace,
  TurnIds,
  TurnSetup,
} from "./backend.js";
export { backendEnvironment, redact, secretsIn } from "./environment.js";
export { errorCodeOfStatus } from "./failures.js";
export { matchesPermission, permissionAction, rankedPermissions } from "./permissions.js";
export { type BackendRequest, type Reply, TurnLog } from "./turn/turn-log.js";
export type { WorkspaceLayout } from "./workspace/guidance.js";
