import { resolve } from "node:path";
import type { AgentBlueprint, Tool, ToolSource } from "@keelson/contracts";
import { McpClients } from "@keelson/mcp";
import { collectToolkitTools, loadInstructions, loadSkills, toolkitCatalog } from "@keelson/tools";
import type { Config } from "./config/resolve.js";
import type { ConfigAgent } from "./config/schema.js";
import { logError } from "./log.js";

// They need no settings, and an agent still gets only the tools that it names.
const ALWAYS_THERE = { calculator: {}, duckduckgo: {} };

/** What the config's blueprints may name in `tools`. */
export class ToolLibrary {
  readonly entries: Record<string, Tool | ToolSource>;
  readonly mcp: McpClients;
  readonly #config: Config;

  constructor(config: Config) {
    const { directory } = config;
    const toolkits = Object.entries({ ...ALWAYS_THERE, ...config.toolkits }).map(
      ([id, settings]) => [`toolkit:${id}`, toolkitCatalog.create(id, settings, { directory })] as const,
    );
    this.mcp = new McpClients(config.mcp ?? {}, {
      directory,
      onError: (error): void => logError("MCP", error),
    });
    this.entries = {
      ...collectToolkitTools(toolkits.map(([, toolkit]) => toolkit)),
      ...Object.fromEntries(toolkits),
      ...Object.fromEntries(this.mcp.names.map((name) => [`mcp:${name}`, this.mcp.source(name)])),
    };
    this.#config = config;
  }

  /** The toolkits and servers that the config sets up. */
  get configured(): string[] {
    const toolkits = Object.keys(this.#config.toolkits ?? {}).filter((id) => id !== "calculator");
    return [...toolkits.map((id) => `toolkit:${id}`), ...this.mcp.names.map((name) => `mcp:${name}`)];
  }

  /** Reads the instructions and skills that an agent has, its own and everyone's. A blueprint itself names no file. */
  async withFiles({ memory, ...agent }: ConfigAgent): Promise<AgentBlueprint> {
    const {
      instructions: ownFile,
      skills: ownSkills = [],
      ...settings
    } = typeof memory === "object" ? memory : {};
    const { instructions: sharedFile, skills: sharedSkills = [] } = this.#config.memory ?? {};
    const locate = (paths: (string | undefined)[]): string[] => [
      ...new Set(paths.flatMap((path) => (path ? resolve(this.#config.directory, path) : []))),
    ];

    const texts = await Promise.all(locate([sharedFile, ownFile]).map(loadInstructions));
    const skills = locate([...sharedSkills, ...ownSkills]);
    const tools = [...(agent.tools ?? [])];
    if (skills.length > 0) {
      this.entries[`skills:${agent.name}`] = await loadSkills(skills);
      tools.push(`skills:${agent.name}`);
    }
    const instructions = [agent.instructions, ...texts].filter(Boolean).join("\n\n");
    return { ...agent, instructions, tools, memory: typeof memory === "object" ? settings : memory };
  }
}
