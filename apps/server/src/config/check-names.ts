import {
  describeIssues,
  didYouMean,
  KeelsonError,
  type ModelBlueprint,
  type StepBlueprint,
} from "@keelson/contracts";
import { isAuto } from "../sample/assistant.js";
import type { Config } from "./resolve.js";

type Path = (string | number)[];
type Entities = Pick<Config, "agents" | "teams" | "workflows" | "model">;
type Known = { tools: string[]; providers: string[]; agents: readonly { name: string }[] };
type Use = { path: Path; kind: "tool" | "member" | "provider"; name: string };

/** Finds every tool, member and provider that does not exist, with its key. The factory would stop at the first. */
export function checkNames(entities: Entities, known: Known): void {
  const runnables = (["agent", "team", "workflow"] as const).flatMap((kind) =>
    [...(entities[`${kind}s`] ?? []), ...(kind === "agent" ? known.agents : [])].map(
      ({ name }) => `${kind}:${name}`,
    ),
  );
  const members = runnables.map((reference) => reference.replace(/^agent:/, ""));

  const problemOf = ({ kind, name }: Use): string | undefined => {
    if (kind === "provider") {
      if (known.providers.includes(name.trim().toLowerCase())) return undefined;
      return `There is no model provider "${name}".${advice(name, known.providers, "The providers are")}`;
    }
    if (runnables.includes(name) || (kind === "tool" ? known.tools : members).includes(name))
      return undefined;
    return kind === "tool"
      ? `there is no tool named "${name}".${advice(name, [...known.tools, ...runnables], "Available tools")}`
      : `there is no agent, team or workflow named "${name}".${advice(name, members, "Available")}`;
  };
  const issues = [...usesIn(entities)].flatMap((use) => {
    const message = problemOf(use);
    return message ? { path: use.path, message } : [];
  });
  if (issues.length > 0) throw new KeelsonError("invalid_config", describeIssues(issues));
}

function advice(name: string, known: string[], heading: string): string {
  return didYouMean(name, known) || ` ${heading}: ${known.join(", ") || "none"}.`;
}

function* usesIn({ agents = [], teams = [], workflows = [], model }: Entities): Generator<Use> {
  if (agents.some(isAuto))
    for (const use of providersIn({ model }, [])) yield { ...use, path: ["--model or MODEL"] };
  for (const [index, agent] of agents.entries()) {
    yield* providersIn(agent, ["agents", index]);
    for (const [position, use] of (agent.tools ?? []).entries())
      yield {
        path: ["agents", index, "tools", position],
        kind: "tool",
        name: typeof use === "string" ? use : use.name,
      };
  }
  for (const [index, team] of teams.entries()) {
    yield* providersIn(team, ["teams", index]);
    for (const [position, name] of team.members.entries())
      yield { path: ["teams", index, "members", position], kind: "member", name };
  }
  for (const [index, { steps }] of workflows.entries())
    yield* usesInSteps(steps, ["workflows", index, "steps"]);
}

function* providersIn(
  {
    provider,
    model = "",
    fallbacks = [],
    memory,
  }: Partial<ModelBlueprint> & Pick<NonNullable<Config["teams"]>[number], "memory">,
  path: Path,
): Generator<Use> {
  const name = provider ?? /^[^/]+(?=\/)/.exec(model)?.[0];
  if (name) yield { path: [...path, provider ? "provider" : "model"], kind: "provider", name };
  for (const [index, fallback] of fallbacks.entries())
    yield* providersIn(fallback, [...path, "fallbacks", index]);
  const own = typeof memory === "object" ? memory.model : undefined;
  if (typeof own === "string") yield* providersIn({ model: own }, [...path, "memory"]);
  else if (own) yield* providersIn(own, [...path, "memory", "model"]);
}

function* usesInSteps(steps: readonly StepBlueprint[], path: Path): Generator<Use> {
  for (const [index, step] of steps.entries()) {
    if (step.agent) yield { path: [...path, index, "agent"], kind: "member", name: step.agent };
    if (step.tool) yield { path: [...path, index, "tool"], kind: "tool", name: step.tool };
    for (const key of ["steps", "else", "parallel", "loop"] as const)
      yield* usesInSteps(step[key] ?? [], [...path, index, key]);
  }
}
