import type { ConfigAgent } from "../config/schema.js";
import { hasKey, KEYED_PROVIDERS } from "./providers.js";

const AUTO_MODEL = "auto";

export function isAuto({ provider, model }: ConfigAgent): boolean {
  return !provider && model === AUTO_MODEL;
}

/** The agent that is served when the config has none. */
export function sampleAssistant(tools: readonly string[]): ConfigAgent {
  return {
    name: "assistant",
    description: "A general assistant with a calculator.",
    instructions: "You are a helpful, concise assistant. Use the calculate tool for any arithmetic.",
    model: AUTO_MODEL,
    tools: ["calculate", ...tools],
    memory: { summaries: true },
  };
}

/** Puts an agent whose model is "auto" on `model`, else on the first provider with a key, else on the demo rules. */
export function withChosenModel(
  agent: ConfigAgent,
  model: string | undefined,
  env: NodeJS.ProcessEnv,
): ConfigAgent {
  if (!isAuto(agent)) return agent;
  const keyed = KEYED_PROVIDERS.find((provider) => hasKey(provider, env));
  const chosen = model ?? (keyed ? `${keyed.names[0]}/${keyed.model}` : "demo");
  if (!chosen.startsWith("demo")) return { ...agent, model: chosen };
  // Rules cannot write a summary.
  const memory = agent.memory !== false && {
    ...(agent.memory === true ? {} : agent.memory),
    summaries: false,
  };
  return { ...agent, model: chosen === "demo" ? "demo/rules" : chosen, memory };
}
