import type { MCPServerConfig } from "@github/copilot-sdk";
import { KeelsonError } from "@keelson/contracts";
import type { McpConfig, McpServerConfig } from "@keelson/mcp";

export function toCopilotServers(servers: McpConfig): Record<string, MCPServerConfig> {
  const enabled = Object.entries(servers).filter(([, server]) => server.enabled);
  return Object.fromEntries(enabled.map(([name, server]) => [name, toCopilot(name, server)]));
}

function toCopilot(name: string, server: McpServerConfig): MCPServerConfig {
  const { timeout, tools = ["*"] } = server;
  if (server.type === "stdio") {
    const { command, args, env, cwd } = server;
    return { type: "stdio", command, args, env, workingDirectory: cwd, tools, timeout };
  }
  if (server.oauth) {
    throw new KeelsonError(
      "invalid_config",
      `MCP server "${name}": Copilot cannot be given \`oauth\`. Give a token in \`headers\`, or leave the server out of this agent's \`mcp\`.`,
    );
  }
  return {
    type: server.type === "sse" ? "sse" : "http",
    url: server.url,
    headers: server.headers,
    tools,
    timeout,
  };
}
