import { setTimeout as sleep } from "node:timers/promises";
import { type AgentBlueprint, isKeelsonError, KeelsonError, type Storage } from "@keelson/contracts";
import { type Agent, EntityFactory, Registry } from "@keelson/core";
import { modelRegistry, resolveEmbedder } from "@keelson/llm";
import { nasResolver } from "@keelson/nas";
import { calculate } from "@keelson/tools";
import type { Config } from "./config/resolve.js";
import { logError } from "./log.js";
import { type OpenedStorage, openStorage } from "./open-storage.js";
import { openVectorStores, type VectorStores } from "./open-vector-stores.js";
import { sampleAssistant } from "./sample/assistant.js";
import { demoModel } from "./sample/demo-model.js";
import { DEMO_NOTICE } from "./sample/demo-rules.js";
import { hasKey, KEYED_PROVIDERS } from "./sample/providers.js";

const MEMORY_DRAIN_MS = 20_000;

/** What every command that talks to agents needs. */
export interface Runtime extends OpenedStorage {
  agents: Agent[];
  registry: Registry;
  /** What the operator should know before the first run. */
  notices: string[];
  /** Gives background memory work time to finish, and closes the stores. */
  close(): Promise<void>;
}

export async function openRuntime(config: Config): Promise<Runtime> {
  const blueprints = config.agents ?? [sampleAssistant(config.model, process.env)];
  const { storage, label } = await openStorage(config.storage);
  try {
    const vectorStores = await openVectorStores(blueprints, config);
    const agents = createAgents(blueprints, storage, vectorStores, config);
    const notices = new Set(agents.flatMap((agent, index) => noticesOf(agent, blueprints[index])));
    const close = async (): Promise<void> => {
      await drainMemories(agents);
      await Promise.all([vectorStores.close(), storage.close?.()]);
    };
    return { storage, label, agents, registry: new Registry(agents), notices: [...notices], close };
  } catch (error) {
    await storage.close?.();
    if (!isKeelsonError(error)) throw error;
    throw new KeelsonError(error.code, `${config.agents ? config.file : "MODEL"}: ${error.message}`);
  }
}

async function drainMemories(agents: readonly Agent[]): Promise<void> {
  const drained = Promise.all(agents.map(({ memory }) => memory?.drain()));
  if (await Promise.race([drained, sleep(MEMORY_DRAIN_MS)])) return;
  console.error(
    "Memory was still learning from the last turns at exit. They are stored, and can be recalled.",
  );
}

export function describeAgent({ name, model }: Agent): string {
  return `${name} (${model.provider}/${model.modelId})`;
}

function createAgents(
  blueprints: AgentBlueprint[],
  storage: Storage,
  vectorStores: VectorStores,
  { retention }: Config,
): Agent[] {
  modelRegistry.register("demo", () => demoModel);
  const factory = new EntityFactory({
    models: nasResolver(modelRegistry),
    toolLibrary: { calculate },
    memory: {
      storage,
      retentionMs: retention?.sessions,
      onError: (error, { task }): void => logError(`Memory ${task} failed`, error),
      onUsage: ({ inputTokens, outputTokens }, { task }): void => {
        if (task !== "embedding")
          console.error(`Memory ${task} used ${inputTokens} input and ${outputTokens} output tokens.`);
      },
    },
    resolveEmbedder,
    resolveVectorStore: vectorStores.resolve,
    registry: false,
  });
  return blueprints.map((blueprint) => factory.createAgent(blueprint));
}

/** A missing key is no reason to refuse to start, because callers may bring their own. */
function noticesOf({ name, provider }: Agent, blueprint: AgentBlueprint | undefined): string[] {
  if (provider === "demo") return [DEMO_NOTICE];
  const named = blueprint?.provider ?? blueprint?.model.split("/")[0] ?? "";
  const keyed = KEYED_PROVIDERS.find(({ names }) => names.includes(named));
  if (!keyed || blueprint?.providerConfig?.apiKey || hasKey(keyed, process.env)) return [];
  return [
    `Agent "${name}" has no API key. Set ${keyed.variables[0]}, or have callers send the x-${provider}-api-key header.`,
  ];
}
