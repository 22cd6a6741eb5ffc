import type {
  Locals,
  Middleware,
  Model,
  RunContext,
  RunEvent,
  RunInput,
  RunResult,
  Schema,
  Tool,
} from "@keelson/contracts";
import { BaseRunnable, checkMiddlewareOptions, register } from "../turn/base-runnable.js";
import { resultOf } from "../turn/result.js";
import { runTurn } from "../turn/run-turn.js";
import { openScope } from "../turn/scope.js";
import { runSteps } from "./loop.js";
import { type AgentOptions, type AgentSetup, checkOutput, prepareAgent } from "./options.js";

export interface AgentRunOptions<Output, Known = Locals> extends RunContext<Partial<Known>> {
  /** The shape of this run's answer, in place of the agent's. */
  output?: Schema<Output>;
}

/**
 * A model with instructions, tools and a history. One object serves any number of sessions at once.
 *
 * @example
 * const agent = new Agent({ name: "assistant", model: openai("gpt-4o"), memory: { storage } });
 * const { text } = await agent.run("Hello", { sessionId, userId });
 */
export class Agent<Output = undefined, Known = Locals> extends BaseRunnable {
  readonly kind = "agent";
  readonly model: Model;
  readonly provider: string;
  /** Its fixed tools. Those of a ToolSource are listed for each run. */
  readonly tools: readonly Tool[];
  readonly middleware: readonly Middleware[];
  readonly localsSchema: Schema | undefined;
  readonly #setup: AgentSetup;

  constructor(given: AgentOptions<Output, Known>) {
    const options =
      given.name === undefined
        ? { registry: false as const, ...given, name: "agent" }
        : { ...given, name: given.name };
    super("An agent", options, options.model);
    ({ middleware: this.middleware, localsSchema: this.localsSchema } = checkMiddlewareOptions(
      `Agent "${this.name}"`,
      options,
    ));
    this.#setup = prepareAgent(options as AgentOptions<Output> & { name: string }, this.memory?.tools ?? []);
    this.model = options.model;
    this.provider = options.model.provider;
    this.tools = this.#setup.toolbox.fixed;
    register(this, options);
  }

  /** Rejects if the model fails, the signal fires or a limit is reached. Finished tool work stays in the history. */
  async run<Answer = Output>(
    input: RunInput,
    options: AgentRunOptions<Answer, Known> = {},
  ): Promise<RunResult<Answer>> {
    return resultOf(this.#turn(input, options, false));
  }

  /** Throws where `run` rejects. Leaving the loop early aborts the run. */
  stream<Answer = Output>(
    input: RunInput,
    options: AgentRunOptions<Answer, Known> = {},
  ): AsyncIterable<RunEvent<Answer>> {
    return this.#turn(input, options, true);
  }

  #turn<Answer>(
    input: RunInput,
    options: AgentRunOptions<Answer, Known>,
    streaming: boolean,
  ): AsyncIterable<RunEvent<Answer>> {
    const scope = openScope(this, input, options);
    const output = checkOutput(this.name, options.output) ?? this.#setup.output;
    const events = runTurn(scope, this.history, (history, turn) =>
      runSteps(this.#setup, scope, { history, turn, output, streaming }),
    );
    return events as AsyncIterable<RunEvent<Answer>>;
  }
}
