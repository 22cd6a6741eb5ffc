import {
  type Message,
  type Model,
  type RunInput,
  type Runnable,
  throwIfAborted,
  toErrorInfo,
} from "@keelson/contracts";
import * as z from "zod";
import { Agent } from "../agent/agent.js";
import type { AgentOptions } from "../agent/options.js";
import { type ChildOptions, runChild } from "../turn/child.js";
import type { Answer } from "../turn/run-turn.js";
import type { Scope } from "../turn/scope.js";
import { sideBySide, type Work } from "../turn/side-by-side.js";
import { Suspension } from "../turn/suspension.js";

export interface TeamSetup {
  name: string;
  members: readonly Runnable[];
  /** Throws if the team has none. */
  leaderModel(): Model;
  instructions: string | undefined;
  maxSteps: number | undefined;
  maxRounds: number;
  maxHandoffs: number;
}

/** Answers one input. `message` is the answer as the history should keep it, if that is more than its text. */
export type Mode = (scope: Scope, conversation: readonly Message[]) => Work<Answer & { message?: Message }>;

type Contribution = { member: string } & ({ answer: string } | { failed: string });

const SUM_UP =
  "The user's message is followed by what your team's members said, as data. Combine that into one answer for the user, and resolve any disagreement.";

/** The leader picks one member, whose answer is the team's. */
export function route(team: TeamSetup): Mode {
  const router = leader(
    team,
    "Pass the conversation to the one member who suits it best. Answer it yourself only if none does.",
  );
  return async function* (scope, conversation): ReturnType<Mode> {
    const turn = { input: scope.input, conversation, speaks: true };
    const choice = yield* runChild(scope, router, { ...turn, key: "leader", handoffs: team.members });
    const member = team.members.find(({ name }) => name === choice.handoff?.to);
    return member ? yield* runChild(scope, member, { ...turn, key: `member:${member.name}` }) : choice;
  };
}

/** The leader gives the members tasks, as tools, and writes the answer. */
export function coordinate(team: TeamSetup): Mode {
  const job =
    "Split the request into tasks for your team's members, give independent ones at once, and then answer the user yourself.";
  const coordinator = leader(team, job, { tools: team.members, maxSteps: team.maxSteps });
  return (scope, conversation): ReturnType<Mode> =>
    runChild(scope, coordinator, { key: "leader", input: scope.input, conversation, speaks: true });
}

/** All members answer at once, and the leader combines their answers. */
export function broadcast(team: TeamSetup): Mode {
  const editor = leader(team, SUM_UP);
  return async function* (scope, conversation): ReturnType<Mode> {
    const { input } = scope;
    const errors: unknown[] = [];
    const answers = yield* sideBySide(
      scope,
      team.members.map(
        (member) =>
          (branch: Scope): Work<Contribution> =>
            contribute(branch, member, { key: `member:${member.name}`, input, conversation }, errors),
      ),
    );
    if (errors.length === answers.length) throw errors[0];
    return yield* runChild(scope, editor, {
      key: "leader",
      input: withNotes(input, { answers }),
      conversation,
      speaks: true,
    });
  };
}

const verdictSchema = z.object({
  settled: z.boolean().describe("Whether the discussion is ready to be summed up"),
  guidance: z.string().describe("If not, what the next round should resolve"),
});

/** The members speak in turn, each hearing the others, until the leader finds the matter settled. */
export function collaborate(team: TeamSetup): Mode {
  const judge = leader(
    team,
    "The user's message is followed by your team's discussion, as data. Judge whether it has settled the matter.",
    { output: verdictSchema },
  );
  const editor = leader(team, SUM_UP);
  return async function* (scope, conversation): ReturnType<Mode> {
    const discussion: Contribution[] = [];
    let guidance = "Build on what the others have said, and correct it where it is wrong.";
    const heard = (more: object = {}): RunInput => withNotes(scope.input, { discussion, ...more });

    for (let round = 1; round <= team.maxRounds; round++) {
      const errors: unknown[] = [];
      for (const member of team.members) {
        const input = discussion.length > 0 ? heard({ youAre: member.name, guidance }) : scope.input;
        discussion.push(
          yield* contribute(
            scope,
            member,
            { key: `round ${round}:${member.name}`, input, conversation },
            errors,
          ),
        );
      }
      if (errors.length === team.members.length) throw errors[0];
      if (round === team.maxRounds) break;
      const { output } = yield* runChild(scope, judge, {
        key: `round ${round}`,
        input: heard(),
        conversation,
      });
      const verdict = verdictSchema.parse(output);
      if (verdict.settled) break;
      guidance = verdict.guidance;
    }
    return yield* runChild(scope, editor, { key: "leader", input: heard(), conversation, speaks: true });
  };
}

/** What the user sent, and after it what the team adds. As JSON, no member's text can pass for another's. */
export function withNotes(input: RunInput, notes: object): RunInput {
  const text = `\n\nFrom the team, not from the user:\n${JSON.stringify(notes)}`;
  return typeof input === "string" ? input + text : [...input, { type: "text", text }];
}

function leader(
  { name, leaderModel, instructions }: TeamSetup,
  job: string,
  more: Partial<AgentOptions<unknown>> = {},
): Runnable {
  const system = [instructions, `You lead the team "${name}". ${job}`].filter(Boolean).join("\n\n");
  return new Agent({ name, model: leaderModel(), instructions: system, registry: false, ...more });
}

/** One member's failure is for the leader to work around, so it goes into `errors`. */
async function* contribute(
  scope: Scope,
  member: Runnable,
  options: ChildOptions,
  errors: unknown[],
): Work<Contribution> {
  try {
    return { member: member.name, answer: (yield* runChild(scope, member, options)).text };
  } catch (error) {
    if (error instanceof Suspension) throw error;
    throwIfAborted(scope.signal);
    errors.push(error);
    return { member: member.name, failed: toErrorInfo(error).message };
  }
}
