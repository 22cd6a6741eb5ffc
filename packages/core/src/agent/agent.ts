import {
  bindApiKey,
  checkId,
  checkRunInput,
  KeelsonError,
  type MemoryProvider,
  type Model,
  type RunContext,
  type RunEvent,
  type RunInput,
  type Runnable,
  type RunResult,
  type Schema,
  type Tool,
} from "@keelson/contracts";
import type { MemoryManager } from "@keelson/memory";
import { newId } from "../ids.js";
import { registry } from "../registry.js";
import { runTurn } from "./loop.js";
import { type AgentOptions, type AgentSetup, checkOutput, prepareAgent } from "./options.js";

export interface AgentRunOptions<Output> extends RunContext {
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
export class Agent<Output = undefined> implements Runnable {
  readonly kind = "agent";
  readonly name: string;
  readonly description: string | undefined;
  readonly model: Model;
  readonly provider: string;
  readonly tools: readonly Tool[];
  readonly history: MemoryProvider | undefined;
  /** Its long-term memory. Null if it has no `memory`, or a plain MemoryProvider. */
  readonly memory: MemoryManager | null;
  readonly #setup: AgentSetup;

  constructor(options: AgentOptions<Output>) {
    this.#setup = prepareAgent(options);
    this.name = options.name;
    this.description = options.description;
    this.model = options.model;
    this.provider = options.model.provider;
    this.tools = this.#setup.tools;
    this.history = this.#setup.history;
    this.memory = this.#setup.manager ?? null;
    if (options.registry !== false) (options.registry ?? registry).add(this);
  }

  /** Rejects if the model fails, the signal fires or a limit is reached. Finished tool work stays in the history. */
  async run<Answer = Output>(
    input: RunInput,
    options: AgentRunOptions<Answer> = {},
  ): Promise<RunResult<Answer>> {
    for await (const event of this.#turn(input, options, false)) {
      if (event.type !== "run.completed") continue;
      const { type: _type, ...result } = event;
      return result;
    }
    throw new KeelsonError("internal", "The run ended without a result.");
  }

  /** Throws where `run` rejects. Leaving the loop early aborts the run. */
  stream<Answer = Output>(
    input: RunInput,
    options: AgentRunOptions<Answer> = {},
  ): AsyncIterable<RunEvent<Answer>> {
    return this.#turn(input, options, true);
  }

  #turn<Answer>(
    input: RunInput,
    options: AgentRunOptions<Answer>,
    streaming: boolean,
  ): AsyncIterable<RunEvent<Answer>> {
    const { runId = newId(), sessionId = newId(), userId, signal } = options;
    const events = runTurn(this.#setup, {
      input: checkRunInput(input),
      runId: checkId("runId", runId),
      sessionId: checkId("sessionId", sessionId),
      userId: userId === undefined ? undefined : checkId("userId", userId),
      keys: bindApiKey(this.provider, options),
      output: checkOutput(this.name, options.output) ?? this.#setup.output,
      signal,
      streaming,
    });
    return events as AsyncIterable<RunEvent<Answer>>;
  }
}
