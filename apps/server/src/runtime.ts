import type { Runnable, Storage } from "@keelson/contracts";
import { Agent, EntityFactory, Registry } from "@keelson/core";
import { modelRegistry, resolveEmbedder } from "@keelson/llm";
import { nasResolver } from "@keelson/nas";
import { blame } from "./config/blame.js";
import { checkNames } from "./config/check-names.js";
import { otherVariableNotices } from "./config/other-runtimes.js";
import type { Config, StorageConfig } from "./config/resolve.js";
import { ContextFiles } from "./context/context-files.js";
import { errorFields, type Log } from "./logging/log.js";
import { noticesOf } from "./notices.js";
import { type OpenedStorage, openStorage } from "./open-storage.js";
import { openVectorStores, type VectorStores } from "./open-vector-stores.js";
import { createRemoteAgents } from "./remote-agents.js";
import { isAuto, sampleAssistant, withChosenModel } from "./sample/assistant.js";
import { demoModel } from "./sample/demo-model.js";
import { ToolLibrary } from "./tool-library.js";
import { within } from "./within.js";

const MEMORY_DRAIN_MS = 20_000;

/** What every command that talks to agents needs. */
export interface Runtime extends OpenedStorage {
  /** Agents, then teams, then workflows, each in the config's order. */
  registry: Registry;
  contexts: ContextFiles;
  notices: string[];
  /** Starts the MCP servers, and does not wait: a slow one delays only the runs that need it, and one that is down is logged. */
  connect(): void;
  /** Gives background memory work time to finish, ends the MCP servers and closes the stores. */
  close(): Promise<void>;
}

export async function openRuntime(
  config: Config,
  log: Log,
  open: (storage: StorageConfig) => Promise<OpenedStorage> = openStorage,
): Promise<Runtime> {
  const opened = await blame(config.storage.source, () => open(config.storage));
  try {
    return await blame(config.file, () => assemble(config, log, opened));
  } catch (error) {
    await opened.storage.close?.();
    throw error;
  }
}

export function describe(runnable: Runnable): string {
  return `${runnable.name} (${runnable instanceof Agent ? `${runnable.provider}/${runnable.model.modelId}` : runnable.kind})`;
}

async function assemble(config: Config, log: Log, { storage, label }: OpenedStorage): Promise<Runtime> {
  const { teams = [], workflows = [] } = config;
  const tools = new ToolLibrary(config, log);
  const declared = config.agents ?? (config.remoteAgents ? [] : [sampleAssistant(tools.configured)]);
  const remotes = await createRemoteAgents(config);
  const contexts = await ContextFiles.open(declared, config.directory, log);
  const agents = await Promise.all(
    declared.map((agent, index) =>
      tools.withFiles(
        withChosenModel(agent, config.model, process.env),
        `agents[${index}]`,
        contexts.of(agent.name),
      ),
    ),
  );
  modelRegistry.register("demo", () => demoModel);
  checkNames(
    { ...config, agents: declared },
    { tools: tools.names, providers: modelRegistry.providers(), agents: remotes },
  );

  const vectorStores = await openVectorStores([...agents, ...teams, ...workflows], config);
  const runnables = createFactory(storage, tools, vectorStores, config, log, remotes).createAll({
    agents,
    teams,
    workflows,
  });
  const notices = new Set([
    ...runnables.flatMap((runnable, index) => noticesOf(runnable, [...agents, ...teams][index])),
    ...(config.model && !declared.some(isAuto)
      ? ['MODEL has no effect, as no agent has "model": "auto".']
      : []),
    ...contexts.problems(),
    ...otherVariableNotices(process.env),
  ]);
  return {
    storage,
    label,
    registry: new Registry([
      ...runnables.slice(0, agents.length),
      ...remotes,
      ...runnables.slice(agents.length),
    ]),
    contexts,
    notices: [...notices],
    connect: (): void => void tools.mcp.connect(),
    close: async (): Promise<void> => {
      await Promise.all([tools.mcp.close(), drainMemories(runnables, log)]);
      await Promise.all([vectorStores.close(), storage.close?.()]);
    },
  };
}

function createFactory(
  storage: Storage,
  tools: ToolLibrary,
  vectorStores: VectorStores,
  { retention }: Config,
  log: Log,
  existing: readonly Runnable[],
): EntityFactory {
  return new EntityFactory({
    models: nasResolver(modelRegistry),
    toolLibrary: tools.entries,
    memory: {
      storage,
      retentionMs: retention?.sessions,
      onError: (error, { task }): void => log.error(errorFields(error), `Memory ${task} failed`),
      onUsage: ({ inputTokens, outputTokens }, { task }): void => {
        const message = `Memory ${task} used ${inputTokens} input and ${outputTokens} output tokens.`;
        log[task === "embedding" ? "debug" : "info"]({ task, inputTokens, outputTokens }, message);
      },
    },
    resolveEmbedder,
    resolveVectorStore: vectorStores.resolve,
    registry: new Registry(existing),
  });
}

async function drainMemories(
  runnables: readonly (Runnable & Partial<Pick<Agent, "memory">>)[],
  log: Log,
): Promise<void> {
  const drained = Promise.all(runnables.map(({ memory }) => memory?.drain()));
  if (await within(MEMORY_DRAIN_MS, drained)) return;
  log.warn("Memory was still learning from the last turns at exit. They are stored, and can be recalled.");
}
