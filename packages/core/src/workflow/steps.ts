import {
  checkCounts,
  defineTool,
  KeelsonError,
  type Locals,
  type RunInfo,
  type RunInput,
  type Runnable,
  type Schema,
  type Tool,
} from "@keelson/contracts";
import { isRunnable } from "../turn/base-runnable.js";

/** A run gives every field. Those that are optional here may be left out by a test that calls a step itself. */
export interface StepContext extends Partial<RunInfo> {
  /** The workflow's own input. */
  input: RunInput;
  /** The text of the latest step that gave one. At first it is the input's. */
  previous: string;
  /** The round of the innermost loop, from 1. */
  iteration: number;
  runId: string;
  sessionId: string;
  userId: string | undefined;
  signal: AbortSignal;
}

export interface ActionContext extends StepContext {
  /** The same each time that this step of this run is tried. Pass it to an API that takes one. */
  idempotencyKey: string;
}

/** Each is given a copy of the state. */
export type From<State, Result, Known = Locals, Context = StepContext> = (
  state: State,
  context: Omit<Context, "locals"> & RunInfo<Known>,
) => Result | Promise<Result>;

export interface RetryPolicy {
  maxRetries: number;
  /** The first wait, which then doubles up to a minute. 500 by default. */
  backoffMs?: number;
}

interface Named {
  /** Unique among the steps beside it. It names the step in the journal, so a waiting run needs it to stay. */
  name: string;
}

interface Saving<State> extends Named {
  /** The field of the state that takes the step's result. */
  saveAs?: keyof State & string;
}

export interface AgentStep<State, Known = Locals> extends Saving<State> {
  /** Any Runnable. Its result is its `output` if it has one, and otherwise its text. */
  agent: Runnable;
  /** By default the text of the step before, or the workflow's input. */
  inputFrom?: From<State, RunInput, Known>;
  retry?: RetryPolicy;
}

export interface ToolStep<State, Known = Locals> extends Saving<State> {
  tool: Tool;
  args: From<State, Record<string, unknown>, Known>;
  retry?: RetryPolicy;
}

export interface FunctionStep<State, Known = Locals> extends Named {
  /** Returns the fields to change, or changes its copy of the state. */
  // biome-ignore lint/suspicious/noConfusingVoidType: a step may only have effects
  run: From<State, Partial<State> | void, Known, ActionContext>;
  /** A function that a crash cut short runs again. With `false`, it is treated like a tool that is not idempotent. */
  idempotent?: boolean;
  retry?: RetryPolicy;
  /** 2 minutes by default. */
  timeoutMs?: number;
}

/** With no `condition`, a plain sequence. */
export interface ConditionStep<State, Known = Locals> extends Named {
  condition?: From<State, boolean, Known>;
  steps: readonly Step<State, Known>[];
  else?: readonly Step<State, Known>[];
}

export interface ParallelStep<State, Known = Locals> extends Named {
  parallel: readonly Step<State, Known>[];
  /** For a field that several branches change: its value from the one before and theirs, in the branches' order. */
  merge?: { [Field in keyof State]?: (before: State[Field], changed: State[Field][]) => State[Field] };
}

export interface LoopStep<State, Known = Locals> extends Named {
  loop: readonly Step<State, Known>[];
  /** Asked after each round. */
  until?: From<State, boolean, Known>;
  /** The workflow goes on after this many rounds, whatever `until` says. 10 by default. */
  maxIterations?: number;
}

/** The template that a `waitFor` function fills in, where it has one. */
export const TEMPLATE: unique symbol = Symbol("template");

export interface InputStep<State, Known = Locals> extends Saving<State> {
  /** The question to put to a person. */
  waitFor: string | From<State, string, Known>;
  /** An answer that does not fit is asked for again. */
  schema?: Schema;
  [TEMPLATE]?: string;
}

export type Step<State, Known = Locals> =
  | AgentStep<State, Known>
  | ToolStep<State, Known>
  | FunctionStep<State, Known>
  | ConditionStep<State, Known>
  | ParallelStep<State, Known>
  | LoopStep<State, Known>
  | InputStep<State, Known>;

const KINDS = ["agent", "tool", "run", "steps", "parallel", "loop", "waitFor"];

/** Checks `steps` and all those within them, and returns them as one list. */
export function checkSteps<State>(workflow: string, steps: readonly Step<State>[]): Step<State>[] {
  const invalid = (problem: string): KeelsonError =>
    new KeelsonError("invalid_config", `Workflow "${workflow}": ${problem}`);
  if (!Array.isArray(steps) || steps.length === 0) throw invalid("a list of steps is missing or empty.");
  return steps.flatMap((step: Step<State>, index) => {
    const name = step?.name;
    if (typeof name !== "string" || !/^[^/#@]+$/.test(name))
      throw invalid('each step needs a name, with no "/", "#" or "@".');
    if (steps.findIndex((other) => other.name === name) < index)
      throw invalid(`two steps side by side are named "${name}".`);
    if (KINDS.filter((kind) => kind in step).length !== 1)
      throw invalid(`step "${name}" needs exactly one of ${KINDS.join(", ")}.`);
    if ("agent" in step && !isRunnable(step.agent))
      throw invalid(`the \`agent\` of step "${name}" is not an agent, a team or a workflow.`);
    if ("tool" in step) defineTool(step.tool);
    const { maxIterations, timeoutMs, retry } = step as LoopStep<State> & FunctionStep<State>;
    checkCounts(`Workflow "${workflow}", step "${name}"`, {
      maxIterations,
      timeoutMs,
      maxRetries: retry?.maxRetries || undefined,
    });
    return [step, ...innerLists(step).flatMap((list) => checkSteps(workflow, list))];
  });
}

function innerLists<State>(step: Step<State>): (readonly Step<State>[])[] {
  if ("steps" in step) return step.else ? [step.steps, step.else] : [step.steps];
  if ("parallel" in step) return [step.parallel];
  return "loop" in step ? [step.loop] : [];
}
