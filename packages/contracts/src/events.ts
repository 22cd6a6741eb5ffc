import type { ErrorInfo } from "./errors.js";
import type { InputAnswer, InputRequest } from "./input-request.js";
import type { FilePart, ImagePart, Message, ToolCall, ToolResultPart } from "./messages.js";
import type { FinishReason } from "./model.js";
import type { RunInput, Runnable } from "./runnable.js";
import type { Usage } from "./usage.js";

/** A tool call, and what came of it. One that never ran has no `result`. */
export interface ToolCallResult extends ToolCall {
  result?: ToolResultPart["content"];
  isError?: boolean;
}

/** One model call. */
export interface StepResult {
  /** The member or nested agent that made it. Absent for the run's own. */
  name?: string;
  text: string;
  toolCalls: ToolCallResult[];
  usage: Usage;
  finishReason: FinishReason;
}

export interface RunResult<Output = unknown> {
  runId: string;
  sessionId: string;
  /** The final answer. Text written before a tool call is in the events and the history. */
  text: string;
  /** The validated answer, when an output schema was given. */
  output: Output;
  /** What the answer has besides text. */
  files?: (FilePart | ImagePart)[];
  /** Summed over all steps. */
  usage: Usage;
  finishReason: FinishReason;
  /** Set if it chose one of its context's `handoffs` in place of answering. */
  handoff?: { to: string; note: string };
  /** Every model call in order, its children's too. `run()` gives them. The event leaves them to those before it. */
  steps?: StepResult[];
  /** Those of all `steps`. */
  toolCalls?: ToolCallResult[];
}

type FailedEvent = { type: "run.failed"; error: ErrorInfo };

/** What a Runnable yields. Later releases add types, so ignore one that you don't know. */
export type RunEvent<Output = unknown> =
  | { type: "run.started"; runId: string; sessionId: string }
  | { type: "step.started"; step: number }
  | { type: "text.delta"; text: string }
  | { type: "reasoning.delta"; text: string }
  /** Discard the deltas since `step.started`: the model call failed or its process died, and its answer starts again. */
  | { type: "step.restarted"; step: number }
  /** One model call has ended. Its tool calls follow. */
  | {
      type: "step.completed";
      step: number;
      /** The model that was asked, which a fallback may have stood in for. */
      model?: { provider: string; id: string };
      message: Message;
      usage: Usage;
      finishReason: FinishReason;
      warnings?: string[];
    }
  | { type: "tool.started"; call: ToolCall }
  | { type: "tool.completed"; result: ToolResultPart }
  /** From a member, a workflow's agent or a Runnable used as a tool. `path` has a key for each level below this one. */
  | { type: "child.event"; path: string[]; name: string; event: RunEvent | FailedEvent }
  /** Another server has accepted a message, and works on it as this task. */
  | { type: "remote.accepted"; taskId: string; contextId: string }
  /** What middleware made of an input or of a tool call's arguments. Transports leave `value` out. */
  | { type: "middleware.decided"; path: string; value?: unknown }
  | { type: "team.handoff"; from: string; to: string }
  /** `step` is a step's name after those of the steps around it, such as `review#2/draft`. */
  | { type: "workflow.step.started"; step: string }
  /** The step is about to do something that is not safe to repeat. */
  | { type: "workflow.step.acting"; step: string }
  | { type: "workflow.step.retrying"; step: string; error: ErrorInfo }
  /** Whether a condition held, or what a step was given as its input or arguments. */
  | { type: "workflow.decided"; step: string; value: unknown }
  | {
      type: "workflow.step.completed";
      step: string;
      changes: Record<string, unknown>;
      removed: string[];
      text?: string;
    }
  /**
   * Ends the stream for now. The Runnable is run again, with its journal, once all of `requests` are answered.
   * A run that lost its caller's keys with its process has `missingKeys`, the names of their providers, and no requests.
   */
  | { type: "run.suspended"; requests: InputRequest[]; missingKeys?: string[] }
  | ({ type: "run.completed" } & RunResult<Output>);

/** What a caller notes on a run or an answer. It must be JSON, and no Runnable sees it. */
export type RunMetadata = Readonly<Record<string, unknown>>;

/** What a run's log adds around the Runnable's own events. */
export type LifecycleEvent =
  | {
      type: "run.queued";
      kind: Runnable["kind"];
      name: string;
      sessionId: string;
      input: RunInput;
      priorMessages?: readonly Message[];
      metadata?: RunMetadata;
    }
  | { type: "input.provided"; requestId: string; answer: InputAnswer; metadata?: RunMetadata }
  /** A process has taken the run up after an interruption. */
  | { type: "run.resumed" }
  /** The run is about to fail with `error`, or to be canceled, and first puts its unfinished turn into the history. */
  | { type: "run.ending"; error?: ErrorInfo }
  | FailedEvent
  | { type: "run.canceled" };

/** An event as it is stored. Ids count from 1 with no gaps; `at` is in milliseconds since 1970. */
export type LoggedEvent = (RunEvent | LifecycleEvent) & { id: number; runId: string; at: number };

export type RunStatus =
  "queued" | "running" | "input-required" | "auth-required" | "completed" | "failed" | "canceled";

/** A final status never changes. */
export function isFinalStatus(status: RunStatus): boolean {
  return status === "completed" || status === "failed" || status === "canceled";
}
