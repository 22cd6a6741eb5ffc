import { checkCounts, KeelsonError } from "@keelson/contracts";
import type { ChatLLM } from "@keelson/llm";
import { type Identity, identityOf } from "../memory/identity.js";
import { type MemoryConfig, strategyOf } from "../memory/memory.js";
import { processStorage } from "../memory/process-storage.js";
import { Scratchpad } from "../memory/scratchpad.js";
import type { MemoryContext, MemoryStrategy, MemoryUsage, Turn } from "../memory/turns.js";
import { type ModelChoice, toChatLLM } from "../model/model-choice.js";
import { asText } from "../protocol/json.js";
import { checkReprompts, type RepromptOptions } from "../protocol/reprompts.js";
import { type NASOutput, requestsOf, type ToolResponse } from "../protocol/types.js";
import { ask, type Reply } from "./ask.js";
import { PromptBuilder, type PromptBuilderConfig } from "./prompt-builder.js";
import { takeTurn } from "./take-turn.js";
import { type Outcome, type ToolRequestOptions, ToolRequests } from "./tool-requests.js";

export interface PipelineResult extends NASOutput, MemoryContext {
  /** What the last tool request gave, or the first of several in one reply. Absent if no tool ran. */
  toolResponse?: unknown;
  /** Every tool call of the run, in order. Absent if no tool ran. */
  toolResponses?: ToolResponse[];
  /** Over all steps and re-prompts. */
  tokenUsage: number;
  tokensUsedByMemory: number;
  memoryUsage: MemoryUsage;
}

interface Outputs {
  parsed: PipelineResult;
  /** The body of the provider's last reply. */
  raw: unknown;
  /** The model's last reply, as it was written. */
  text: string;
}

export type OutputType = keyof Outputs;

export interface PipelineConfig<Type extends OutputType = OutputType>
  extends MemoryConfig,
    Omit<PromptBuilderConfig, "earlierToolResponses">,
    ToolRequestOptions,
    RepromptOptions {
  /** "parsed" by default. */
  outputType?: Type;
  /** The most replies in one run. Above the default of 1, tool results go back to the model. */
  maxSteps?: number;
  /** Used when `run` is given none. */
  userPrompt?: string;
}

/** What a run has done so far. */
interface Progress {
  reply?: Reply;
  tokens: number;
  /** The outcomes of each step's tool requests. */
  steps: Outcome[][];
}

/**
 * Memory, scratchpad, prompt, model, parser and tools, wired together.
 *
 * @example
 * const pipeline = new Pipeline({ clientId, agentId, provider: "groq", model, tools, toolRunner, maxSteps: 5 });
 * const { content } = await pipeline.run("Is it raining in Oslo?");
 */
export class Pipeline<Type extends OutputType = "parsed"> {
  readonly outputType: Type;
  readonly #config: PipelineConfig;
  readonly #identity: Identity;
  readonly #llm: ChatLLM;
  readonly #memory: MemoryStrategy;
  readonly #scratchpad: Scratchpad;
  readonly #tools: ToolRequests;
  readonly #reprompts: Required<RepromptOptions>;

