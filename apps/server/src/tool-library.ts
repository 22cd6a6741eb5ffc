import { resolve } from "node:path";
import type { AgentBlueprint, Tool, ToolSource } from "@keelson/contracts";
import { McpClients } from "@keelson/mcp";
import {
  collectToolkitTools,
  loadInstructions,
  loadSkills,
  type Toolkit,
  toolkitCatalog,
} from "@keelson/tools";
import { blame } from "./config/blame.js";
import type { Config } from "./config/resolve.js";
import type { ConfigAgent } from "./config/schema.js";
import { errorFields, type Log } from "./logging/log.js";

// They need no settings, and an agent still gets only the tools that it names.
const ALWAYS_THERE = { calculator: {}, duckduckgo: {} };

/** What the config's blueprints may name in `tools`. */
export class ToolLibrary {
  readonly entries: Record<string, Tool | ToolSource>;
  readonly mcp: McpClients;
  readonly toolkits: Toolkit[];
  /** By the toolkit's id. */
  readonly toolkitSettings: Record<string, unknown>;
  readonly #config: Config;

  constructor(config: Config, log: Log) {
    const { directory } = config;
    this.toolkitSettings = { ...ALWAYS_THERE, ...config.toolkits };
    const toolkits = Object.entries(this.toolkitSettings).map(
      ([id, settings]) => [`toolkit:${id}`, toolkitCatalog.create(id, settings, { directory })] as const,
    );
    this.mcp = new McpClients(config.mcp ?? {}, {
      directory,
      onError: (error, { server }): void =>
        log.warn({ server, ...errorFields(error) }, "An MCP server has a problem"),
    });
    this.toolkits = toolkits.map(([, toolkit]) => toolkit);
    this.entries = {
      ...collectToolkitTools(this.toolkits),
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

  /** What the config may name. A context is given by `contextFile` alone. */
  get names(): string[] {
    return Object.keys(this.entries).filter((name) => !name.startsWith("context:"));
  }

  /** The entries among `names` that are sets of tools. */
  get sets(): Record<string, Tool | ToolSource> {
    const { names } = this;
    return Object.fromEntries(
      Object.entries(this.entries).filter(([name]) => name.includes(":") && names.includes(name)),
    );
  }

  /**
   * Gives an agent its context, and the instructions and skills that are its own or everyone's. A blueprint itself
   * names no file. `key` is the agent's path in the config.
   */
  async withFiles(
    { memory, contextFile: _path, ...agent }: ConfigAgent,
    key: string,
    context: ToolSource | undefined,
  ): Promise<AgentBlueprint> {
    const {
      instructions: ownFile,
      skills: ownSkills = [],
      ...settings
    } = typeof memory === "object" ? memory : {};
    const { instructions: sharedFile, skills: sharedSkills = [] } = this.#config.memory ?? {};
    const locate = (paths: (string | undefined)[]): string[] => [
      ...new Set(paths.flatMap((path) => (path ? resolve(this.#config.directory, path) : []))),
    ];
    const keyOf = (isShared: boolean, name: string): string => `${isShared ? "" : `${key}.`}memory.${name}`;

    const texts = await Promise.all(
      locate([sharedFile, ownFile]).map((path, index) =>
        blame(keyOf(index === 0 && sharedFile !== undefined, "instructions"), () => loadInstructions(path)),
      ),
    );
    const skillPaths = locate([...sharedSkills, ...ownSkills]);
    const skills =
      skillPaths.length > 0
        ? await blame(keyOf(ownSkills.length === 0, "skills"), () => loadSkills(skillPaths))
        : undefined;
    const tools = [...(agent.tools ?? [])];
    for (const [kind, source] of Object.entries({ skills, context })) {
      if (!source) continue;
      this.entries[`${kind}:${agent.name}`] = source;
      tools.push(`${kind}:${agent.name}`);
    }
    const instructions = [agent.instructions, ...texts].filter(Boolean).join("\n\n");
    return { ...agent, instructions, tools, memory: typeof memory === "object" ? settings : memory };
  }
}
