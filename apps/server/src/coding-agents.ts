import { resolve } from "node:path";
import { didYouMean, errorMessage, KeelsonError } from "@keelson/contracts";
import type { CopilotAgent, CopilotAgentOptions } from "@keelson/copilot";
import { type McpConfig, parseMcpConfig } from "@keelson/mcp";
import type { MemoryManagerOptions } from "@keelson/memory";
import type { OpenCodeAgent, OpenCodeAgentOptions } from "@keelson/opencode";
import { blame } from "./config/blame.js";
import type { CodingSections } from "./config/coding-schema.js";
import type { Config } from "./config/resolve.js";
import type { ContextFiles } from "./context/context-files.js";
import type { Log } from "./logging/log.js";

type CodingAgent = OpenCodeAgent | CopilotAgent;
type Section = NonNullable<CodingSections[keyof CodingSections]>;
type SharedOptions = Omit<OpenCodeAgentOptions & CopilotAgentOptions, "mcp"> & { mcp: McpConfig };

export interface CodingAgentParts {
  contexts: ContextFiles;
  memory: MemoryManagerOptions | undefined;
  log: Log;
}

/** The config's OpenCode and Copilot agents, by what is known of them before they are made. */
export function codingAgentsOf({
  opencode,
  copilot,
}: Config): { name: string; contextFile?: string | false }[] {
  return Object.entries({ opencode, copilot }).flatMap(([key, section]) =>
    section ? { name: section.name ?? key, contextFile: section.contextFile } : [],
  );
}

/** Loads each package only if its section is there, and starts nothing. */
export async function createCodingAgents(config: Config, parts: CodingAgentParts): Promise<CodingAgent[]> {
  const { opencode, copilot, agents = [], remoteAgents = [] } = config;
  const created: CodingAgent[] = [];
  const add = (key: string, create: () => Promise<CodingAgent>): Promise<void> =>
    blame(key, async () => {
      const agent = await create();
      if ([...agents, ...remoteAgents, ...created].some(({ name }) => name === agent.name))
        throw new KeelsonError(
          "invalid_config",
          `another agent is named "${agent.name}" too. Give it another \`name\`.`,
        );
      await agent.check();
      created.push(agent);
    });

  if (opencode) {
    await add("opencode", async () => {
      const { OpenCodeAgent } = await import("@keelson/opencode");
      const { command, baseUrl, directory } = opencode;
      return new OpenCodeAgent({
        ...opencode,
        ...sharedOptions("opencode", opencode, config, parts),
        command: command && /[\\/]/.test(command) ? resolve(config.directory, command) : command,
        directory: workspaceOf(directory, baseUrl, opencode, config),
      });
    });
  }
  if (copilot) {
    await add("copilot", async () => {
      const { CopilotAgent } = await import("@keelson/copilot");
      return new CopilotAgent({
        ...copilot,
        ...sharedOptions("copilot", copilot, config, parts),
        workspace: workspaceOf(copilot.workspace, copilot.cliUrl, copilot, config),
      });
    });
  }
  return created;
}

/** A program that is down is only logged, since each run tries it again. */
export function startCodingAgents(agents: readonly CodingAgent[], log: Log): void {
  for (const agent of agents)
    agent
      .start()
      .catch((error: unknown) => log.warn(`Agent "${agent.name}" is not ready. ${errorMessage(error)}`));
}

function sharedOptions(
  key: string,
  section: Section,
  config: Config,
  { contexts, memory, log }: CodingAgentParts,
): SharedOptions {
  const { name = key, description = config.agentCard?.description } = section;
  const { instructions, skills } = config.memory ?? {};
  const context = contexts.of(name);
  return {
    name,
    description,
    memory,
    registry: false,
    systemPrompt: async (): Promise<string> => {
      await context?.refresh();
      return [section.systemPrompt, context?.instructions].filter(Boolean).join("\n\n");
    },
    instructions: instructions && resolve(config.directory, instructions),
    skills: skills?.map((path) => resolve(config.directory, path)),
    mcp: chosenServers(section.mcp, config),
    sharedWorkspace: isShared(section, config),
    onWarning: (message): void => log.warn(message),
  };
}

function isShared({ sharedWorkspace }: Section, { auth }: Config): boolean {
  return sharedWorkspace ?? !auth;
}

/** Never the config's own folder by default, where the .env and the database are. */
function workspaceOf(
  given: string | undefined,
  address: string | undefined,
  section: Section,
  config: Config,
): string | undefined {
  const { instructions, skills } = config.memory ?? {};
  const needsNoFolder = address && isShared(section, config) && !instructions && !skills?.length;
  return given === undefined && needsNoFolder ? undefined : resolve(config.directory, given ?? "workspace");
}

function chosenServers(names: readonly string[] | undefined, { mcp = {}, directory }: Config): McpConfig {
  const servers = parseMcpConfig(mcp, { directory });
  const known = Object.keys(servers);
  const unknown = names?.find((name) => !known.includes(name));
  if (unknown)
    throw new KeelsonError(
      "invalid_config",
      `mcp: there is no MCP server "${unknown}".${didYouMean(unknown, known)}`,
    );
  return Object.fromEntries(Object.entries(servers).filter(([name]) => names?.includes(name) ?? true));
}
