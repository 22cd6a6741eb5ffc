import { type AdminService, openSecretBox } from "@keelson/admin/headless";
import type { JobQueue, Runnable, Storage } from "@keelson/contracts";
import { Agent, EntityFactory, type EntityFactoryOptions, Registry, type SecretBox } from "@keelson/core";
import { modelRegistry, resolveEmbedder } from "@keelson/llm";
import { nasResolver } from "@keelson/nas";
import { codingAgentsOf, createCodingAgents, startCodingAgents } from "./coding-agents.js";
import { blame } from "./config/blame.js";
import { checkMemories } from "./config/check-memory.js";
import { checkNames } from "./config/check-names.js";
import { unusedVariableNotices } from "./config/coding-overrides.js";
import type { Config, StorageConfig } from "./config/resolve.js";
import { ContextFiles } from "./context/context-files.js";
import { errorFields, type Log } from "./logging/log.js";
import { noticesOf } from "./notices.js";
import { createAdminService } from "./open-admin.js";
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
  /** Agents, then teams, then workflows, each in the config's order. What the admin API has stored comes last. */
  registry: Registry;
  admin: AdminService;
  /** Absent on a shared database with no KEELSON_SECRET_KEY. */
  secrets: SecretBox | undefined;
  contexts: ContextFiles;
  vectorStores: VectorStores;
  notices: string[];
  /** Starts the MCP servers, and does not wait: a slow one delays only the runs that need it, and one that is down is logged. */
  connect(): void;
  /** Gives background memory work time to finish, ends the MCP servers and closes the stores. */
  close(): Promise<void>;
}

export async function openRuntime(
  config: Config,
  log: Log,
  {
    open = openStorage,
    queue,
  }: { open?(storage: StorageConfig): Promise<OpenedStorage>; queue?: JobQueue } = {},
): Promise<Runtime> {
  const opened = await blame(config.storage.source, () => open(config.storage));
  try {
    const secrets = await openSecretBox(opened);
    const runtime = await blame(config.file, () => assemble(config, log, { ...opened, queue }, secrets));
    await runtime.admin.hydrate().catch(async (error: unknown) => {
      await runtime.admin.close();
      throw error;
    });
    return runtime;
  } catch (error) {
    await opened.storage.close?.();
    throw error;
  }
}

export function describe(runnable: Runnable): string {
  return `${runnable.name} (${runnable instanceof Agent ? `${runnable.provider}/${runnable.model.modelId}` : runnable.kind})`;
}

async function assemble(
  config: Config,
  log: Log,
  { storage, label, queue }: OpenedStorage & { queue?: JobQueue },
  secrets: SecretBox | undefined,
): Promise<Runtime> {
  const { teams = [], workflows = [] } = config;
  const tools = new ToolLibrary(config, log);
  const coding = codingAgentsOf(config);
  const declared =
    config.agents ?? (config.remoteAgents || coding.length > 0 ? [] : [sampleAssistant(tools.configured)]);
  const remotes = await createRemoteAgents(config);
  const contexts = await ContextFiles.open([...declared, ...coding], config.directory, log);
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
    { tools: tools.names, providers: modelRegistry.providers(), agents: [...coding, ...remotes] },
  );
  await checkMemories(config);

  const vectorStores = await openVectorStores([...agents, ...teams, ...workflows], config);
  const shared = factoryOptions({ storage, queue }, vectorStores, config, log);
  const coders = await createCodingAgents(config, { contexts, memory: shared.memory, log });
  const factory = new EntityFactory({
    ...shared,
    toolLibrary: tools.entries,
    registry: new Registry([...coders, ...remotes]),
  });
  const runnables = factory.createAll({
    agents,
    teams,
    workflows,
  });
  const notices = new Set([
    ...runnables.flatMap((runnable, index) => noticesOf(runnable, [...agents, ...teams][index])),
    ...(config.model && !config.opencode && !declared.some(isAuto)
      ? ['MODEL has no effect, as no agent has "model": "auto".']
      : []),
    ...contexts.problems(),
    ...unusedVariableNotices(config, process.env),
  ]);
  const registry = new Registry([
    ...runnables.slice(0, agents.length),
    ...coders,
    ...remotes,
    ...runnables.slice(agents.length),
  ]);
  const admin = createAdminService(config, log, {
    ...shared,
    storage,
    secrets,
    registry,
    tools,
    agents: declared.map((agent) => withChosenModel(agent, config.model, process.env)),
    prepare: vectorStores.add,
  });
  return {
    storage,
    label,
    registry,
    admin,
    secrets,
    contexts,
    vectorStores,
    notices: [...notices],
    connect: (): void => {
      // OpenCode and Copilot connect to the MCP servers themselves.
      if (declared.length > 0 || coders.length === 0) void tools.mcp.connect();
      startCodingAgents(coders, log);
    },
    close: async (): Promise<void> => {
      await Promise.all([
        tools.mcp.close(),
        ...coders.map((coder) => coder.close()),
        drainMemories(registry.list(), admin, log),
      ]);
      await Promise.all([vectorStores.close(), storage.close?.()]);
    },
  };
}

function factoryOptions(
  stores: { storage: Storage; queue?: JobQueue },
  vectorStores: VectorStores,
  { retention }: Config,
  log: Log,
): Omit<EntityFactoryOptions, "registry" | "toolLibrary"> {
  return {
    models: nasResolver(modelRegistry),
    memory: {
      ...stores,
      retentionMs: retention?.sessions,
      onError: (error, { task }): void => log.error(errorFields(error), `Memory ${task} failed`),
      onUsage: ({ inputTokens, outputTokens }, { task }): void => {
        const message = `Memory ${task} used ${inputTokens} input and ${outputTokens} output tokens.`;
        log[task === "embedding" ? "debug" : "info"]({ task, inputTokens, outputTokens }, message);
      },
    },
    resolveEmbedder,
    resolveVectorStore: vectorStores.resolve,
  };
}

async function drainMemories(
  runnables: readonly (Runnable & Partial<Pick<Agent, "memory">>)[],
  admin: AdminService,
  log: Log,
): Promise<void> {
  const drained = Promise.all([admin.close(), ...runnables.map(({ memory }) => memory?.drain())]);
  if (await within(MEMORY_DRAIN_MS, drained)) return;
  log.warn("Memory was still learning from the last turns at exit. They are stored, and can be recalled.");
}
