import type { Tool } from "@keelson/contracts";

/** A call that changes something outside waits for approval, runs at once, or is not offered. */
export type WritePolicy = "ask" | "allow" | "off";

export interface PrefixOption {
  /** Goes before each tool's name, so that one agent can have two toolkits of a kind. */
  prefix?: string;
}

export interface WritesOption {
  /** The default is "ask". */
  writes?: WritePolicy;
}

/** Applies a toolkit's `writes` and `prefix` to its tools. Those that only read are safe to repeat. */
export function offerTools(
  { prefix = "", writes = "ask" }: PrefixOption & WritesOption,
  reading: Tool[],
  writing: Tool[] = [],
): Tool[] {
  const offered =
    writes === "off" ? [] : writing.map((tool) => ({ ...tool, needsApproval: writes === "ask" }));
  return [...reading.map((tool) => ({ ...tool, idempotent: true })), ...offered].map((tool) => ({
    ...tool,
    name: prefix + tool.name,
  }));
}
