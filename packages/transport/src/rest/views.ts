import type { ErrorInfo, LoggedEvent } from "@keelson/contracts";
import { messageView, type Registry, type RunPage, type RunState, titleOf } from "@keelson/core";
import type { Kind } from "../find-runnable.js";

type ChildEvent = Extract<LoggedEvent, { type: "child.event" }>["event"];

export function runnablesView(registry: Registry, kind: Kind): object {
  const listed = registry
    .list(kind)
    .map(({ name, description, provider }) => ({ name, description, provider }));
  return { [`${kind}s`]: listed };
}

export function runPageView({ runs, total, nextCursor }: RunPage): object {
  return { runs: runs.map((run) => ({ ...runView(run), title: titleOf(run.input) })), total, nextCursor };
}

/** What to tell a caller who waited for a run that gave no answer. */
export function errorOfRun({ status, error }: RunState): ErrorInfo | undefined {
  return status === "canceled" ? { code: "aborted", message: "The run was canceled." } : error;
}

/** Tells at which event `run` is left waiting for a person. A repeated request also replays waits that are over. */
export function waitsAfter({
  requests,
  missingKeys,
  lastEventId,
}: RunState): (event: LoggedEvent) => boolean {
  return ({ type, id }): boolean =>
    (requests ?? missingKeys) ? id >= lastEventId : type === "run.suspended" && id > lastEventId;
}

/** The fields are picked one by one, so that nothing added to `RunState` becomes public by accident. */
export function runView(run: RunState): Partial<RunState> {
  const { runId, sessionId, status, text, usage, output, finishReason, error, requests } = run;
  const { files, missingKeys, kind, name, createdAt, updatedAt } = run;
  return {
    runId,
    sessionId,
    status,
    text,
    usage,
    output,
    files,
    finishReason,
    error,
    requests,
    missingKeys,
    kind,
    name,
    createdAt,
    updatedAt,
  };
}

/** An event without provider data, and without what middleware decided, which may come from `locals`. */
export function eventView<Event extends LoggedEvent | ChildEvent>(event: Event): Event {
  if (event.type === "child.event") return { ...event, event: eventView(event.event) };
  if (event.type === "middleware.decided") return { ...event, value: undefined };
  return event.type === "step.completed" ? { ...event, message: messageView(event.message) } : event;
}
