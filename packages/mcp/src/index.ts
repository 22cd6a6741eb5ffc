export { McpClients, type McpServerStatus, type McpToolSource } from "./clients.js";
export {
  type McpConfig,
  type McpOAuthConfig,
  type McpRemoteServer,
  type McpServerConfig,
  type McpStdioServer,
  parseMcpConfig,
} from "./config.js";
export type { McpAuthorization, McpClientsOptions } from "./options.js";
export type { McpServerState } from "./supervisor.js";
export type { McpTool, McpToolAnnotations } from "./tools/definitions.js";

// Internal: for Keelson's own packages.

export { mcpServerJsonSchema } from "./json-schema.js";
