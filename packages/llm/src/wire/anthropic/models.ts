/** What a Claude model takes. */
export interface ClaudeTraits {
  thinking: "none" | "budget" | "adaptive";
  /** The `thinking` type that switches it off. Absent for a model that always thinks. */
  thinkingOff: "disabled" | "between_tools" | undefined;
  takesForcedTool: boolean;
  takesTemperature: boolean;
  hasSchemaMode: boolean;
  /** The API requires a limit. This one is within the model's own, even with a thinking budget on top. */
  defaultMaxTokens: number;
}

// Matches claude-3-5-haiku-20241022 and claude-opus-4-1, and does not take a date for a minor version.
const VERSION = /claude-(?:[a-z]+-)?(\d+)(?:[-.](\d)(?!\d))?/;

/** Goes by the version in the id, so that a model newer than this code is treated like the newest known. */
export function claudeTraits(modelId: string): ClaudeTraits {
  const [, major, minor = 0] = VERSION.exec(modelId) ?? [];
  // Another maker's model behind this API gets the long-standing features only.
  const unversioned = modelId.includes("claude") ? Number.POSITIVE_INFINITY : 4;
  const version = major ? Number(`${major}.${minor}`) : unversioned;
  const thinksByDesign = version >= 5.5 || /fable|mythos/.test(modelId);
  return {
    thinking: version >= 4.6 ? "adaptive" : version >= 3.7 ? "budget" : "none",
    thinkingOff: thinksByDesign ? (modelId.includes("sonnet") ? "between_tools" : undefined) : "disabled",
    takesForcedTool: !thinksByDesign,
    takesTemperature: version < 4.7,
    hasSchemaMode: version >= 4.1,
    defaultMaxTokens: version >= 3.7 ? 16_000 : version >= 3.5 ? 8192 : 4096,
  };
}
