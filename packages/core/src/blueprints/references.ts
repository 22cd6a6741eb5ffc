import {
  type AgentBlueprint,
  KeelsonError,
  type Runnable,
  type TeamBlueprint,
  type WorkflowBlueprint,
} from "@keelson/contracts";
import { referencesIn } from "./workflow-steps.js";

export interface Blueprints {
  agents?: readonly AgentBlueprint[];
  teams?: readonly TeamBlueprint[];
  workflows?: readonly WorkflowBlueprint[];
}

export type Entity =
  | { kind: "agent"; blueprint: AgentBlueprint }
  | { kind: "team"; blueprint: TeamBlueprint }
  | { kind: "workflow"; blueprint: WorkflowBlueprint };

export const RUNNABLE_PREFIX = /^(agent|team|workflow):/;

/** `team:support` names a team, and a name with no prefix an agent. */
export function parseReference(reference: string): [kind: Runnable["kind"], name: string] {
  const [prefix = "", kind = "agent"] = RUNNABLE_PREFIX.exec(reference) ?? [];
  return [kind as Runnable["kind"], reference.slice(prefix.length)];
}

export function entitiesOf({ agents = [], teams = [], workflows = [] }: Blueprints): Entity[] {
  return [
    ...agents.map((blueprint) => ({ kind: "agent" as const, blueprint })),
    ...teams.map((blueprint) => ({ kind: "team" as const, blueprint })),
    ...workflows.map((blueprint) => ({ kind: "workflow" as const, blueprint })),
  ];
}

/** Each after those that it names. It throws if some name each other in a circle. */
export function inDependencyOrder(entities: readonly Entity[]): Entity[] {
  const ordered = new Set<Entity>();
  const visit = (entity: Entity, trail: Entity[]): void => {
    if (trail.includes(entity)) {
      const circle = [...trail.slice(trail.indexOf(entity)), entity].map(
        ({ kind, blueprint }) => `${kind} "${blueprint.name}"`,
      );
      throw new KeelsonError("invalid_config", `These use each other in a circle: ${circle.join(" → ")}.`);
    }
    if (ordered.has(entity)) return;
    for (const [kind, name] of referencesOf(entity).map(parseReference)) {
      const used = entities.find((other) => other.kind === kind && other.blueprint.name === name);
      if (used) visit(used, [...trail, entity]);
    }
    ordered.add(entity);
  };
  for (const entity of entities) visit(entity, []);
  return [...ordered];
}

function referencesOf({ kind, blueprint }: Entity): string[] {
  if (kind === "team") return blueprint.members;
  if (kind === "workflow") return referencesIn(blueprint.steps);
  return (blueprint.tools ?? [])
    .map((use) => (typeof use === "string" ? use : use.name))
    .filter((name) => RUNNABLE_PREFIX.test(name));
}
