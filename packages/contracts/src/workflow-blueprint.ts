import * as z from "zod";
import { agentBlueprintSchema } from "./blueprints.js";
import { type Condition, conditionSchema } from "./conditions.js";

/** One step. It has exactly one of `agent`, `tool`, `set`, `condition`, `parallel`, `loop` and `waitFor`. */
export interface StepBlueprint {
  name: string;
  /** An agent's name, or `team:name` or `workflow:name`. */
  agent?: string;
  input?: string;
  tool?: string;
  args?: Record<string, unknown>;
  set?: Record<string, unknown>;
  condition?: Condition;
  steps?: StepBlueprint[];
  else?: StepBlueprint[];
  parallel?: StepBlueprint[];
  sum?: string[];
  loop?: StepBlueprint[];
  until?: Condition;
  maxIterations?: number;
  waitFor?: string;
  schema?: Record<string, unknown>;
  saveAs?: string;
  retry?: { maxRetries: number; backoffMs?: number };
}

// For each kind of step, the other fields that it takes. A lone `steps` is a sequence, for a parallel branch.
const FIELDS: Readonly<Record<string, readonly string[]>> = {
  agent: ["input", "saveAs", "retry"],
  tool: ["args", "saveAs", "retry"],
  set: [],
  condition: ["steps", "else"],
  parallel: ["sum"],
  loop: ["until", "maxIterations"],
  waitFor: ["schema", "saveAs"],
  steps: [],
};

const object = z.record(z.string(), z.unknown());
const retrySchema = z.strictObject({
  maxRetries: z.int().min(0).max(100),
  backoffMs: z.int().min(0).optional(),
});
const stepsSchema: z.ZodType<StepBlueprint[]> = z.lazy(() => z.array(stepSchema).min(1));

const stepSchema = z
  .strictObject({
    agent: z.string(),
    input: z.string(),
    tool: z.string(),
    args: object,
    set: object,
    condition: conditionSchema,
    steps: stepsSchema,
    else: stepsSchema,
    parallel: stepsSchema,
    sum: z.array(z.string().regex(/^[^.]+$/, "Name a top-level field of the state")),
    loop: stepsSchema,
    until: conditionSchema,
    maxIterations: z.int().positive().max(1000),
    waitFor: z.string().min(1),
    schema: object,
    saveAs: z.string().min(1),
    retry: retrySchema,
  })
  .partial()
  .extend({ name: z.string().min(1) })
  .superRefine(({ name: _name, ...step }, context) => {
    const kind = Object.keys(FIELDS).find((field) => field in step);
    const stray = Object.keys(step).find((field) => field !== kind && !FIELDS[kind ?? ""]?.includes(field));
    if (!kind) context.addIssue(`A step needs one of ${Object.keys(FIELDS).join(", ")}`);
    else if (stray) context.addIssue(`A step with "${kind}" does not take "${stray}"`);
    else if (kind === "condition" && !step.steps) context.addIssue('A step with "condition" needs "steps"');
  });

/** A workflow as data, with no code in it: an entry of the config file's `workflows`. */
export const workflowBlueprintSchema = agentBlueprintSchema
  .pick({ name: true, description: true, memory: true, onUnknownOutcome: true })
  .extend({
    initialState: object.optional(),
    steps: stepsSchema,
    /** A template of the answer. By default it is the text of the last step that gave one. */
    answer: z.string().optional(),
    /** For agent and tool steps that have none of their own. */
    retry: retrySchema.optional(),
  });

export type WorkflowBlueprint = z.infer<typeof workflowBlueprintSchema>;
