import {
  type AgentBlueprint,
  agentBlueprintSchema,
  type TeamBlueprint,
  teamBlueprintSchema,
  type WorkflowBlueprint,
  workflowBlueprintSchema,
} from "@keelson/contracts";
import * as z from "zod";

const toolkitConfigSchema = z.strictObject({
  toolkitId: z.string().min(1),
  instanceName: agentBlueprintSchema.shape.name,
  config: z.record(z.string(), z.unknown()).default({}),
  enabled: z.boolean().default(true),
});

export type ToolkitConfig = z.output<typeof toolkitConfigSchema>;

export const SCHEMAS = {
  agent: agentBlueprintSchema,
  team: teamBlueprintSchema,
  workflow: workflowBlueprintSchema,
  "toolkit-config": toolkitConfigSchema,
};

export type Kind = keyof typeof SCHEMAS;
export const KINDS = Object.keys(SCHEMAS) as Kind[];

export type RunnableDefinition =
  | { kind: "agent"; blueprint: AgentBlueprint }
  | { kind: "team"; blueprint: TeamBlueprint }
  | { kind: "workflow"; blueprint: WorkflowBlueprint };

/** A blueprint that has passed its schema. */
export type Definition = RunnableDefinition | { kind: "toolkit-config"; blueprint: ToolkitConfig };

export interface EntityName {
  kind: Kind;
  name: string;
}

export function nameField(kind: Kind): "name" | "instanceName" {
  return kind === "toolkit-config" ? "instanceName" : "name";
}

export function nameOf({ kind, blueprint }: Definition): EntityName {
  return { kind, name: kind === "toolkit-config" ? blueprint.instanceName : blueprint.name };
}

export function keyOf({ kind, name }: EntityName): string {
  return `${kind}:${name}`;
}

export function labelOf({ kind, name }: EntityName): string {
  return `${kind.replace("-", " ")} "${name.slice(0, 80)}"`;
}
