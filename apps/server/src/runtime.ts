import { type AgentBlueprint, isKeelsonError, KeelsonError, type Storage } from "@keelson/contracts";
import { type Agent, EntityFactory, Registry } from "@keelson/core";
import { modelRegistry } from "@keelson/llm";
import { nasResolver } from "@keelson/nas";
import { calculate } from "@keelson/tools";
import type { Config } from "./config/resolve.js";
import { type OpenedStorage, openStorage } from "./open-storage.js";
import { sampleAssistant } from "./sample/assistant.js";
import { demoModel } from "./sample/demo-model.js";
import { DEMO_NOTICE } from "./sample/demo-rules.js";
import { hasKey, KEYED_PROVIDERS } from "./sample/providers.js";

/** What every command that talks to agents needs. */
export interface Runtime extends OpenedStorage {
  agents: Agent[];
  registry: Registry;
  /** What the operator should know before the first run. */
  notices: string[];
}

export async function openRuntime(config: Config): Promise<Runtime> {
  const blueprints = config.agents ?? [sampleAssistant(config.model, process.env)];
  const opened = await openStorage(config.storage);
  try {
    const agents = createAgents(blueprints, opened.storage, config);
    const notices = new Set(agents.flatMap((agent, index) => noticesOf(agent, blueprints[index])));
    return { ...opened, agents, registry: new Registry(agents), notices: [...notices] };
  } catch (error) {
    await opened.storage.close?.();
    if (!isKeelsonError(error)) throw error;
    throw new KeelsonError(error.code, `${config.agents ? config.file : "MODEL"}: ${error.message}`);
  }
}

export function describeAgent({ name, model }: Agent): string {
  return `${name} (${model.provider}/${model.modelId})`;
}

function createAgents(blueprints: AgentBlueprint[], storage: Storage, { retention }: Config): Agent[] {
  modelRegistry.register("demo", () => demoModel);
  const factory = new EntityFactory({
    models: nasResolver(modelRegistry),
    toolLibrary: { calculate },
    memory: { storage, retentionMs: retention?.sessions },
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
