import {
  checkCounts,
  type Locals,
  type Message,
  type Middleware,
  type RunContext,
  type RunEvent,
  type RunInput,
  type RunResult,
  type Schema,
} from "@keelson/contracts";
import type { UnknownOutcomePolicy } from "../agent/call-tool.js";
import { checkPolicy } from "../agent/options.js";
import { hasHook } from "../middleware/compose.js";
import { OutputFilter } from "../middleware/output.js";
import {
  BaseRunnable,
  checkMiddlewareOptions,
  type MiddlewareOptions,
  type RunnableOptions,
  register,
} from "../turn/base-runnable.js";
import { resultOf } from "../turn/result.js";
import { type Answer, answerWith, runTurn } from "../turn/run-turn.js";
import { openScope, type Scope } from "../turn/scope.js";
import type { Work } from "../turn/side-by-side.js";
import type { Turn } from "../turn/turn.js";
import { evaluate } from "./actions.js";
import { Execution } from "./execution.js";
import { asState, type Fields } from "./state.js";
import { checkSteps, type From, type RetryPolicy, type Step } from "./steps.js";

export interface WorkflowOptions<State extends object, Known = Locals>
  extends RunnableOptions,
    MiddlewareOptions<Known> {
  /** JSON. Each run starts from a copy, and its type is that of the state in every step. */
  initialState?: State;
  steps: readonly Step<NoInfer<State>, NoInfer<Known>>[];
  /** The result's text. By default it is that of the last step that gave one, or else the state as JSON. */
  answer?: From<NoInfer<State>, string, NoInfer<Known>>;
  /** For agent, tool and function steps that have none of their own. None by default. */
  retry?: RetryPolicy;
  /** For a tool step that a crash cut short, unless its tool is `idempotent`. By default the step fails. */
  onUnknownOutcome?: UnknownOutcomePolicy;
}

/**
 * Steps in a fixed order, over a state. Its result's `output` is the final state.
 *
 * @example
 * new Workflow({ name: "post", initialState: { draft: "" }, steps: [{ name: "write", agent: writer, saveAs: "draft" }] });
 */
export class Workflow<State extends object = Record<string, unknown>, Known = Locals> extends BaseRunnable {
  readonly kind = "workflow";
  /** That of its first agent step. */
  readonly provider: string | undefined;
  readonly middleware: readonly Middleware[];
  readonly localsSchema: Schema | undefined;
  readonly #options: WorkflowOptions<Fields>;
  readonly #initialState: Fields;

  constructor(options: WorkflowOptions<State, Known>) {
    super("A workflow", options, undefined);
    checkCounts(`Workflow "${this.name}"`, { maxRetries: options.retry?.maxRetries || undefined });
    checkPolicy(`Workflow "${this.name}"`, options.onUnknownOutcome);
    ({ middleware: this.middleware, localsSchema: this.localsSchema } = checkMiddlewareOptions(
      `Workflow "${this.name}"`,
      options,
    ));
    this.#options = options as unknown as WorkflowOptions<Fields>;
    this.provider = checkSteps(this.name, this.#options.steps).find(
      (step) => "agent" in step,
    )?.agent.provider;
    this.#initialState = asState(options.initialState ?? {});
    register(this, options);
  }

  async run(input: RunInput, context: RunContext<Partial<Known>> = {}): Promise<RunResult<State>> {
    return resultOf(this.stream(input, context));
  }

  /** Its agents' work streams as `child.event`, and its own answer comes at the end. */
  stream(input: RunInput, context: RunContext<Partial<Known>> = {}): AsyncIterable<RunEvent<State>> {
    const scope = openScope(this, input, context);
    return runTurn(scope, this.history, (past, turn) => this.#answer(scope, past, turn)) as AsyncIterable<
      RunEvent<State>
    >;
  }

  async *#answer(scope: Scope, past: readonly Message[], turn: Turn): Work<Answer> {
    const { steps, answer, retry, onUnknownOutcome = "report" } = this.#options;
    const start = { state: structuredClone(this.#initialState), text: undefined, iteration: 1 };
    const execution = new Execution(scope, past, { retry, onUnknownOutcome });
    const frame = yield* execution.sequence(scope, steps, start);
    const text = answer ? await evaluate(scope, frame, answer) : (frame.text ?? JSON.stringify(frame.state));
    // An agent's own words have been through the middleware already.
    const isOwn = hasHook(scope, "output") && !execution.agentTexts.has(text);
    const shown = isOwn ? await new OutputFilter(scope).text(text) : text;
    return { ...(yield* answerWith(shown, turn)), output: frame.state };
  }
}
