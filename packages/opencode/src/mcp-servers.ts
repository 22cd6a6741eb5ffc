import type { McpConfig, McpServerConfig } from "@keelson/mcp";
import type { McpLocalConfig, McpRemoteConfig } from "@opencode-ai/sdk/v2/client";
import { type Client, call } from "./api.js";

/** Connects those that the client's folder lacks, and resolves to what is wrong with any. OpenCode forgets them when it restarts. */
export async function connectServers(client: Client, servers: McpConfig): Promise<string[]> {
  const enabled = Object.entries(servers).filter(([, server]) => server.enabled);
  if (enabled.length === 0) return [];
  const known = await call((options) => client.mcp.status({}, options));
  const problems = enabled.map(async ([name, server]) => {
    if (known?.[name]?.status === "connected") return [];
    const state = (await call((options) => client.mcp.add({ name, config: toOpenCode(server) }, options)))?.[
      name
    ];
    if (!state || state.status === "connected") return [];
    const advice = state.status === "needs_auth" ? `Log in with: opencode mcp auth ${name}` : state.status;
    return `MCP server "${name}" is not connected. ${"error" in state ? state.error : advice}`;
  });
  return (await Promise.all(problems)).flat();
}

function toOpenCode(server: McpServerConfig): McpLocalConfig | McpRemoteConfig {
  const { timeout } = server;
  if (server.type === "stdio") {
    const { command, args, env, cwd } = server;
    return { type: "local", command: [command, ...args], environment: env, cwd, timeout };
  }
  const { url, headers, oauth } = server;
  const login = oauth && { clientId: oauth.clientId, clientSecret: oauth.clientSecret, scope: oauth.scope };
  return { type: "remote", url, headers, oauth: login, timeout };
}
