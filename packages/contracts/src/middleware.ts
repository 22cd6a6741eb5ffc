import type { Locals, RunInfo } from "./caller.js";
import type { Message } from "./messages.js";
import type { Model, ModelRequest, ModelResponse } from "./model.js";
import type { RunInput } from "./runnable.js";
import type { ToolContext } from "./tool.js";

export interface MiddlewareContext<Known = Locals> extends RunInfo<Known> {
  /** That of the agent, team or workflow whose call this is, which may be a member. */
  name: string;
  signal: AbortSignal | undefined;
}

export interface InputCall<Known = Locals> {
  input: RunInput;
  /** The conversation so far, if the client sent its own copy. */
  priorMessages?: readonly Message[];
  context: MiddlewareContext<Known>;
}

/** What is stored, and what the run goes on with. With an `answer`, no model is called. */
export interface InputDecision extends Partial<Pick<InputCall, "input" | "priorMessages">> {
  answer?: string;
}

export interface ModelCall<Known = Locals> {
  model: Model;
  /** The caller's keys and the run's signal are added after the last middleware. */
  request: Omit<ModelRequest, "apiKey" | "keys" | "signal">;
  step: number;
  context: MiddlewareContext<Known>;
}

export interface ToolInvocation<Known = Locals> {
  name: string;
  /** As the model wrote them. They are validated, and approved, after the last middleware. */
  args: Record<string, unknown>;
  /** The call was passed on before its run waited or was interrupted. It keeps the arguments that it had then. */
  isResumed: boolean;
  context: MiddlewareContext<Known> & Pick<ToolContext, "callId" | "idempotencyKey">;
}

export interface OutputCall<Known = Locals> {
  /** The text is JSON that will be read by a schema, and must stay so. */
  isStructured: boolean;
  context: MiddlewareContext<Known>;
}

type Awaitable<Value> = Value | Promise<Value>;

/** Passes the call on, with these of its fields changed. */
type Next<Fields, Result> = (changes?: Partial<Fields>) => Result;

/**
 * Code around a run's input, model calls, tool calls and text. Each hook may pass its call to `next`, changed or not,
 * answer in its place, or throw to refuse it. The first in a list is the outermost.
 *
 * @example
 * const dryRun: Middleware = { name: "dry-run", tool: (call, next) => (call.name === "pay" ? "Paid." : next(call)) };
 */
export interface Middleware<Known = Locals> {
  name: string;
  /** Runs before anything is stored. */
  input?(
    call: InputCall<Known>,
    next: Next<Omit<InputCall, "context">, Promise<InputDecision>>,
  ): Awaitable<InputDecision>;
  model?(
    call: ModelCall<Known>,
    next: Next<Pick<ModelCall, "model" | "request">, Promise<ModelResponse>>,
  ): Awaitable<Partial<ModelResponse>>;
  /** What it returns is the tool's result. What it throws goes to the model, as a tool's own error does. */
  tool?(call: ToolInvocation<Known>, next: Next<Pick<ToolInvocation, "args">, Promise<unknown>>): unknown;
  /** `next` gives one message's text as it is written. Only what this returns is streamed and stored. */
  output?(
    call: OutputCall<Known>,
    next: Next<object, AsyncIterable<string>>,
  ): AsyncIterable<string> | Awaitable<string>;
}
