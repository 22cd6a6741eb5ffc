import type { ModelBlueprint, Runnable } from "@keelson/contracts";
import { DEMO_NOTICE } from "./sample/demo-rules.js";
import { hasKey, KEYED_PROVIDERS } from "./sample/providers.js";

/** What the operator should know before the first run. A missing key is no reason not to start, as callers may bring one. */
export function noticesOf(
  { kind, name, provider }: Runnable,
  blueprint: Partial<ModelBlueprint> | undefined,
): string[] {
  if (provider === "demo") return [DEMO_NOTICE];
  const named = blueprint?.provider ?? blueprint?.model?.split("/")[0] ?? "";
  const keyed = KEYED_PROVIDERS.find(({ names }) => names.includes(named));
  if (!keyed || blueprint?.providerConfig?.apiKey || hasKey(keyed, process.env)) return [];
  const subject = `${kind === "team" ? "Team" : "Agent"} "${name}"`;
  return [
    `${subject} has no API key. Set ${keyed.variables[0]}, or have callers send the x-${keyed.names[0]}-api-key header.`,
  ];
}
