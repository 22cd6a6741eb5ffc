import {
  type Artifact,
  type Message,
  type Part,
  Role,
  type Task,
  TaskState,
  type TaskStatus,
} from "@a2a-js/sdk";
import type { RunStatus } from "@keelson/contracts";
import type { RunState } from "@keelson/core";
import { dataPart, fromRunInput, textPart } from "./parts.js";

export interface TaskViewOptions {
  /** Whether an answer that is still being written is shown. */
  streamArtifacts: boolean;
  historyLength?: number;
  /** The id that the caller gave their message. A run does not keep it. */
  messageId?: string;
}

type RunIds = Pick<RunState, "runId" | "sessionId">;

const STATES: Readonly<Record<RunStatus, TaskState>> = {
  queued: TaskState.TASK_STATE_SUBMITTED,
  running: TaskState.TASK_STATE_WORKING,
  "input-required": TaskState.TASK_STATE_INPUT_REQUIRED,
  "auth-required": TaskState.TASK_STATE_AUTH_REQUIRED,
  completed: TaskState.TASK_STATE_COMPLETED,
  failed: TaskState.TASK_STATE_FAILED,
  canceled: TaskState.TASK_STATE_CANCELED,
};

export function toTask(run: RunState, options: TaskViewOptions): Task {
  const { streamArtifacts, historyLength = Infinity, messageId = `${run.runId}-input` } = options;
  const history = [message(run, messageId, Role.ROLE_USER, fromRunInput(run.input))];
  const artifacts: Artifact[] = [];
  if (run.status === "completed") {
    history.push(message(run, `${run.runId}-answer`, Role.ROLE_AGENT, answerParts(run)));
    artifacts.push(answerArtifact(answerParts(run)));
  } else if (streamArtifacts && run.text) {
    artifacts.push(answerArtifact([textPart(run.text)]));
  }
  return {
    id: run.runId,
    contextId: run.sessionId,
    status: toStatus(run),
    artifacts,
    history: history.slice(Math.max(history.length - historyLength, 0)),
    metadata: { agentName: run.name },
  };
}

export function toStatus(
  run: RunIds & Pick<RunState, "status" | "error" | "requests" | "updatedAt">,
): TaskStatus {
  return {
    state: STATES[run.status],
    timestamp: new Date(run.updatedAt).toISOString(),
    message: statusMessage(run),
  };
}

function statusMessage(run: RunIds & Pick<RunState, "error" | "requests">): Message | undefined {
  const { runId, error, requests } = run;
  if (error)
    return {
      ...message(run, `${runId}-error`, Role.ROLE_AGENT, [textPart(error.message)]),
      metadata: { code: error.code },
    };
  const text = "The task is waiting for a person. Answer its requests over the HTTP API.";
  return (
    requests && message(run, `${runId}-requests`, Role.ROLE_AGENT, [textPart(text), dataPart({ requests })])
  );
}

export function answerParts({ text, output }: Pick<RunState, "text" | "output">): Part[] {
  return output === undefined || output === null ? [textPart(text)] : [textPart(text), dataPart(output)];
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

function message({ runId, sessionId }: RunIds, messageId: string, role: Role, parts: Part[]): Message {
  const ids = { messageId, taskId: runId, contextId: sessionId };
  return { ...ids, role, parts, metadata: undefined, extensions: [], referenceTaskIds: [] };
}
