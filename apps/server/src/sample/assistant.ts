import type { AgentBlueprint } from "@keelson/contracts";
import { hasKey, KEYED_PROVIDERS } from "./providers.js";

/** The agent that is served when the config has none: on `model`, else on the first provider with a key. */
export function sampleAssistant(
  model: string | undefined,
  env: NodeJS.ProcessEnv,
  tools: readonly string[],
): AgentBlueprint {
  const keyed = KEYED_PROVIDERS.find((provider) => hasKey(provider, env));
  const chosen = model ?? (keyed ? `${keyed.names[0]}/${keyed.model}` : "demo");
  return {
    name: "assistant",
    description: "A general assistant with a calculator.",
    instructions: "You are a helpful, concise assistant. Use the calculate tool for any arithmetic.",
    model: chosen === "demo" ? "demo/rules" : chosen,
    tools: ["calculate", ...tools],
    // Rules cannot write a summary.
    memory: { summaries: !chosen.startsWith("demo") },
  };
}
