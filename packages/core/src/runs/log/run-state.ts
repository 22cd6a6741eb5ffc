import {
  type ErrorInfo,
  type FinishReason,
  type InputRequest,
  KeelsonError,
  type LoggedEvent,
  type RunInput,
  type Runnable,
  type RunResult,
  type RunStatus,
  sumUsage,
  type Usage,
} from "@keelson/contracts";
import type { Entry, RunLog } from "./run-log.js";

/** A run as its log has it so far. Times are in milliseconds since 1970. */
export interface RunState {
  runId: string;
  sessionId: string;
  kind: Runnable["kind"];
  name: string;
  input: RunInput;
  status: RunStatus;
  /** The answer once the run has completed, and until then the text of its latest step. */
  text: string;
  usage: Usage;
  output?: unknown;
  files?: RunResult["files"];
  finishReason?: FinishReason;
  error?: ErrorInfo;
  /** While it is `input-required`: those that have no answer yet. */
  requests?: InputRequest[];
  /** While it is `auth-required`: the providers for which its caller must send their key again. */
  missingKeys?: string[];
  createdAt: number;
  updatedAt: number;
  lastEventId: number;
}

export type QueuedEvent = Extract<LoggedEvent, { type: "run.queued" }>;

function initialState({ runId, sessionId, kind, name, input, at, id }: QueuedEvent): RunState {
  const times = { createdAt: at, updatedAt: at, lastEventId: id };
  return { runId, sessionId, kind, name, input, status: "queued", text: "", usage: sumUsage(), ...times };
}

export function applyEvent(state: RunState, event: LoggedEvent): RunState {
  return { ...state, ...changesOf(state, event), updatedAt: event.at, lastEventId: event.id };
}

/** The state after `event`, for a reader who follows a log from its first event. @internal */
export function advanceRun(state: RunState | undefined, event: LoggedEvent): RunState {
  if (event.type === "run.queued") return initialState(event);
  if (!state) throw notFound();
  return applyEvent(state, event);
}

function changesOf(state: RunState, event: LoggedEvent): Partial<RunState> {
  switch (event.type) {
    case "run.started":
      return { status: "running" };
    case "step.started":
    case "step.restarted":
      return { text: "" };
    case "text.delta":
      return { text: state.text + event.text };
    case "step.completed":
      return { usage: sumUsage(state.usage, event.usage) };
    case "child.event":
      return event.event.type === "step.completed" ? { usage: sumUsage(state.usage, event.event.usage) } : {};
    case "run.suspended":
      return event.missingKeys
        ? { status: "auth-required", missingKeys: event.missingKeys }
        : { status: "input-required", requests: event.requests };
    case "run.resumed":
      return { status: "running", missingKeys: undefined };
    case "input.provided": {
      const requests = state.requests?.filter(({ id }) => id !== event.requestId);
      return requests?.length ? { requests } : { status: "queued", requests: undefined };
    }
    case "run.completed": {
      const { text, output, files, usage, finishReason } = event;
      return { status: "completed", text, output, files, usage, finishReason };
    }
    case "run.failed":
      return { status: "failed", error: event.error, requests: undefined, missingKeys: undefined };
    case "run.canceled":
      return { status: "canceled", requests: undefined, missingKeys: undefined };
    default:
      return {};
  }
}

export function isFinalEvent({ type }: Pick<LoggedEvent, "type">): boolean {
  return type === "run.completed" || type === "run.failed" || type === "run.canceled";
}

export async function fold(events: AsyncIterable<LoggedEvent> | Iterable<LoggedEvent>): Promise<RunState> {
  let state: RunState | undefined;
  for await (const event of events) state = advanceRun(state, event);
  if (!state) throw notFound();
  return state;
}

/** All of a run's log. */
export interface Past {
  first: Entry;
  events: LoggedEvent[];
  state: RunState;
}

export async function readPast(log: RunLog): Promise<Past> {
  const events: LoggedEvent[] = [];
  for await (const event of log.all()) events.push(event);
  const first = await log.first();
  if (!first) throw notFound();
  return { first, events, state: await fold(events) };
}

/** Whether it has ended, or waits for its caller. */
export function isSettled({ status }: Pick<RunState, "status">): boolean {
  return status !== "queued" && status !== "running";
}

export function notFound(): KeelsonError {
  return new KeelsonError("not_found", "There is no run with this id.");
}
