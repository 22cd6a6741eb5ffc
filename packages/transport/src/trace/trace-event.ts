import { type LoggedEvent, partsOf, type RunEvent, textOf } from "@keelson/contracts";
import type { RunSubject } from "@keelson/core";

export const TRACE_EXTENSION = "urn:x-a2a:trace:v1";

/** What an operator or an orchestrator is told about a run. Later releases add types and fields. */
export interface TraceEvent {
  /** The same whenever this event is delivered, and by whichever way. */
  id: string;
  kind: "lifecycle" | "tool" | "reasoning";
  /** `reasoning`, or the type of the run's event, such as `tool.started`. */
  type: string;
  /** ISO 8601. */
  timestamp: string;
  runId: string;
  sessionId: string;
  /** The agent, team or workflow that it happened in. */
  agent: string;
  /** For a member, a step's agent or an agent used as a tool: a key for each level below the run. */
  path?: string[];
  data: Record<string, unknown>;
}

type Inner = LoggedEvent | Extract<RunEvent, { type: "child.event" }>["event"];

const MAX_TEXT_LENGTH = 8000;
const SECRET_NAME =
  /(?:password|passwd|secret|token|api[-_]?key|private[-_]?key|authorization|cookie|credentials?)$/i;

/** Most events have none. It holds no input, answer or provider data, and its texts are cut to a bounded length. */
export function toTraceEvent(
  logged: LoggedEvent,
  run: Pick<RunSubject, "sessionId" | "name">,
): TraceEvent | undefined {
  const child = logged.type === "child.event" ? logged : undefined;
  const event = child?.event ?? logged;
  const traced = describe(event);
  if (!traced) return undefined;
  return {
    id: `${logged.runId}:${logged.id}`,
    type: traced.kind === "reasoning" ? traced.kind : event.type,
    timestamp: new Date(logged.at).toISOString(),
    runId: logged.runId,
    sessionId: run.sessionId,
    agent: child?.name ?? run.name,
    ...(child && { path: child.path }),
    ...traced,
  };
}

/** A tool's arguments as JSON, without the values of fields that are named like secrets. */
export function maskedJson(args: unknown): string {
  return JSON.stringify(args, (name, value: unknown) => (SECRET_NAME.test(name) ? "[masked]" : value));
}

export function clip(text: string): string {
  if (text.length <= MAX_TEXT_LENGTH) return text;
  const kept = text.slice(0, MAX_TEXT_LENGTH).replace(/[\ud800-\udbff]$/, "");
  return `${kept}… (${text.length - kept.length} more characters)`;
}

function describe(event: Inner): Pick<TraceEvent, "kind" | "data"> | undefined {
  switch (event.type) {
    case "run.started":
    case "run.resumed":
    case "run.canceled":
      return { kind: "lifecycle", data: {} };
    case "run.suspended":
      return { kind: "lifecycle", data: { requestIds: event.requests.map(({ id }) => id) } };
    case "run.completed":
      return { kind: "lifecycle", data: { finishReason: event.finishReason, usage: event.usage } };
    case "run.failed":
      return { kind: "lifecycle", data: { error: { ...event.error, message: clip(event.error.message) } } };
    case "team.handoff":
      return { kind: "lifecycle", data: { from: event.from, to: event.to } };
    case "workflow.step.started":
    case "workflow.step.completed":
      return { kind: "lifecycle", data: { step: event.step } };
    case "tool.started": {
      const json = maskedJson(event.call.args);
      const args: unknown = json.length > MAX_TEXT_LENGTH ? clip(json) : JSON.parse(json);
      return { kind: "tool", data: { callId: event.call.id, name: event.call.name, args } };
    }
    case "tool.completed": {
      const { callId, name, content, isError = false } = event.result;
      return { kind: "tool", data: { callId, name, isError, result: clip(textOf(content)) } };
    }
    case "step.completed": {
      const thoughts = partsOf(event.message.content).map((part) =>
        part.type === "reasoning" ? part.text : "",
      );
      const text = thoughts.filter(Boolean).join("\n");
      return text ? { kind: "reasoning", data: { step: event.step, text: clip(text) } } : undefined;
    }
    default:
      return undefined;
  }
}
