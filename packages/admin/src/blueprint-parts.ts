import type { ModelBlueprint, Runnable, StepBlueprint, VectorStoreBlueprint } from "@keelson/contracts";
import type { Path } from "./fields.js";
import type { Definition, RunnableDefinition } from "./kinds.js";

/** A model or an embedder, without its fallbacks. */
export interface ModelPart {
  path: Path;
  choice: Omit<ModelBlueprint, "fallbacks">;
  /** In lower case, whether it has a field of its own or stands before the model's id. */
  provider: string;
  isEmbedder: boolean;
}

export interface VectorStorePart {
  path: Path;
  store: VectorStoreBlueprint;
}

export interface Reference {
  path: Path;
  kind: Runnable["kind"] | "tool";
  name: string;
}

type Choice = string | Partial<ModelBlueprint> | undefined;

/** Every model that a blueprint may call, at any depth. Masking and the guards both rely on this list being whole. */
export function modelsOf({ kind, blueprint }: RunnableDefinition): ModelPart[] {
  const memory = typeof blueprint.memory === "object" ? blueprint.memory : {};
  const learnings = typeof memory.learnings === "object" ? memory.learnings : {};
  return [
    ...(kind === "workflow" ? [] : withFallbacks(blueprint, [], false)),
    ...withFallbacks(memory.model, ["memory", "model"], false),
    ...withFallbacks(memory.embedder, ["memory", "embedder"], true),
    ...withFallbacks(learnings.embedder, ["memory", "learnings", "embedder"], true),
  ];
}

function withFallbacks(given: Choice, path: Path, isEmbedder: boolean): ModelPart[] {
  if (given === undefined) return [];
  const settings: Partial<ModelBlueprint> = typeof given === "string" ? { model: given } : given;
  const { provider, model = "", providerConfig, toolMode, fallbacks = [] } = settings;
  const part = {
    path,
    choice: { provider, model, providerConfig, toolMode },
    provider: (provider ?? model.split("/", 1)[0] ?? "").trim().toLowerCase(),
    isEmbedder,
  };
  return [
    part,
    ...fallbacks.flatMap((next, index) => withFallbacks(next, [...path, "fallbacks", index], isEmbedder)),
  ];
}

export function vectorStoresOf({ blueprint: { memory } }: RunnableDefinition): VectorStorePart[] {
  if (typeof memory !== "object") return [];
  const ofLearnings = typeof memory.learnings === "object" ? memory.learnings.vectorStore : undefined;
  return [
    { path: ["memory", "vectorStore"], store: memory.vectorStore },
    { path: ["memory", "learnings", "vectorStore"], store: ofLearnings },
  ].flatMap(({ path, store }) => (store ? { path, store } : []));
}

/** The tools, agents, teams and workflows that a blueprint names. */
export function referencesOf({ kind, blueprint }: Definition): Reference[] {
  if (kind === "toolkit-config") return [];
  if (kind === "team")
    return blueprint.members.map((member, index) => toReference(member, ["members", index], "agent"));
  if (kind === "agent") {
    return (blueprint.tools ?? []).map((use, index) =>
      toReference(typeof use === "string" ? use : use.name, ["tools", index], "tool"),
    );
  }
  return stepsOf(blueprint.steps).flatMap(({ step, path }) =>
    (["agent", "tool"] as const).flatMap((field) =>
      step[field] === undefined ? [] : toReference(step[field], [...path, field], field),
    ),
  );
}

/** Every step at any depth, each after the steps inside it. */
export function stepsOf(
  steps: readonly StepBlueprint[],
  base: Path = ["steps"],
): { step: StepBlueprint; path: Path }[] {
  return steps.flatMap((step, index) => [
    ...(["steps", "else", "parallel", "loop"] as const).flatMap((field) =>
      stepsOf(step[field] ?? [], [...base, index, field]),
    ),
    { step, path: [...base, index] },
  ]);
}

function toReference(text: string, path: Path, unprefixed: Reference["kind"]): Reference {
  const [, kind = unprefixed, name = text] = /^(agent|team|workflow):(.*)$/s.exec(text) ?? [];
  return { path, kind: kind as Reference["kind"], name };
}
