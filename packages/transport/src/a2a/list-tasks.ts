import { type ListTasksRequest, TaskState } from "@a2a-js/sdk";
import { RequestMalformedError } from "@a2a-js/sdk/errors";
import { checkId, type RunStatus } from "@keelson/contracts";
import type { OwnedRuns, RunPage } from "@keelson/core";
import { STATES } from "./task-view.js";

export const DEFAULT_PAGE_SIZE = 50;

/** The runs that a request for a list of tasks asks for, the latest changed first. */
export async function findTasks(runs: OwnedRuns, request: ListTasksRequest): Promise<RunPage> {
  const { contextId, status: state, pageSize = DEFAULT_PAGE_SIZE, pageToken, statusTimestampAfter } = request;
  if (state === TaskState.UNRECOGNIZED || !(state in TaskState))
    throw new RequestMalformedError("status must be the state of a task, such as TASK_STATE_WORKING.");
  const updatedSince = statusTimestampAfter ? Date.parse(statusTimestampAfter) : undefined;
  if (Number.isNaN(updatedSince))
    throw new RequestMalformedError("statusTimestampAfter must be an ISO 8601 time.");
  const status = (Object.keys(STATES) as RunStatus[]).find((candidate) => STATES[candidate] === state);
  if (state !== TaskState.TASK_STATE_UNSPECIFIED && !status) return { runs: [], total: 0 };
  return runs.list({
    sessionId: contextId ? checkId("contextId", contextId) : undefined,
    status,
    updatedSince,
    orderBy: "updatedAt",
    limit: pageSize,
    cursor: pageToken || undefined,
  });
}
