import {
  type AgentBlueprint,
  agentBlueprintSchema,
  describeIssues,
  isKeelsonError,
  KeelsonError,
  type Model,
  type ModelBlueprint,
  type ModelResolver,
  type Runnable,
  type TeamBlueprint,
  type Tool,
  type ToolSource,
  teamBlueprintSchema,
  type WorkflowBlueprint,
  workflowBlueprintSchema,
} from "@keelson/contracts";
import type { MemoryManagerOptions } from "@keelson/memory";
import type * as z from "zod";
import { Agent } from "../agent/agent.js";
import { requireApproval, withApproval } from "../agent/require-approval.js";
import { asTool } from "../agent/runnable-tools.js";
import { isToolSource } from "../agent/toolbox.js";
import { Registry, registry } from "../registry.js";
import { Team } from "../team/team.js";
import { Workflow } from "../workflow/workflow.js";
import { type MemoryResolvers, toMemoryOptions } from "./memory-blueprint.js";
import {
  type Blueprints,
  type Entity,
  entitiesOf,
  inDependencyOrder,
  parseReference,
  RUNNABLE_PREFIX,
} from "./references.js";
import { judge, pathsOf } from "./templates.js";
import { checkPaths, text, toSteps } from "./workflow-steps.js";

export interface EntityFactoryOptions extends MemoryResolvers {
  /** Usually `modelRegistry` from @keelson/llm. */
  models: ModelResolver;
  /** The tools, and sets of tools, that blueprints may name. */
  toolLibrary?: Readonly<Record<string, Tool | ToolSource>>;
  /** Where sessions are kept. A blueprint's own `memory` settings go on top. */
  memory?: MemoryManagerOptions;
  /** Where what it creates is listed, and where members are looked up: the default registry, this one, or one of its own. */
  registry?: Registry | false;
}

type ToolUse = NonNullable<AgentBlueprint["tools"]>[number];

const SCHEMAS = { agent: agentBlueprintSchema, team: teamBlueprintSchema, workflow: workflowBlueprintSchema };

/** Brings blueprints to life. Each method throws `invalid_config`, naming the entity and the field, for one that cannot work. */
export class EntityFactory {
  readonly #options: EntityFactoryOptions;
  readonly #registry: Registry;

  constructor(options: EntityFactoryOptions) {
    this.#options = options;
    this.#registry = options.registry === false ? new Registry() : (options.registry ?? registry);
  }

  createAgent(blueprint: AgentBlueprint): Agent {
    return build(
      "Agent",
      agentBlueprintSchema,
      blueprint,
      ({ provider, model, providerConfig, toolMode, fallbacks, tools = [], memory, ...settings }) =>
        new Agent({
          ...settings,
          model: this.#model({ provider, model, providerConfig, toolMode, fallbacks }),
          tools: this.#tools(tools),
          memory: this.#memory(memory),
          registry: this.#registry,
        }),
    );
  }

