import type { StepBlueprint } from "@keelson/contracts";
import {
  Bot,
  Columns2,
  Hand,
  ListOrdered,
  type LucideIcon,
  Repeat,
  Split,
  Variable,
  Wrench,
} from "lucide-react";
import type { Issue } from "../api/request";
import { count } from "../ui/format";

/** Where a step is in a workflow, as in an issue: `["steps", 0, "else", 1]`. */
export type StepPath = Issue["path"];

interface StepKind {
  icon: LucideIcon;
  label: string;
  about: string;
  blank: Omit<StepBlueprint, "name">;
}

/** By the field that makes a step of that kind. A condition has `steps` too, so that one comes last. */
export const STEP_KINDS = {
  agent: { icon: Bot, label: "Agent", about: "Ask an agent, team or workflow", blank: { agent: "" } },
  tool: { icon: Wrench, label: "Tool", about: "Call a tool, with no model", blank: { tool: "" } },
  waitFor: {
    icon: Hand,
    label: "Question",
    about: "Wait for a person's answer",
    blank: { waitFor: "Go on?" },
  },
  set: { icon: Variable, label: "Set", about: "Change fields of the state", blank: { set: {} } },
  condition: {
    icon: Split,
    label: "Condition",
    about: "Take one of two paths",
    blank: { condition: { path: "previous", contains: "yes" }, steps: [] },
  },
  parallel: { icon: Columns2, label: "Parallel", about: "Run branches at once", blank: { parallel: [] } },
  loop: {
    icon: Repeat,
    label: "Loop",
    about: "Repeat until something holds",
    blank: { loop: [], maxIterations: 3 },
  },
  steps: {
    icon: ListOrdered,
    label: "Sequence",
    about: "Several steps, as one branch",
    blank: { steps: [] },
  },
} satisfies Record<string, StepKind>;

export type StepKindName = keyof typeof STEP_KINDS;

export const STEP_KIND_NAMES = Object.keys(STEP_KINDS) as StepKindName[];

export function kindOf(step: StepBlueprint): StepKindName {
  return STEP_KIND_NAMES.find((kind) => kind in step) ?? "steps";
}

/** A few words on what a step does. */
export function gistOf(step: StepBlueprint): string {
  const { agent, tool, waitFor, condition, set, loop, maxIterations = 10 } = step;
  if (loop) return `Up to ${count(maxIterations, "round")}`;
  const subject =
    condition && "path" in condition ? `Tests ${condition.path}` : Object.keys(set ?? {}).join(", ");
  return agent || tool || waitFor || subject || STEP_KINDS[kindOf(step)].label;
}

export function newStep(kind: StepKindName, siblings: readonly StepBlueprint[]): StepBlueprint {
  const { label, blank } = STEP_KINDS[kind];
  let number = 1;
  const name = (): string => `${label.toLowerCase()}-${number}`;
  while (siblings.some((step) => step.name === name())) number++;
  return { name: name(), ...blank };
}

/** The list that the step at `path` is in. */
export function siblingsAt(steps: StepBlueprint[], path: StepPath): StepBlueprint[] {
  const [, index, branch, ...deeper] = path;
  if (branch === undefined) return steps;
  return siblingsAt(steps[Number(index)]?.[branch as Branch] ?? [], [branch, ...deeper]);
}

/** `steps`, with `siblings` in place of the list that the step at `place` is in. */
export function withSiblings(
  steps: StepBlueprint[],
  path: StepPath,
  siblings: StepBlueprint[],
): StepBlueprint[] {
  const [, index, branch, ...deeper] = path;
  const step = steps[Number(index)];
  if (branch === undefined || !step) return siblings;
  const changed = {
    ...step,
    [branch]: withSiblings(step[branch as Branch] ?? [], [branch, ...deeper], siblings),
  };
  if (changed.else?.length === 0) delete changed.else;
  return steps.with(Number(index), changed);
}

/** Whether an issue is about the step at `path` itself, and not one inside it. */
export function isAbout(issue: Issue, path: StepPath): boolean {
  const isInside =
    BRANCHES.some((branch) => branch === issue.path[path.length]) && issue.path.length > path.length + 1;
  return path.every((key, index) => issue.path[index] === key) && !isInside;
}

const BRANCHES = ["steps", "else", "parallel", "loop"] as const;

type Branch = (typeof BRANCHES)[number];
