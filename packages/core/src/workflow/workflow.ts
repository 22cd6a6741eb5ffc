import {
  checkCounts,
  type Message,
  type RunContext,
  type RunEvent,
  type RunInput,
  type RunResult,
} from "@keelson/contracts";
import type { UnknownOutcomePolicy } from "../agent/invoke-tool.js";
import { checkPolicy } from "../agent/options.js";
import { BaseRunnable, type RunnableOptions, register } from "../turn/base-runnable.js";
import { type Answer, resultOf, runTurn } from "../turn/run-turn.js";
import { openScope, type Scope } from "../turn/scope.js";
import type { Work } from "../turn/side-by-side.js";
import type { Turn } from "../turn/turn.js";
import { evaluate } from "./actions.js";
import { Execution } from "./execution.js";
import { asState, type Fields } from "./state.js";
import { checkSteps, type From, type RetryPolicy, type Step } from "./steps.js";

export interface WorkflowOptions<State extends object> extends RunnableOptions {
  /** JSON. Each run starts from a copy, and its type is that of the state in every step. */
  initialState?: State;
  steps: readonly Step<NoInfer<State>>[];
  /** The result's text. By default it is that of the last step that gave one, or else the state as JSON. */
  answer?: From<NoInfer<State>, string>;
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
export class Workflow<State extends object = Record<string, unknown>> extends BaseRunnable {
  readonly kind = "workflow";
  /** That of its first agent step. */
  readonly provider: string | undefined;
  readonly #options: WorkflowOptions<Fields>;
  readonly #initialState: Fields;

  constructor(options: WorkflowOptions<State>) {
    super("A workflow", options, undefined);
    checkCounts(`Workflow "${this.name}"`, { maxRetries: options.retry?.maxRetries || undefined });
    checkPolicy(`Workflow "${this.name}"`, options.onUnknownOutcome);
    this.provider = checkSteps(this.name, options.steps).find((step) => "agent" in step)?.agent.provider;
    this.#options = options as unknown as WorkflowOptions<Fields>;
    this.#initialState = asState(options.initialState ?? {});
    register(this, options);
  }

  async run(input: RunInput, context: RunContext = {}): Promise<RunResult<State>> {
    return resultOf(this.stream(input, context));
  }

  /** Its agents' work streams as `child.event`, and its own answer comes at the end. */
  stream(input: RunInput, context: RunContext = {}): AsyncIterable<RunEvent<State>> {
    const scope = openScope(this, input, context);
    return runTurn(scope, this.history, (past, turn) => this.#answer(scope, past, turn)) as AsyncIterable<
      RunEvent<State>
    >;
  }

  async *#answer(scope: Scope, past: readonly Message[], turn: Turn): Work<Answer> {
    const { steps, answer, retry, onUnknownOutcome = "report" } = this.#options;
    const start = { state: structuredClone(this.#initialState), text: undefined, iteration: 1 };
    const frame = yield* new Execution(scope, past, { retry, onUnknownOutcome }).sequence(
      scope,
      steps,
      start,
    );
    const text = answer ? await evaluate(scope, frame, answer) : (frame.text ?? JSON.stringify(frame.state));
    turn.addReply({ text, toolCalls: [] });
    yield { type: "text.delta", text };
    return { text, output: frame.state, finishReason: "stop" };
  }
}
