import { KeelsonError, type Tool, type ToolSource } from "@keelson/contracts";

/** Related tools that share their settings. An agent takes one in its `tools`. */
export abstract class Toolkit implements ToolSource {
  abstract readonly name: string;

  /** Called for each run, so build the tools once and return them here. */
  abstract getTools(): Tool[];

  listTools(): Tool[] {
    return this.getTools();
  }
}

/** The tools of all these toolkits, by name. Throws if two have the same name. */
export function collectToolkitTools(toolkits: readonly Toolkit[]): Record<string, Tool> {
  const found = new Map<string, { tool: Tool; owner: string }>();
  for (const [index, toolkit] of toolkits.entries()) {
    const owner = `"${toolkit.name}" (toolkits[${index}])`;
    for (const tool of toolkit.getTools()) {
      const earlier = found.get(tool.name);
      if (earlier) {
        throw new KeelsonError(
          "invalid_config",
          `The toolkits ${earlier.owner} and ${owner} both have a tool named "${tool.name}". ` +
            "Remove one, or give it a `prefix`.",
        );
      }
      found.set(tool.name, { tool, owner });
    }
  }
  return Object.fromEntries([...found].map(([name, { tool }]) => [name, tool]));
}
