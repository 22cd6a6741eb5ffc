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
import type { MemoryManagerOptions } from "@keelson/memory";
import { Agent } from "./agent/agent.js";
import { type MemoryResolvers, toMemoryOptions } from "./memory-blueprint.js";
import type { Registry } from "./registry.js";

export interface EntityFactoryOptions extends MemoryResolvers {
  /** Usually `modelRegistry` from @keelson/llm. */
  models: ModelResolver;
  /** The tools that blueprints may name. */
  toolLibrary?: Readonly<Record<string, Tool>>;
  /** Where agents keep their sessions. A blueprint's own `memory` settings go on top. */
  memory?: MemoryManagerOptions;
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
    if (error) throw named(blueprint?.name, describeIssues(error.issues));

    const { provider, model, providerConfig, toolMode, fallbacks, tools = [], memory, ...settings } = data;
    try {
      return new Agent({
        ...settings,
        model: this.#model({ provider, model, providerConfig, toolMode, fallbacks }),
        tools: [...new Set(tools)].map((name) => this.#tool(name)),
        memory: this.#memory(memory),
        registry: this.#options.registry,
      });
    } catch (error) {
      throw isKeelsonError(error, "invalid_config") ? named(data.name, error.message) : error;
    }
  }

  #model(blueprint: ModelBlueprint): Model {
    const { models } = this.#options;
    const choices = [blueprint, ...(blueprint.fallbacks ?? [])];
    if (choices.some(({ toolMode }) => toolMode === "nas") && !models.toolModes?.includes("nas")) {
      throw invalid(
        'toolMode "nas" needs a factory whose `models` is nasResolver(modelRegistry), from @keelson/nas.',
      );
    }
    return models.resolve(blueprint);
  }

  #tool(name: string): Tool {
    const { toolLibrary = {} } = this.#options;
    const tool = Object.hasOwn(toolLibrary, name) ? toolLibrary[name] : undefined;
    if (tool) return tool;
    const known = Object.keys(toolLibrary).join(", ") || "none";
    throw invalid(`there is no tool named "${name}". Available tools: ${known}.`);
  }

  #memory(wanted: AgentBlueprint["memory"]): MemoryManagerOptions | undefined {
    const { memory } = this.#options;
    if (wanted && !memory) throw invalid("it asks for memory, and the factory was given no storage.");
    if (wanted === false || !memory) return undefined;
    if (typeof wanted !== "object") return memory;
    return { ...memory, ...toMemoryOptions(wanted, (model) => this.#model(model), this.#options) };
  }
}

function invalid(problem: string): KeelsonError {
  return new KeelsonError("invalid_config", problem);
}

function named(agentName: unknown, problem: string): KeelsonError {
  const subject = typeof agentName === "string" ? `Agent "${agentName}"` : "An agent";
  return invalid(problem.startsWith(subject) ? problem : `${subject}: ${problem}`);
}
