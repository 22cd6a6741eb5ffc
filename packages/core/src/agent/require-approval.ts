import { KeelsonError, type Tool, type ToolSource } from "@keelson/contracts";

type Rule = NonNullable<Tool["needsApproval"]>;

/**
 * `source`, with an approval rule added to all of its tools or to those that are named. What needed approval still does.
 *
 * @example
 * requireApproval(mcp.source("files"), { tools: ["write_file"] });
 */
export function requireApproval(
  source: ToolSource,
  { tools: names, when = true }: { tools?: readonly string[]; when?: Rule } = {},
): ToolSource {
  return {
    get instructions(): string | undefined {
      return source.instructions;
    },
    async listTools(options): Promise<Tool[]> {
      const tools = await source.listTools(options);
      // A misspelt name would leave the real tool unguarded. A source that is down has no tools to guard.
      const missing =
        tools.length > 0 ? names?.find((name) => !tools.some((tool) => tool.name === name)) : undefined;
      if (missing !== undefined) {
        const known = tools.map(({ name }) => name).join(", ");
        throw new KeelsonError(
          "invalid_config",
          `An approval is set for "${missing}", which is not among the tools: ${known}.`,
        );
      }
      return tools.map((tool) => (!names || names.includes(tool.name) ? withApproval(tool, when) : tool));
    },
  };
}

export function withApproval(tool: Tool, added: Rule): Tool {
  const rules = [tool.needsApproval, added];
  return {
    ...tool,
    execute: tool.execute.bind(tool),
    async needsApproval(args, context): Promise<boolean> {
      for (const rule of rules)
        if (typeof rule === "function" ? await rule(args, context) : rule) return true;
      return false;
    },
  };
}
