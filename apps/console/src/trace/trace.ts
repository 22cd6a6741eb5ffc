import type {
  ErrorInfo,
  InputAnswer,
  InputRequest,
  RunInput,
  RunResult,
  RunStatus,
  ToolResultPart,
  Usage,
} from "@keelson/contracts";
import type { Kind } from "../api/runnables";

interface Timed {
  /** The id of the event that began it, and its index among those that the event began. */
  key: string;
  name: string;
  start: number;
  end?: number;
  error?: string;
}

export interface ModelSpan extends Timed {
  type: "model";
  text: string;
  reasoning: string;
  usage?: Usage;
  /** A member made this call, and its text is the run's own. It is among the spans of both. */
  speaker?: string;
}

export interface ToolSpan extends Timed {
  type: "tool";
  callId: string;
  args: unknown;
  wasDenied?: boolean;
  result?: ToolResultPart;
}

export interface MemberSpan extends Timed {
  type: "member";
  path: string;
  children: Span[];
  usage?: Usage;
}

export interface StepSpan extends Timed {
  type: "step";
  changes?: Record<string, unknown>;
  text?: string;
}

export interface WaitSpan extends Timed {
  type: "wait";
  request: InputRequest;
  answer?: InputAnswer;
}

export interface HandoffSpan extends Timed {
  type: "handoff";
}

/** Something that took time in a run. */
export type Span = ModelSpan | ToolSpan | MemberSpan | StepSpan | WaitSpan | HandoffSpan;

export interface Trace {
  runId: string;
  sessionId: string;
  kind: Kind;
  name: string;
  input: RunInput;
  status: RunStatus;
  start: number;
  /** When its latest event came. */
  end: number;
  usage: Usage;
  spans: Span[];
  missingKeys?: string[];
  result?: RunResult;
  error?: ErrorInfo;
}

export function openRequests({ status, spans }: Trace): InputRequest[] {
  if (status !== "input-required") return [];
  return spans.flatMap((span) => (span.type === "wait" && !span.answer ? [span.request] : []));
}

/** The name of the workflow step around `span`. A path is such as `review#2/draft`, with `@1` on a retry. */
export function stepAround(span: Span): string | undefined {
  if (span.type === "member") return span.path.replace(/@\d+$/, "");
  return span.type === "step" ? /^(.*?)(#\d+)?\/[^/]*$/s.exec(span.name)?.[1] : undefined;
}

/** Whether `span` is the agent that this step of a workflow runs. */
export function runsIn(span: Span, step: Span): boolean {
  return span.type === "member" && step.type === "step" && stepAround(span) === step.name;
}
