import {
  checkCounts,
  KeelsonError,
  type Locals,
  type Message,
  type Middleware,
  type Model,
  type RunContext,
  type RunEvent,
  type RunInput,
  type Runnable,
  type RunResult,
  type Schema,
} from "@keelson/contracts";
import {
  BaseRunnable,
  checkMiddlewareOptions,
  isRunnable,
  type MiddlewareOptions,
  needsModel,
  type RunnableOptions,
  register,
} from "../turn/base-runnable.js";
import { resultOf } from "../turn/result.js";
import { type Answer, runTurn } from "../turn/run-turn.js";
import { openScope, type Scope } from "../turn/scope.js";
import type { Work } from "../turn/side-by-side.js";
import type { Turn } from "../turn/turn.js";
import { handoff } from "./handoff.js";
import { broadcast, collaborate, coordinate, type Mode, route, type TeamSetup } from "./modes.js";

const MODES = { route, coordinate, broadcast, collaborate, handoff } satisfies Record<
  string,
  (team: TeamSetup) => Mode
>;

export type TeamMode = keyof typeof MODES;

export interface TeamOptions<Known = Locals> extends RunnableOptions, MiddlewareOptions<Known> {
  mode: TeamMode;
  /** The leader's. `handoff` has no leader, and needs none. */
  model?: Model;
  /** Their names and descriptions are what the leader chooses by. */
  members: readonly Runnable[];
  instructions?: string;
  /** The most model calls of a coordinating leader. 25 by default. */
  maxSteps?: number;
  /** For `collaborate`. 3 by default. */
  maxRounds?: number;
  /** For `handoff`, in one run. The member who has the conversation then must answer. 5 by default. */
  maxHandoffs?: number;
}

/**
 * Several Runnables that answer as one.
 *
 * @example
 * const support = new Team({ name: "support", mode: "route", model, members: [billing, shipping] });
 */
export class Team<Known = Locals> extends BaseRunnable {
  readonly kind = "team";
  readonly mode: TeamMode;
  readonly members: readonly Runnable[];
  readonly provider: string | undefined;
  readonly middleware: readonly Middleware[];
  readonly localsSchema: Schema | undefined;
  readonly #work: Mode;

  constructor(options: TeamOptions<Known>) {
    super("A team", options, options.model);
    const { name, mode, model, instructions, maxSteps, maxRounds = 3, maxHandoffs = 5 } = options;
    const subject = `Team "${name}"`;
    if (!Object.hasOwn(MODES, mode))
      throw invalid(`${subject} needs a \`mode\`: one of ${Object.keys(MODES).join(", ")}.`);
    checkCounts(subject, { maxSteps, maxRounds, maxHandoffs });
    ({ middleware: this.middleware, localsSchema: this.localsSchema } = checkMiddlewareOptions(
      subject,
      options,
    ));
    this.mode = mode;
    this.members = checkMembers(subject, options.members);
    this.provider = (mode === "handoff" ? undefined : model?.provider) ?? this.members[0]?.provider;
    const leaderModel = (): Model => {
      if (!model) throw needsModel(subject);
      return model;
    };
    this.#work = MODES[mode]({
      name,
      members: this.members,
      leaderModel,
      instructions,
      maxSteps,
      maxRounds,
      maxHandoffs,
    });
    register(this, options);
  }

  async run(input: RunInput, context: RunContext<Partial<Known>> = {}): Promise<RunResult> {
    return resultOf(this.stream(input, context));
  }

  /** The answer streams as `text.delta`, and the members' own work as `child.event`. */
  stream(input: RunInput, context: RunContext<Partial<Known>> = {}): AsyncIterable<RunEvent> {
    const scope = openScope(this, input, context);
    return runTurn(scope, this.history, (past, turn) => this.#answer(scope, past, turn));
  }

  async *#answer(scope: Scope, past: readonly Message[], turn: Turn): Work<Answer> {
    const { text, output, finishReason, message } = yield* this.#work(scope, past);
    turn.addReply({ text, toolCalls: [], message });
    return { text, output, finishReason };
  }
}

function checkMembers(subject: string, members: readonly Runnable[]): Runnable[] {
  if (!Array.isArray(members) || members.length === 0 || !members.every(isRunnable)) {
    throw invalid(`${subject} needs \`members\`: a list of agents, teams or workflows.`);
  }
  const twin = members.find(({ name }, index) => members.findIndex((other) => other.name === name) < index);
  if (twin) throw invalid(`${subject} has two members named "${twin.name}".`);
  return [...members];
}

function invalid(message: string): KeelsonError {
  return new KeelsonError("invalid_config", message);
}
