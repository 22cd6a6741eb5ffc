import type { Part, StreamResponse } from "@a2a-js/sdk";
import type { LoggedEvent, RunStatus } from "@keelson/contracts";
import type { RunState } from "@keelson/core";
import { textPart } from "./parts.js";
import { answerArtifact, answerParts, toStatus } from "./task-view.js";

/** The updates for a client that has been sent the task as it was at `run`. `events` are those that follow. */
export async function* taskUpdates(
  run: RunState,
  events: AsyncIterable<LoggedEvent>,
  streamArtifacts: boolean,
): AsyncGenerator<StreamResponse> {
  // The text of the current step that the client holds. While there is none, a chunk replaces the artifact.
  let sent = streamArtifacts ? run.text : "";

  for await (const event of events) {
    switch (event.type) {
      case "run.started":
        yield statusUpdate(run, "running", event.at);
        break;
      case "step.started":
      case "step.restarted":
        sent = "";
        break;
      case "text.delta":
        if (!streamArtifacts || !event.text) break;
        yield artifactUpdate(run, [textPart(event.text)], { append: sent !== "", lastChunk: false });
        sent += event.text;
        break;
      case "run.completed": {
        const append = sent !== "" && event.text.startsWith(sent);
        const text = append ? event.text.slice(sent.length) : event.text;
        yield artifactUpdate(run, answerParts({ text, output: event.output }), { append, lastChunk: true });
        yield statusUpdate(run, "completed", event.at);
        break;
      }
      case "run.failed":
        yield statusUpdate(run, "failed", event.at, { error: event.error });
        break;
      case "run.suspended":
        yield statusUpdate(run, "input-required", event.at, { requests: event.requests });
        return;
      case "run.canceled":
        yield statusUpdate(run, "canceled", event.at);
        break;
    }
  }
}

function statusUpdate(
  run: RunState,
  status: RunStatus,
  updatedAt: number,
  details: Pick<RunState, "error" | "requests"> = {},
): StreamResponse {
  const value = { ...addressOf(run), status: toStatus({ ...run, status, updatedAt, ...details }) };
  return { payload: { $case: "statusUpdate", value } };
}

function artifactUpdate(
  run: RunState,
  parts: Part[],
  chunk: { append: boolean; lastChunk: boolean },
): StreamResponse {
  const value = { ...addressOf(run), artifact: answerArtifact(parts), ...chunk };
  return { payload: { $case: "artifactUpdate", value } };
}

function addressOf({ runId, sessionId }: RunState): {
  taskId: string;
  contextId: string;
  metadata: undefined;
} {
  return { taskId: runId, contextId: sessionId, metadata: undefined };
}
