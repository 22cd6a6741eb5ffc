import { KeelsonError, type Runnable } from "@keelson/contracts";
import type { Registry } from "@keelson/core";
import { describeUnknownName } from "../unknown-name.js";

/** The agents on offer at this moment, by name. The first is the default. */
export type AgentDirectory = () => ReadonlyMap<string, Runnable>;

// A hyphen joins words, so "code-reviewer" does not mention an agent named "reviewer".
const WORD = String.raw`[\p{L}\p{N}\p{M}_]`;

export function agentDirectory(
  agents: Readonly<Record<string, Runnable>> | readonly Runnable[] | undefined,
  registry: Registry,
): AgentDirectory {
  if (!agents) return () => byName(registry.list());
  for (const [key, agent] of Object.entries(agents)) {
    if (typeof agent?.stream === "function") continue;
    throw new KeelsonError("invalid_config", `createA2AServer: agents["${key}"] is not an agent.`);
  }
  return () => (Array.isArray(agents) ? byName(agents) : new Map(Object.entries(agents)));
}

/** The agent that the caller named, or else the one that the text mentions first, or else the default. */
export function chooseAgent(agents: ReadonlyMap<string, Runnable>, named: unknown, text: string): Runnable {
  const names = [...agents.keys()];
  const name = named ?? firstMentioned(names, text) ?? names[0];
  if (name === undefined) throw new KeelsonError("invalid_config", "This server has no agents.");
  if (typeof name !== "string")
    throw new KeelsonError("invalid_input", "metadata.agentName must be a string.");
  const agent = agents.get(name);
  if (!agent) throw new KeelsonError("invalid_input", describeUnknownName("agent", name, names));
  return agent;
}

function firstMentioned(names: readonly string[], text: string): string | undefined {
  if (names.length < 2) return undefined;
  // Longest first, so that "sales team" wins over "sales".
  const candidates = names.toSorted((a, b) => b.length - a.length);
  const choices = candidates.map((name) => `(${name.replace(/[\\^$.*+?()[\]{}|/]/g, "\\$&")})`).join("|");
  const match = new RegExp(`(?<!${WORD}-?)(?:${choices})(?!-?${WORD})`, "iu").exec(text);
  return match ? candidates.find((_, index) => match[index + 1] !== undefined) : undefined;
}

function byName(runnables: readonly Runnable[]): Map<string, Runnable> {
  const agents = new Map<string, Runnable>();
  for (const runnable of runnables) if (!agents.has(runnable.name)) agents.set(runnable.name, runnable);
  return agents;
}
