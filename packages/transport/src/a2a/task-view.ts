import { type Artifact, type Message, type Part, Role, TaskState, type TaskStatus } from "@a2a-js/sdk";
import type { InputRequest, RunStatus } from "@keelson/contracts";
import type { RunState } from "@keelson/core";
import { clip, TRACE_EXTENSION, type TraceEvent } from "../trace/trace-event.js";
import { dataPart, fromRunInput, textPart } from "./parts.js";

export const STATES: Readonly<Record<RunStatus, TaskState>> = {
  queued: TaskState.TASK_STATE_SUBMITTED,
  running: TaskState.TASK_STATE_WORKING,
  "input-required": TaskState.TASK_STATE_INPUT_REQUIRED,
  "auth-required": TaskState.TASK_STATE_AUTH_REQUIRED,
  completed: TaskState.TASK_STATE_COMPLETED,
  failed: TaskState.TASK_STATE_FAILED,
  canceled: TaskState.TASK_STATE_CANCELED,
};

export function toStatus(run: RunState): TaskStatus {
  // A task that has had its answer goes on working, and is not submitted anew.
  const status = run.status === "queued" && run.lastEventId > 1 ? "running" : run.status;
  return {
    state: STATES[status],
    timestamp: new Date(run.updatedAt).toISOString(),
    message: statusMessage(run),
  };
}

export function statusMessage(run: RunState): Message | undefined {
  const { runId, lastEventId, error, requests, missingKeys } = run;
  if (error) {
    const told = message(run, `${runId}-error`, Role.ROLE_AGENT, [textPart(error.message)]);
    return { ...told, metadata: { code: error.code } };
  }
  if (missingKeys) {
    const text = `The task was interrupted, and your API key for ${missingKeys.join(" and ")} is never stored. Send the task any message, with the key in its header.`;
    return message(run, `${runId}-keys-${lastEventId}`, Role.ROLE_AGENT, [
      textPart(text),
      dataPart({ missingKeys }),
    ]);
  }
  if (!requests?.[0]) return undefined;
  const parts = [textPart(question(requests[0])), dataPart({ requests })];
  return message(run, `${runId}-requests-${lastEventId}`, Role.ROLE_AGENT, parts);
}

function question(request: InputRequest): string {
  if (request.kind === "question") return [request.problem, request.prompt].filter(Boolean).join("\n");
  const args = clip(JSON.stringify(request.args));
  const warning = request.isRepeat ? " The same call was interrupted, and may have taken effect." : "";
  return `${request.requestedBy} asks to call ${request.tool} with ${args}.${warning} Answer "yes" or "no".`;
}

export function answerParts({
  text,
  output,
  files = [],
}: Pick<RunState, "text" | "output" | "files">): Part[] {
  const others = [
    ...(output === undefined || output === null ? [] : [dataPart(output)]),
    ...fromRunInput(files),
  ];
  return text || others.length === 0 ? [textPart(text), ...others] : others;
}

export function answerMessage(run: RunState): Message {
  return message(run, `${run.runId}-answer`, Role.ROLE_AGENT, answerParts(run));
}

export function answerArtifact(parts: Part[]): Artifact {
  return {
    artifactId: "answer",
    name: "answer",
    description: "",
    parts,
    metadata: undefined,
    extensions: [],
  };
}

/** It has no text part, so that a client which joins all text gets the answer alone. */
export function traceArtifact(event: TraceEvent): Artifact {
  return {
    artifactId: `trace-${event.id}`,
    name: `trace.${event.kind}`,
    description: "",
    parts: [dataPart(event)],
    metadata: undefined,
    extensions: [TRACE_EXTENSION],
  };
}

export function message(
  { runId, sessionId }: RunState,
  messageId: string,
  role: Role,
  parts: Part[],
): Message {
  const ids = { messageId, taskId: runId, contextId: sessionId };
  return { ...ids, role, parts, metadata: undefined, extensions: [], referenceTaskIds: [] };
}
