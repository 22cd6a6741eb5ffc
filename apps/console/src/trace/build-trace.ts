import type { LoggedEvent } from "@keelson/contracts";
import { addToSpans } from "./build-spans";
import { openRequests, type Trace } from "./trace";

export function buildTrace(events: readonly LoggedEvent[]): Trace | undefined {
  const [first] = events;
  if (first?.type !== "run.queued") return undefined;
  const { runId, sessionId, kind, name, input, at } = first;
  const usage = { inputTokens: 0, outputTokens: 0, totalTokens: 0 };
  const trace: Trace = {
    runId,
    sessionId,
    kind,
    name,
    input,
    status: "queued",
    start: at,
    end: at,
    usage,
    spans: [],
  };
  for (const event of events) {
    trace.end = event.at;
    addToSpans(trace.spans, event);
    addToTotals(trace, event);
  }
  return trace;
}

function addToTotals(trace: Trace, event: LoggedEvent): void {
  const inner = event.type === "child.event" ? event.event : event;
  if (inner.type === "step.completed") {
    trace.usage.inputTokens += inner.usage.inputTokens;
    trace.usage.outputTokens += inner.usage.outputTokens;
    trace.usage.totalTokens += inner.usage.totalTokens;
  }
  if (event.type === "run.started" || event.type === "run.resumed") trace.status = "running";
  if (event.type === "run.suspended") {
    trace.status = event.missingKeys ? "auth-required" : "input-required";
    trace.missingKeys = event.missingKeys;
  }
  if (event.type === "input.provided" && openRequests(trace).length === 0) trace.status = "queued";
  if (event.type === "run.canceled") trace.status = "canceled";
  if (event.type === "run.failed") Object.assign(trace, { status: "failed", error: event.error });
  if (event.type === "run.completed")
    Object.assign(trace, { status: "completed", result: event, usage: event.usage });
}
