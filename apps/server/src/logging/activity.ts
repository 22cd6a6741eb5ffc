import type { RequestListener } from "node:http";
import type { LoggedEvent } from "@keelson/contracts";
import type { RunObserver } from "@keelson/core";
import type { Log } from "./log.js";

const MAX_PATH_SHOWN = 300;
// A run that another process ends is never seen to end here, so its start has to make room some day.
const MAX_STARTS = 50_000;

const ENDINGS: Partial<Record<LoggedEvent["type"], string>> = {
  "run.completed": "completed",
  "run.failed": "failed",
  "run.canceled": "canceled",
  "run.suspended": "input-required",
};

/** One line when each reply ends. Headers, the query and bodies can hold secrets, and are never read. */
export function requestLogger(log: Log): RequestListener {
  return ({ method, url = "" }, response): void => {
    const path = url.replace(/[?#].*/s, "").slice(0, MAX_PATH_SHOWN);
    const start = performance.now();
    response.once("close", () => {
      const status = response.headersSent ? response.statusCode : undefined;
      const durationMs = Math.round(performance.now() - start);
      log.info(
        { method, path, status, durationMs, aborted: !response.writableFinished || undefined },
        "Request",
      );
    });
  };
}

/** A line at each run's start and end, and at debug level for its steps and tools. None has what was said. */
export function runLogger(log: Log): RunObserver {
  const starts = new Map<string, number>();
  return (event, { runId, sessionId, userId, orgId, kind, name }): void => {
    const status =
      event.type === "run.suspended" && event.missingKeys ? "auth-required" : ENDINGS[event.type];
    if (event.type === "run.queued" || (event.type === "run.started" && !starts.has(runId))) {
      if (starts.set(runId, event.at).size > MAX_STARTS) starts.delete(starts.keys().next().value ?? "");
      log.info(
        { runId, [kind]: name, sessionId, userId, orgId },
        event.type === "run.queued" ? "Run started" : "Run resumed",
      );
    } else if (status) {
      const start = starts.get(runId);
      starts.delete(runId);
      const usage = event.type === "run.completed" ? event.usage : undefined;
      const code = event.type === "run.failed" ? event.error.code : undefined;
      const spent = {
        durationMs: start && event.at - start,
        inputTokens: usage?.inputTokens,
        outputTokens: usage?.outputTokens,
      };
      log.info({ runId, [kind]: name, status, code, ...spent }, "Run ended");
    } else if (event.type === "step.completed") {
      log.debug({ runId, step: event.step, finishReason: event.finishReason }, "Model answered");
    } else if (event.type === "tool.completed") {
      log.debug({ runId, tool: event.result.name, failed: event.result.isError }, "Tool ended");
    }
  };
}
