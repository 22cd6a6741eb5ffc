import { KeelsonError, type Runnable } from "@keelson/contracts";
import type { Config } from "./config/resolve.js";

export async function createRemoteAgents({ agents = [], remoteAgents = [] }: Config): Promise<Runnable[]> {
  if (remoteAgents.length === 0) return [];
  // On demand, so that a chat does not wait for a web framework.
  const { RemoteAgent } = await import("@keelson/transport");
  return remoteAgents.map((options, index) => {
    if (!agents.some(({ name }) => name === options.name))
      return new RemoteAgent({ ...options, registry: false });
    throw new KeelsonError(
      "invalid_config",
      `remoteAgents[${index}].name: an agent is named "${options.name}" too.`,
    );
  });
}
