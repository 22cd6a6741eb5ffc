import {
  type AgentBlueprint,
  agentBlueprintSchema,
  describeIssues,
  isKeelsonError,
  KeelsonError,
  type Model,
  type ModelBlueprint,
  type ModelResolver,
  type Tool,
} from "@keelson/contracts";
import type { StoredMemoryOptions } from "@keelson/memory";
import { Agent } from "./agent/agent.js";
import type { Registry } from "./registry.js";

export interface EntityFactoryOptions {
  /** Usually `modelRegistry` from @keelson/llm. */
  models: ModelResolver;
  /** The tools that blueprints may name. */
  toolLibrary?: Readonly<Record<string, Tool>>;
  /** Where agents keep their sessions. A blueprint's own `memory` settings go on top. */
  memory?: StoredMemoryOptions;
  /** Where what it creates is listed: the default registry, this one, or none. */
  registry?: Registry | false;
}

/** Brings blueprints to life. */
export class EntityFactory {
  readonly #options: EntityFactoryOptions;

  constructor(options: EntityFactoryOptions) {
    this.#options = options;
  }

  /** Throws `invalid_config`, naming the agent and the field, for a blueprint that cannot work. */
  createAgent(blueprint: AgentBlueprint): Agent {
    const { data, error } = agentBlueprintSchema.safeParse(blueprint);
    if (error) throw invalid(blueprint?.name, describeIssues(error.issues));

    const { provider, model, providerConfig, toolMode, fallbacks, tools = [], memory, ...settings } = data;
    return new Agent({
      ...settings,
      model: this.#model(data.name, { provider, model, providerConfig, toolMode, fallbacks }),
      tools: [...new Set(tools)].map((name) => this.#tool(data.name, name)),
      memory: this.#memory(data.name, memory),
      registry: this.#options.registry,
    });
  }

  #model(agentName: string, blueprint: ModelBlueprint): Model {
    const { models } = this.#options;
    const choices = [blueprint, ...(blueprint.fallbacks ?? [])];
    if (choices.some(({ toolMode }) => toolMode === "nas") && !models.toolModes?.includes("nas")) {
      throw invalid(
        agentName,
        'toolMode "nas" needs a factory whose `models` is nasResolver(modelRegistry), from @keelson/nas.',
      );
    }
    try {
      return models.resolve(blueprint);
    } catch (error) {
      throw isKeelsonError(error, "invalid_config") ? invalid(agentName, error.message) : error;
    }
  }

  #tool(agentName: string, name: string): Tool {
    const { toolLibrary = {} } = this.#options;
    const tool = Object.hasOwn(toolLibrary, name) ? toolLibrary[name] : undefined;
    if (tool) return tool;
    const known = Object.keys(toolLibrary).join(", ") || "none";
    throw invalid(agentName, `there is no tool named "${name}". Available tools: ${known}.`);
  }

  #memory(agentName: string, wanted: AgentBlueprint["memory"]): StoredMemoryOptions | undefined {
    const { memory } = this.#options;
    if (wanted && !memory)
      throw invalid(agentName, "it asks for memory, and the factory was given no storage.");
    if (wanted === false || !memory) return undefined;
    return wanted === true ? memory : { ...memory, ...wanted };
  }
}

function invalid(agentName: unknown, problem: string): KeelsonError {
  const subject = typeof agentName === "string" ? `Agent "${agentName}"` : "An agent";
  return new KeelsonError("invalid_config", `${subject}: ${problem}`);
}
