import type { ErrorInfo } from "./errors.js";
import type { Message, ToolCall, ToolResultPart } from "./messages.js";
import type { FinishReason } from "./model.js";
import type { RunInput, Runnable } from "./runnable.js";
import type { Usage } from "./usage.js";

export interface RunResult<Output = unknown> {
  runId: string;
  sessionId: string;
  /** The final answer. Text written before a tool call is in the events and the history. */
  text: string;
  /** The validated answer, when an output schema was given. */
  output: Output;
  /** Summed over all steps. */
  usage: Usage;
  finishReason: FinishReason;
}

/** What a Runnable yields. Later releases add types, so ignore one that you don't know. */
export type RunEvent<Output = unknown> =
  | { type: "run.started"; runId: string; sessionId: string }
  | { type: "step.started"; step: number }
  | { type: "text.delta"; text: string }
  | { type: "reasoning.delta"; text: string }
  /** Discard the deltas since `step.started`: the model call failed, and its answer starts again. */
  | { type: "step.restarted"; step: number }
  /** One model call has ended. Its tool calls follow. */
  | {
      type: "step.completed";
      step: number;
      message: Message;
      usage: Usage;
      finishReason: FinishReason;
      warnings?: string[];
    }
  | { type: "tool.started"; call: ToolCall }
  | { type: "tool.completed"; result: ToolResultPart }
  | ({ type: "run.completed" } & RunResult<Output>);

/** What a run's log adds around the Runnable's own events. */
export type LifecycleEvent =
  | { type: "run.queued"; kind: Runnable["kind"]; name: string; sessionId: string; input: RunInput }
  | { type: "run.failed"; error: ErrorInfo }
  | { type: "run.canceled" };

/** An event as it is stored. Ids count from 1 with no gaps; `at` is in milliseconds since 1970. */
export type LoggedEvent = (RunEvent | LifecycleEvent) & { id: number; runId: string; at: number };

export type RunStatus =
  "queued" | "running" | "input-required" | "auth-required" | "completed" | "failed" | "canceled";

/** A final status never changes. */
export function isFinalStatus(status: RunStatus): boolean {
  return status === "completed" || status === "failed" || status === "canceled";
}
