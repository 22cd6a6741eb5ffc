import {
  type InputAnswer,
  isKeelsonError,
  KeelsonError,
  type LoggedEvent,
  type RunInput,
  toErrorInfo,
} from "@keelson/contracts";
import type { RunState } from "@keelson/core";
import { requestLocals } from "../auth/service-users.js";
import { findRunnable, type Kind, runnableOfRun } from "../find-runnable.js";
import { toFailure } from "../http/error-handlers.js";
import { headerValue } from "../http/headers.js";
import { hasBody, readJsonBody } from "../http/json-body.js";
import { closeSignal, openEventStream, writeEvent } from "../http/sse.js";
import { setErrorStatus, statusOfFailedRun } from "../http/statuses.js";
import { parseRequest } from "../schemas/parse.js";
import {
  answerRequestSchema,
  listRunsQuerySchema,
  resumeRequestSchema,
  runRequestSchema,
} from "../schemas/runs.js";
import { type Call, parseQuery } from "./call.js";
import { errorOfRun, eventView, runnablesView, runPageView, runView, waitsAfter } from "./views.js";

export function listRunnables({ service, response }: Call, kind: Kind): void {
  response.json(runnablesView(service.registry, kind));
}

export async function listRuns(call: Call): Promise<void> {
  call.response.json(runPageView(await call.runs.list(parseQuery(call, listRunsQuerySchema))));
}

export async function startRun(call: Call, kind: Kind): Promise<void> {
  const { run, background } = await start(call, kind);
  await sendRun(call, run, background);
}

export async function answerRun(call: Call): Promise<void> {
  const { service, request, response, runs, target } = call;
  const runnable = await runnableOfRun(service.registry, runs, target);
  const data = parseRequest(answerRequestSchema, await readJsonBody(request, response, service.limits));
  const { background, apiKey: _apiKey, ...answer } = data;
  const options = { runnable, keys: await service.keysOf(request, runnable) };
  await sendRun(
    call,
    await runs.answer(target, String(request.params.requestId), answer as InputAnswer, options),
    background === true,
  );
}

export async function resumeRun(call: Call): Promise<void> {
  const { service, request, response, runs, target } = call;
  const runnable = await runnableOfRun(service.registry, runs, target);
  const body = hasBody(request) ? await readJsonBody(request, response, service.limits) : {};
  const { background } = parseRequest(resumeRequestSchema, body);
  await sendRun(
    call,
    await runs.resume(target, { runnable, keys: await service.keysOf(request, runnable) }),
    background === true,
  );
}

/** Unless it is to go on in the background, this waits until the run ends or needs input. */
async function sendRun({ request, response, runs }: Call, run: RunState, background: boolean): Promise<void> {
  const { runId, sessionId, status } = run;
  if (background) {
    response.status(202).location(`${request.baseUrl}/runs/${runId}`).json({ runId, sessionId, status });
    return;
  }
  const ended = await runs.wait(runId, { signal: closeSignal(response) }).catch((error: unknown) => {
    // The run outlives this server, or its database's outage, so the caller must learn its id.
    if (!isKeelsonError(error, "interrupted") && !isKeelsonError(error, "storage_unavailable")) throw error;
    return { ...run, error: toErrorInfo(error) };
  });
  const error = errorOfRun(ended);
  if (error) setErrorStatus(response, statusOfFailedRun(error.code), error.retryAfterMs);
  response.json(runView({ ...ended, error }));
}

export async function streamRun(call: Call, kind: Kind): Promise<void> {
  const { run } = await start(call, kind);
  await sendEvents(call, run.runId, { after: 0, until: waitsAfter(run) });
}

export async function getRun({ response, runs, target }: Call): Promise<void> {
  response.json(runView(await runs.get(target)));
}

export async function cancelRun({ response, runs, target }: Call): Promise<void> {
  response.json(runView(await runs.cancel(target)));
}

export async function replayRun(call: Call): Promise<void> {
  const after = headerValue(call.request.headers["last-event-id"]) ?? "0";
  if (!/^\d{1,15}$/.test(after)) {
    throw new KeelsonError("invalid_input", "Last-Event-ID must be the id of an event: a whole number.");
  }
  const { runId } = await call.runs.get(call.target);
  await sendEvents(call, runId, { after: Number(after) });
}

async function start(call: Call, kind: Kind): Promise<{ run: RunState; background: boolean }> {
  const { service, request, response, runs } = call;
  const runnable = findRunnable(service.registry, kind, call.target);
  const data = parseRequest(runRequestSchema, await readJsonBody(request, response, service.limits));
  const run = await runs.start(runnable, data.input as RunInput, {
    sessionId: data.sessionId ?? undefined,
    locals: requestLocals(call.identity, data.locals),
    idempotencyKey: headerValue(request.headers["idempotency-key"]),
    keys: await service.keysOf(request, runnable),
  });
  return { run, background: data.background === true };
}

/** A client that drops ends the reading of the log, and not the run. */
async function sendEvents(
  { service, request, response, runs }: Call,
  runId: string,
  { after, until }: { after: number; until?(event: LoggedEvent): boolean },
): Promise<void> {
  const signal = closeSignal(response);
  let id = after;
  openEventStream(response);
  try {
    for await (const event of runs.events(runId, { after, signal })) {
      id = event.id;
      await writeEvent(response, eventView(event), { id });
      if (until?.(event)) break;
    }
  } catch (thrown) {
    const { error } = toFailure(thrown, request, service.onError);
    // It repeats the last id, so that a client which reconnects misses nothing.
    await writeEvent(response, { type: "stream.failed", runId, error }, { id });
  }
  response.end();
}
