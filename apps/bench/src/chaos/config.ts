import { fileURLToPath } from "node:url";
import { type Scenario, USERS } from "./plan.js";

type Addresses = Record<"postgres" | "redis" | "provider" | "ledger", string>;

/** The config of every replica. */
export function configOf({ afterMs, without }: Scenario, addresses: Addresses): object {
  const { postgres, redis, provider, ledger } = addresses;
  // biome-ignore lint/suspicious/noTemplateCurlyInString: the server fills it in
  const headers = { "x-replica": "${REPLICA}" };
  const providerConfig = { baseURL: provider, apiKey: "servers-key", maxRetries: 6, headers };
  const leader = { provider: "openai", model: "leader", providerConfig, members: ["clerk"] };
  const broken = fileURLToPath(new URL("broken-storage.js", import.meta.url));
  const look = { name: "look", tool: "http_fetch", args: { url: "/look/{{input}}.step" } };
  const pay = { name: "pay", tool: "http_request", args: { method: "POST", url: "/pay/{{input}}.step" } };
  return {
    storage: without ? { module: broken, options: { url: postgres, without } } : { url: postgres },
    queue: { url: redis },
    recovery: afterMs === undefined ? undefined : { afterMs, drainMs: 100 },
    logging: { level: "warn" },
    auth: { tokens: USERS.map((userId) => ({ userId, token: `token-of-${userId}` })) },
    mcp: { ledger: { url: `${ledger}/mcp` } },
    toolkits: { http: { baseURL: ledger, allowedPrivateHosts: ["127.0.0.1"], writes: "allow" } },
    agents: [
      {
        name: "clerk",
        provider: "openai",
        model: "clerk",
        providerConfig,
        tools: [{ name: "mcp:ledger", needsApproval: ["refund"] }],
      },
    ],
    teams: [
      { name: "office", mode: "coordinate", ...leader },
      { name: "desk", mode: "route", ...leader },
    ],
    workflows: [
      {
        name: "order",
        memory: true,
        steps: [{ name: "both", parallel: [look, { name: "ask", agent: "clerk", input: "{{input}}" }] }, pay],
      },
    ],
  };
}
