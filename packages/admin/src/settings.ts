import {
  type AgentBlueprint,
  checkCounts,
  describeIssues,
  errorMessage,
  KeelsonError,
  type ModelResolver,
  type Storage,
  type TeamBlueprint,
  type Tool,
  type ToolSource,
  type WorkflowBlueprint,
} from "@keelson/contracts";
import { registry as defaultRegistry, type EntityFactoryOptions, type Registry } from "@keelson/core";
import { modelRegistry, resolveEmbedder } from "@keelson/llm";
import { collectToolkitTools, type Toolkit } from "@keelson/tools";
import { type Allowances, allowancesSchema } from "./allowances.js";
import type { ConfigStoreOptions } from "./config-store.js";
import {
  type Definition,
  type EntityName,
  labelOf,
  type RunnableDefinition,
  type ToolkitConfig,
} from "./kinds.js";

/** A stored blueprint that is not live, and why. */
export interface Problem extends EntityName {
  message: string;
}

export interface AdminOptions
  extends ConfigStoreOptions,
    Pick<EntityFactoryOptions, "memory" | "resolveEmbedder" | "resolveVectorStore"> {
  /** Blueprints may name their tools. A stored toolkit config's tool of the same name comes first. */
  toolkits?: readonly Toolkit[];
  /** Tools and sets of tools by name. They come before any toolkit's. */
  toolLibrary?: Readonly<Record<string, Tool | ToolSource>>;
  /** Where entities go live. The default registry when absent. */
  registry?: Registry;
  /** `modelRegistry` when absent. */
  models?: ModelResolver;
  allow?: Partial<Allowances>;
  /** Where relative paths start. The working directory when absent. */
  directory?: string;
  /** The blueprints of what the app has set up itself, to be shown read-only. */
  declared?: {
    agents?: readonly AgentBlueprint[];
    teams?: readonly TeamBlueprint[];
    workflows?: readonly WorkflowBlueprint[];
    toolkitConfigs?: readonly ToolkitConfig[];
  };
  /** Awaited before an allowed blueprint is built, to open what `resolveVectorStore` will be asked for. */
  prepare?(blueprint: RunnableDefinition["blueprint"]): Promise<void>;
  /** How often to look for other replicas' changes. 1000 by default. */
  pollMs?: number;
  /** Hears once of each stored blueprint that cannot go live. By default it is written to the console. */
  onProblem?(problem: Problem): void;
  /** Hears of failures that are no caller's fault. By default they are written to the console. */
  onError?(error: unknown): void;
}

/** The options, checked and with their defaults. */
export interface Settings
  extends Required<Pick<AdminOptions, "toolLibrary" | "directory" | "pollMs" | "onProblem" | "onError">>,
    Pick<AdminOptions, "prepare"> {
  storage: Storage;
  registry: Registry;
  factory: Omit<EntityFactoryOptions, "registry" | "toolLibrary">;
  toolkitTools: Record<string, Tool>;
  allow: Allowances;
  declared: Definition[];
}

export function toSettings(options: AdminOptions): Settings {
  if (typeof options?.storage?.append !== "function") {
    const message = 'The admin API needs `storage`, such as new SqliteStorage("keelson.db").';
    throw new KeelsonError("invalid_config", message);
  }
  const { storage, pollMs = 1000, declared = {} } = options;
  checkCounts("The admin API", { pollMs });
  const { data: allow, error } = allowancesSchema.safeParse(options.allow ?? {});
  if (error)
    throw new KeelsonError("invalid_config", `The admin API's allow: ${describeIssues(error.issues)}`);
  const { agents = [], teams = [], workflows = [], toolkitConfigs = [] } = declared;
  return {
    storage,
    registry: options.registry ?? defaultRegistry,
    factory: {
      models: options.models ?? modelRegistry,
      memory: options.memory ?? { storage },
      resolveEmbedder: options.resolveEmbedder ?? resolveEmbedder,
      resolveVectorStore: options.resolveVectorStore,
    },
    toolkitTools: collectToolkitTools(options.toolkits ?? []),
    toolLibrary: options.toolLibrary ?? {},
    allow,
    directory: options.directory ?? ".",
    declared: [
      ...agents.map((blueprint) => ({ kind: "agent" as const, blueprint })),
      ...teams.map((blueprint) => ({ kind: "team" as const, blueprint })),
      ...workflows.map((blueprint) => ({ kind: "workflow" as const, blueprint })),
      ...toolkitConfigs.map((blueprint) => ({ kind: "toolkit-config" as const, blueprint })),
    ],
    prepare: options.prepare,
    pollMs,
    onProblem:
      options.onProblem ??
      ((problem): void => console.warn("The stored %s is not live: %s", labelOf(problem), problem.message)),
    onError: options.onError ?? ((thrown): void => console.error("Admin API:", errorMessage(thrown))),
  };
}
