import { vi } from "vitest";
import { agentOn, mockProvider, serveConfig } from "../../server/test/keelson.js";

export { agentOn, folder, mockProvider, serve } from "../../server/test/keelson.js";

export const SUM = { toolCalls: [{ name: "calculate", args: { expression: "6*7" } }] };

/** The real command, with an `assistant` on the mock provider. `more` gives further settings, from that agent. */
export async function start(more = (_agent) => ({}), mockOptions = {}) {
  const mock = await mockProvider(mockOptions);
  const agent = agentOn(mock, "openai", { maxRetries: 0 });
  const server = await serveConfig({ agents: [agent], ...more(agent) });
  /** The link with the admin token, as the server prints it. */
  const adminLink = () =>
    vi.waitUntil(() => /http:\S+#token=\S+/.exec(server.output.stdout)?.[0], { timeout: 10_000 });
  return { ...server, mock, adminLink };
}

export const asksFirst = (agent) => ({
  agents: [{ ...agent, tools: [{ name: "calculate", needsApproval: true }] }],
});
