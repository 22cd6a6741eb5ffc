import { errorMessage, isKeelsonError, type Runnable, type Tool, type ToolSource } from "@keelson/contracts";
import { EntityFactory, Registry } from "@keelson/core";
import { type Toolkit, toolkitCatalog } from "@keelson/tools";
import { permitted } from "../allowances.js";
import { modelsOf, stepsOf } from "../blueprint-parts.js";
import { type Issue, refusal } from "../errors.js";
import type { Path } from "../fields.js";
import type { Definition, RunnableDefinition, ToolkitConfig } from "../kinds.js";
import { withoutSecrets } from "../secrets/masks.js";
import type { Settings } from "../settings.js";
import { markStored } from "./ownership.js";

export type Library = Readonly<Record<string, Tool | ToolSource>>;

export function buildToolkit(definition: Definition, { allow, directory }: Settings): Toolkit {
  const allowed = permitted(definition, allow, directory);
  const { toolkitId, config } = allowed.blueprint as ToolkitConfig;
  try {
    return toolkitCatalog.create(toolkitId, config, { directory });
  } catch (error) {
    const fields = isKeelsonError(error) && Array.isArray(error.cause) ? (error.cause as Issue[]) : undefined;
    const issues = fields?.map(({ path, message }) => ({ path: ["config", ...path], message })) ?? [
      { path: [toolkitCatalog.get(toolkitId) ? "config" : "toolkitId"], message: errorMessage(error) },
    ];
    throw invalid(issues, allowed);
  }
}

/** `unresolved` are the references that lead nowhere. They are reported along with whatever else is wrong. */
export async function buildRunnable(
  definition: RunnableDefinition,
  parts: { library: Library; members: Runnable[]; unresolved: Issue[] },
  settings: Settings,
): Promise<Runnable> {
  const allowed = permitted(definition, settings.allow, settings.directory) as RunnableDefinition;
  const issues = [...modelIssues(allowed, settings), ...parts.unresolved];
  // The factory's own message is for someone who writes code.
  if (allowed.kind === "team" && allowed.blueprint.mode !== "handoff" && !allowed.blueprint.model)
    issues.push({ path: ["model"], message: 'Required, unless the mode is "handoff".' });
  if (issues.length > 0) throw invalid(issues, allowed);
  const newFactory = (): EntityFactory =>
    new EntityFactory({
      ...settings.factory,
      toolLibrary: parts.library,
      registry: new Registry(parts.members),
    });
  try {
    await settings.prepare?.(allowed.blueprint);
    const runnable = create(newFactory(), allowed);
    markStored(runnable);
    return runnable;
  } catch (error) {
    throw invalid([{ path: faultyPart(allowed, newFactory), message: errorMessage(error) }], allowed);
  }
}

function create(factory: EntityFactory, { kind, blueprint }: RunnableDefinition): Runnable {
  if (kind === "agent") return factory.createAgent(blueprint);
  return kind === "team" ? factory.createTeam(blueprint) : factory.createWorkflow(blueprint);
}

function modelIssues(definition: RunnableDefinition, { factory }: Settings): Issue[] {
  return modelsOf(definition).flatMap(({ path, choice, isEmbedder }) => {
    try {
      if (isEmbedder) factory.resolveEmbedder?.(choice);
      else if (choice.model) factory.models.resolve(choice);
      return [];
    } catch (error) {
      const message = errorMessage(error);
      const field = /base ?URL|header/i.test(message)
        ? "providerConfig"
        : choice.provider
          ? "provider"
          : "model";
      return { path: [...path, field], message };
    }
  });
}

/** The factory's complaints have no path, so the part at fault is found by building each one alone. */
function faultyPart({ kind, blueprint }: RunnableDefinition, newFactory: () => EntityFactory): Path {
  const fails = (trial: RunnableDefinition): boolean => {
    try {
      create(newFactory(), trial);
      return false;
    } catch {
      return true;
    }
  };
  if (kind === "workflow") {
    const { name } = blueprint;
    const faulty = stepsOf(blueprint.steps).find(({ step }) =>
      fails({ kind, blueprint: { name, steps: [step] } }),
    );
    if (faulty) return faulty.path;
  }
  const field = ["answer", "tools", "memory"].find(
    (optional) =>
      optional in blueprint &&
      !fails({ kind, blueprint: { ...blueprint, [optional]: undefined } } as RunnableDefinition),
  );
  return field ? [field] : [];
}

function invalid(issues: readonly Issue[], definition: Definition): Error {
  return refusal(
    "invalid_input",
    issues.map(({ path, message }) => ({ path, message: withoutSecrets(message, definition) })),
  );
}
