import {
  type Condition,
  errorMessage,
  KeelsonError,
  type Runnable,
  type Schema,
  type StepBlueprint,
  type Tool,
  textOf,
} from "@keelson/contracts";
import * as z from "zod";
import type { Fields } from "../workflow/state.js";
import { type From, type Step, type StepContext, TEMPLATE } from "../workflow/steps.js";
import { fill, fillText, judge, pathsIn, pathsOf, toNumber } from "./templates.js";

export interface StepResolvers {
  runnable(reference: string): Runnable;
  tool(name: string): Tool;
}

const ROOTS = ["state", "input", "previous", "iteration"];

export function toSteps(blueprints: readonly StepBlueprint[], resolvers: StepResolvers): Step<Fields>[] {
  return blueprints.map((blueprint) => toStep(blueprint, resolvers));
}

function toStep(blueprint: StepBlueprint, resolvers: StepResolvers): Step<Fields> {
  const {
    name,
    agent,
    input,
    tool,
    args = {},
    set,
    condition,
    parallel,
    sum = [],
    loop,
    until,
    waitFor,
    schema,
    saveAs,
    retry,
  } = blueprint;
  if (agent !== undefined)
    return {
      name,
      agent: resolvers.runnable(agent),
      inputFrom: input === undefined ? undefined : text(input),
      saveAs,
      retry,
    };
  if (tool !== undefined) return { name, tool: resolvers.tool(tool), args: fields(args), saveAs, retry };
  if (set) return { name, run: fields(set), retry: { maxRetries: 0 } };
  if (parallel)
    return {
      name,
      parallel: toSteps(parallel, resolvers),
      merge: Object.fromEntries(sum.map((field) => [field, addChanges])),
    };
  if (loop)
    return {
      name,
      loop: toSteps(loop, resolvers),
      until: until && test(until),
      maxIterations: blueprint.maxIterations,
    };
  if (waitFor !== undefined)
    return {
      name,
      waitFor: text(waitFor),
      [TEMPLATE]: waitFor,
      schema: schema && toSchema(name, schema),
      saveAs,
    };
  const steps = toSteps(blueprint.steps ?? [], resolvers);
  return {
    name,
    condition: condition && test(condition),
    steps,
    else: blueprint.else && toSteps(blueprint.else, resolvers),
  };
}

export function text(template: string): From<Fields, string> {
  checkPaths(pathsIn(template));
  return (state, context): string => fillText(template, dataOf(state, context));
}

function fields(template: Fields): From<Fields, Fields> {
  checkPaths(pathsIn(template));
  return (state, context): Fields => fill(template, dataOf(state, context)) as Fields;
}

function test(condition: Condition): From<Fields, boolean> {
  checkPaths(pathsOf(condition));
  return (state, context): boolean => judge(condition, dataOf(state, context)) === true;
}

function dataOf(state: Fields, { input, previous, iteration }: StepContext): object {
  return { state, input: textOf(input), previous, iteration };
}

export function checkPaths(paths: readonly string[], roots = ROOTS): void {
  const stray = paths.find((path) => !roots.includes(path.split(".")[0] ?? ""));
  if (stray !== undefined)
    throw new KeelsonError("invalid_config", `the path "${stray}" must start with ${roots.join(" or ")}.`);
}

function addChanges(before: unknown, changed: unknown[]): number {
  const [start = 0, ...ends] = [before ?? 0, ...changed].map((value) => toNumber(value) ?? Number.NaN);
  const total = ends.reduce((sum, end) => sum + end - start, start);
  if (Number.isNaN(total)) throw new KeelsonError("conflict", "A field that `sum` names is not a number.");
  return total;
}

function toSchema(step: string, schema: Fields): Schema {
  try {
    return z.fromJSONSchema(schema);
  } catch (cause) {
    throw new KeelsonError(
      "invalid_config",
      `the schema of step "${step}" cannot be used: ${errorMessage(cause)}`,
      { cause },
    );
  }
}

/** The agents, teams and workflows that `steps` name, at any depth. */
export function referencesIn(steps: readonly StepBlueprint[] = []): string[] {
  return steps.flatMap((step) =>
    [step.agent ?? [], ...[step.steps, step.else, step.parallel, step.loop].map(referencesIn)].flat(),
  );
}
