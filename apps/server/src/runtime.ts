import { setTimeout as sleep } from "node:timers/promises";
import { isKeelsonError, KeelsonError, type Runnable, type Storage } from "@keelson/contracts";
import { Agent, EntityFactory, Registry } from "@keelson/core";
import { modelRegistry, resolveEmbedder } from "@keelson/llm";
import { nasResolver } from "@keelson/nas";
import type { Config } from "./config/resolve.js";
import { logError } from "./log.js";
import { noticesOf } from "./notices.js";
import { type OpenedStorage, openStorage } from "./open-storage.js";
import { openVectorStores, type VectorStores } from "./open-vector-stores.js";
import { sampleAssistant } from "./sample/assistant.js";
import { demoModel } from "./sample/demo-model.js";
import { ToolLibrary } from "./tool-library.js";

const MEMORY_DRAIN_MS = 20_000;

/** What every command that talks to agents needs. */
export interface Runtime extends OpenedStorage {
  /** Agents, then teams, then workflows, each in the config's order. */
  registry: Registry;
  notices: string[];
  /** Gives background memory work time to finish, ends the MCP servers and closes the stores. */
  close(): Promise<void>;
}

export async function openRuntime(config: Config, { logsUsage = true } = {}): Promise<Runtime> {
  const { storage, label } = await openStorage(config.storage);
  try {
    const { teams = [], workflows = [] } = config;
    const tools = new ToolLibrary(config);
    const declared = config.agents ?? [sampleAssistant(config.model, process.env, tools.configured)];
    const agents = await Promise.all(declared.map((agent) => tools.withFiles(agent)));
    const vectorStores = await openVectorStores([...agents, ...teams, ...workflows], config);
    const runnables = createFactory(storage, tools, vectorStores, { ...config, logsUsage }).createAll({
      agents,
      teams,
      workflows,
    });
    const notices = new Set(
      runnables.flatMap((runnable, index) => noticesOf(runnable, [...agents, ...teams][index])),
    );
    // Not awaited: a slow server delays only the runs that need it, and one that is down is logged.
    void tools.mcp.connect();

    const close = async (): Promise<void> => {
      await Promise.all([tools.mcp.close(), drainMemories(runnables)]);
      await Promise.all([vectorStores.close(), storage.close?.()]);
    };
    return { storage, label, registry: new Registry(runnables), notices: [...notices], close };
  } catch (error) {
    await storage.close?.();
    if (!isKeelsonError(error)) throw error;
    throw new KeelsonError(error.code, `${config.file ?? "MODEL"}: ${error.message}`);
  }
}

export function describe(runnable: Runnable): string {
  return `${runnable.name} (${runnable instanceof Agent ? `${runnable.provider}/${runnable.model.modelId}` : runnable.kind})`;
}

function createFactory(
  storage: Storage,
  tools: ToolLibrary,
  vectorStores: VectorStores,
  { retention, logsUsage }: Config & { logsUsage: boolean },
): EntityFactory {
  modelRegistry.register("demo", () => demoModel);
  return new EntityFactory({
    models: nasResolver(modelRegistry),
    toolLibrary: tools.entries,
    memory: {
      storage,
      retentionMs: retention?.sessions,
      onError: (error, { task }): void => logError(`Memory ${task} failed`, error),
      onUsage: ({ inputTokens, outputTokens }, { task }): void => {
        // In a chat it would land on the prompt.
        if (logsUsage && task !== "embedding")
          console.error(`Memory ${task} used ${inputTokens} input and ${outputTokens} output tokens.`);
      },
    },
    resolveEmbedder,
    resolveVectorStore: vectorStores.resolve,
    registry: false,
  });
}

async function drainMemories(
  runnables: readonly (Runnable & Partial<Pick<Agent, "memory">>)[],
): Promise<void> {
  const drained = Promise.all(runnables.map(({ memory }) => memory?.drain()));
  if (await Promise.race([drained, sleep(MEMORY_DRAIN_MS)])) return;
  console.error(
    "Memory was still learning from the last turns at exit. They are stored, and can be recalled.",
  );
}