  constructor(config: PipelineConfig<Type>, outputType?: Type) {
    this.#config = { ...config };
    this.outputType = String(outputType ?? this.#config.outputType ?? "parsed").toLowerCase() as Type;
    if (!["parsed", "raw", "text"].includes(this.outputType)) {
      throw new KeelsonError(
        "invalid_config",
        `There is no outputType "${this.outputType}". Use parsed, raw or text.`,
      );
    }
    checkCounts("Pipeline", { maxSteps: this.#config.maxSteps });
    this.#identity = identityOf(this.#config);
    this.#llm = toChatLLM(this.#config as ModelChoice);
    this.#memory = strategyOf(this.#config);
    this.#scratchpad = new Scratchpad({ ...this.#config, ...this.#identity });
    this.#tools = new ToolRequests(this.#config);
    this.#reprompts = checkReprompts(this.#config);
  }

  async run(
    userPrompt = this.#config.userPrompt,
    { signal }: { signal?: AbortSignal } = {},
  ): Promise<Outputs[Type]> {
    if (typeof userPrompt !== "string" || !userPrompt.trim()) {
      throw new KeelsonError("invalid_input", "run() takes the user's prompt, a string that is not empty.");
    }
    const turn = (): Promise<Outputs> => this.#turn(userPrompt, signal);
    const isStateless =
      String(this.#config.memoryType).toLowerCase() === "nomemory" && !this.#scratchpad.build();
    const storage = this.#config.storage ?? processStorage;
    return (await (isStateless ? turn() : takeTurn(storage, this.#identity, signal, turn)))[this.outputType];
  }

  /** Resolves once every asynchronous tool request has finished and been delivered. */
  settled(): Promise<void> {
    return this.#tools.settled();
  }

  async #turn(userPrompt: string, signal: AbortSignal | undefined): Promise<Outputs> {
    const { clientId, agentId } = this.#identity;
    const progress: Progress = { tokens: 0, steps: [] };
    let reply: Reply;
    let memoryUsage: MemoryUsage = { actualTokensUsed: 0 };
    try {
      reply = await this.#steps(userPrompt, progress, signal);
    } finally {
      // Once the model has answered, tools may have acted, so the exchange is kept even if the run then fails.
      if (progress.reply) {
        const turns = exchange(userPrompt, progress.reply.parsed);
        const saved = await this.#memory.save(clientId, agentId, turns, { signal });
        const { actualTokensUsed, estimatedTokensUsed } = saved;
        memoryUsage = { actualTokensUsed, ...(estimatedTokensUsed !== undefined && { estimatedTokensUsed }) };
      }
    }

    const { turns, summary } = await this.#memory.load(clientId, agentId);
    const toolResponses = progress.steps.flat().map(({ response }) => response);
    const last = progress.steps.at(-1)?.[0]?.response;
    const parsed: PipelineResult = {
      ...reply.parsed,
      ...(last && {
        toolResponse: last.error === undefined ? last.result : { error: last.error },
        toolResponses,
      }),
      tokenUsage: progress.tokens,
      tokensUsedByMemory: memoryUsage.actualTokensUsed,
      memoryUsage,
      turns,
      summary,
    };
    return { parsed, raw: reply.response.raw, text: reply.response.text };
  }

  async #steps(userPrompt: string, progress: Progress, signal: AbortSignal | undefined): Promise<Reply> {
    const { maxSteps = 1, toolRunner } = this.#config;
    const { clientId, agentId } = this.#identity;
    const context = await this.#memory.load(clientId, agentId, { query: userPrompt, signal });
    const prompts = new PromptBuilder(this.#config);
    await this.#scratchpad.load();

    for (let step = 1; ; step++) {
      const prompt = await prompts.build(userPrompt, context, this.#scratchpad.build());
      const reply = await ask(this.#llm, prompt, { ...this.#reprompts, signal });
      progress.reply = reply;
      progress.tokens += reply.tokens;
      if (reply.parsed.scratchpad !== null) await this.#scratchpad.save(reply.parsed.scratchpad);
      if (!reply.parsed.toolRequest || !toolRunner) return reply;

      const outcomes = await this.#tools.run(requestsOf(reply.parsed), signal);
      progress.steps.push(outcomes);
      if (step === maxSteps) {
        // No model will hear of this failure, so the caller must.
        const failure = outcomes.find(({ response }) => response.error !== undefined);
        if (failure) throw failure.thrown;
        return reply;
      }
      for (const { response } of outcomes) {
        const { lastToolResponse, earlierToolResponses = [] } = prompts;
        if (lastToolResponse !== null)
          prompts.earlierToolResponses = [...earlierToolResponses, lastToolResponse];
        prompts.lastToolResponse = this.#tools.forModel(response);
      }
    }
  }
}

function exchange(userPrompt: string, { content, finalAnswer }: NASOutput): Turn[] {
  return [
    { role: "user", content: userPrompt },
    { role: "assistant", content: content || asText(finalAnswer) },
  ];
}
