import { type ErrorInfo, type LoggedEvent, type Message, type Part, textOf } from "@keelson/contracts";
import type { Registry, RunPage, RunState } from "@keelson/core";
import type { Kind } from "../find-runnable.js";

export function runnablesView(registry: Registry, kind: Kind): object {
  const listed = registry
    .list(kind)
    .map(({ name, description, provider }) => ({ name, description, provider }));
  return { [`${kind}s`]: listed };
}

export function runPageView({ runs, total, nextCursor }: RunPage): object {
  return { runs: runs.map(runView), total, nextCursor };
}

/** What to tell a caller who waited for a run that gave no answer. */
export function errorOfRun({ status, error }: RunState): ErrorInfo | undefined {
  return status === "canceled" ? { code: "aborted", message: "The run was canceled." } : error;
}

/** Tells at which event `run` is left waiting for a person. A repeated request also replays waits that are over. */
export function waitsAfter({ requests, lastEventId }: RunState): (event: LoggedEvent) => boolean {
  return ({ type, id }): boolean =>
    requests ? id >= lastEventId : type === "run.suspended" && id > lastEventId;
}

/** The fields are picked one by one, so that nothing added to `RunState` becomes public by accident. */
export function runView(run: RunState): Partial<RunState> {
  const { runId, sessionId, status, text, usage, output, finishReason, error, requests } = run;
  const { kind, name, createdAt, updatedAt } = run;
  return {
    runId,
    sessionId,
    status,
    text,
    usage,
    output,
    finishReason,
    error,
    requests,
    kind,
    name,
    createdAt,
    updatedAt,
  };
}

export function eventView(event: LoggedEvent): LoggedEvent {
  if (event.type === "child.event" && event.event.type === "step.completed") {
    return { ...event, event: { ...event.event, message: messageView(event.event.message) } };
  }
  return event.type === "step.completed" ? { ...event, message: messageView(event.message) } : event;
}

/** A message without what only its provider should see, and with a plain string for content that is all text. */
export function messageView({ role, content }: Message): Message {
  if (typeof content === "string") return { role, content };
  const parts = content.flatMap(withoutProviderData);
  return { role, content: parts.every(({ type }) => type === "text") ? textOf(parts) : parts };
}

function withoutProviderData(part: Part): Part[] {
  if (part.type === "opaque" || (part.type === "reasoning" && !part.text)) return [];
  if (!("opaque" in part)) return [part];
  const { opaque: _opaque, ...visible } = part;
  return [visible];
}