  /** Its members must exist already. */
  createTeam(blueprint: TeamBlueprint): Team {
    return build(
      "Team",
      teamBlueprintSchema,
      blueprint,
      ({ provider, model, providerConfig, toolMode, fallbacks, members, memory, ...settings }) =>
        new Team({
          ...settings,
          model:
            model === undefined
              ? undefined
              : this.#model({ provider, model, providerConfig, toolMode, fallbacks }),
          members: members.map((reference) => this.#runnable(reference)),
          memory: this.#memory(memory),
          registry: this.#registry,
        }),
    );
  }

  /** The agents of its steps must exist already. It keeps sessions only if its `memory` says so. */
  createWorkflow(blueprint: WorkflowBlueprint): Workflow {
    const resolvers = {
      runnable: (name: string): Runnable => this.#runnable(name),
      tool: (name: string): Tool => this.#singleTool(name),
    };
    return build(
      "Workflow",
      workflowBlueprintSchema,
      blueprint,
      ({ steps, answer, memory = false, ...settings }) =>
        new Workflow({
          ...settings,
          steps: toSteps(steps, resolvers),
          answer: answer === undefined ? undefined : text(answer),
          memory: this.#memory(memory),
          registry: this.#registry,
        }),
    );
  }

  /** Creates each after those that it uses, and returns them in the order given. */
  createAll(blueprints: Blueprints): Runnable[] {
    const entities = entitiesOf(blueprints);
    for (const { kind, blueprint } of entities)
      build<unknown, void>(
        kind.replace(/./, (first) => first.toUpperCase()),
        SCHEMAS[kind],
        blueprint,
        () => {},
      );
    const created = new Map(inDependencyOrder(entities).map((entity) => [entity, this.#create(entity)]));
    return entities.flatMap((entity) => created.get(entity) ?? []);
  }

  #create({ kind, blueprint }: Entity): Runnable {
    if (kind === "agent") return this.createAgent(blueprint);
    return kind === "team" ? this.createTeam(blueprint) : this.createWorkflow(blueprint);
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

  #runnable(reference: string): Runnable {
    const [kind, name] = parseReference(reference);
    const runnable = this.#registry.get(kind, name);
    if (runnable) return runnable;
    const known = this.#registry
      .list()
      .map((other) => (other.kind === "agent" ? other.name : `${other.kind}:${other.name}`));
    throw invalid(`there is no ${kind} named "${name}". Available: ${known.join(", ") || "none"}.`);
  }

  #tools(uses: readonly ToolUse[]): (Tool | ToolSource)[] {
    const guarded = uses.flatMap((use) =>
      typeof use === "string" || !use.needsApproval ? [] : this.#guarded(use),
    );
    const plain = uses.flatMap((use) => (typeof use === "string" ? use : use.needsApproval ? [] : use.name));
    return [...guarded, ...[...new Set(plain)].map((name) => this.#entry(name))];
  }

  #guarded({ name, needsApproval = true }: Exclude<ToolUse, string>): Tool | ToolSource {
    const entry = this.#entry(name);
    if (Array.isArray(needsApproval)) {
      if (isToolSource(entry)) return requireApproval(entry, { tools: needsApproval });
      throw invalid(`"${name}" is one tool, so its needsApproval must be true or a condition.`);
    }
    if (needsApproval !== true) checkPaths(pathsOf(needsApproval), ["args"]);
    const when =
      needsApproval === true || ((args: unknown): boolean => judge(needsApproval, { args }) !== false);
    return isToolSource(entry) ? requireApproval(entry, { when }) : withApproval(entry, when);
  }

  #entry(name: string): Tool | ToolSource {
    if (RUNNABLE_PREFIX.test(name)) return asTool(this.#runnable(name));
    const { toolLibrary = {} } = this.#options;
    const entry = Object.hasOwn(toolLibrary, name) ? toolLibrary[name] : undefined;
    if (entry) return entry;
    throw invalid(
      `there is no tool named "${name}". Available tools: ${Object.keys(toolLibrary).join(", ") || "none"}.`,
    );
  }

  #singleTool(name: string): Tool {
    const entry = this.#entry(name);
    if (isToolSource(entry))
      throw invalid(`"${name}" is a set of tools, and a step calls one. Give the set to an agent.`);
    return entry;
  }

  #memory(wanted: AgentBlueprint["memory"]): MemoryManagerOptions | undefined {
    const { memory } = this.#options;
    if (wanted && !memory) throw invalid("it asks for memory, and the factory was given no storage.");
    if (wanted === false || !memory) return undefined;
    if (typeof wanted !== "object") return memory;
    return { ...memory, ...toMemoryOptions(wanted, (model) => this.#model(model), this.#options) };
  }
}

/** Checks a blueprint and makes its entity, whose name goes into any complaint. */
function build<Checked, Made>(
  kind: string,
  schema: z.ZodType<Checked>,
  blueprint: { name: string },
  make: (checked: Checked) => Made,
): Made {
  const subject = typeof blueprint?.name === "string" ? `${kind} "${blueprint.name}"` : kind;
  try {
    const result = schema.safeParse(blueprint);
    if (!result.success) throw invalid(describeIssues(result.error.issues));
    return make(result.data);
  } catch (error) {
    if (!isKeelsonError(error, "invalid_config") || error.message.startsWith(subject)) throw error;
    throw invalid(`${subject}: ${error.message}`);
  }
}

function invalid(problem: string): KeelsonError {
  return new KeelsonError("invalid_config", problem);
}
