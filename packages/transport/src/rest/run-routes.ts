import {
  describeIssues,
  type ErrorInfo,
  type InputAnswer,
  KeelsonError,
  type RunInput,
  type Runnable,
} from "@keelson/contracts";
import type { RunState } from "@keelson/core";
import * as z from "zod";
import { toFailure } from "../http/error-handlers.js";
import { headerValue } from "../http/headers.js";
import { readJsonBody } from "../http/json-body.js";
import { closeSignal, openEventStream, writeEvent } from "../http/sse.js";
import { setErrorStatus, statusOfFailedRun } from "../http/statuses.js";
import { describeUnknownName } from "../unknown-name.js";
import type { Call } from "./call.js";
import { eventView, runView } from "./views.js";

type Kind = Runnable["kind"];

const EXAMPLE = '{ "input": "Hello" }';
const CANCELED: ErrorInfo = { code: "aborted", message: "The run was canceled." };

// Any other field, such as `userId`, is dropped. `Runs` checks the input itself.
const runRequestSchema = z.object(
  {
    input: z.custom<RunInput>((input) => input !== undefined, `Missing. Send a body such as ${EXAMPLE}.`),
    sessionId: z.string().nullish(),
    background: z.boolean().nullish(),
  },
  `The request body must be a JSON object, such as ${EXAMPLE}.`,
);

// `Runs` checks the answer itself.
const answerSchema = z.looseObject(
  { background: z.boolean().nullish(), apiKey: z.unknown().optional() },
  'The request body must be a JSON object, such as { "approved": true }.',
);

export function listRunnables({ service, response }: Call, kind: Kind): void {
  const listed = service.registry.list(kind);
  response.json({
    [`${kind}s`]: listed.map(({ name, description, provider }) => ({ name, description, provider })),
  });
}

export async function startRun(call: Call, kind: Kind): Promise<void> {
  const { run, background } = await start(call, kind);
  await sendRun(call, run, background);
}

export async function answerRun(call: Call): Promise<void> {
  const { service, request, response, runs, target } = call;
  const { kind, name } = await runs.get(target);
  const runnable = findRunnable({ ...call, target: name }, kind);
  const { data, error } = answerSchema.safeParse(await readJsonBody(request, response, service.limits));
  if (error) throw new KeelsonError("invalid_input", describeIssues(error.issues));
  const { background, apiKey: _apiKey, ...answer } = data;
  const options = { runnable, ...(await service.keysOf(request, runnable)) };
  await sendRun(
    call,
    await runs.answer(target, String(request.params.requestId), answer as InputAnswer, options),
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
  const ended = await runs.wait(runId, { signal: closeSignal(response) });
  const error = ended.status === "canceled" ? CANCELED : ended.error;
  if (error) setErrorStatus(response, statusOfFailedRun(error.code), error.retryAfterMs);
  response.json(runView({ ...ended, error }));
}

export async function streamRun(call: Call, kind: Kind): Promise<void> {
  const { run } = await start(call, kind);
  await sendEvents(call, run.runId, { after: 0, untilSuspended: true });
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
  await sendEvents(call, runId, { after: Number(after), untilSuspended: false });
}

async function start(call: Call, kind: Kind): Promise<{ run: RunState; background: boolean }> {
  const { service, request, response, runs } = call;
  const runnable = findRunnable(call, kind);
  const { data, error } = runRequestSchema.safeParse(await readJsonBody(request, response, service.limits));
  if (error) throw new KeelsonError("invalid_input", describeIssues(error.issues));
  const options = { sessionId: data.sessionId ?? undefined, ...(await service.keysOf(request, runnable)) };
  return { run: await runs.start(runnable, data.input, options), background: data.background === true };
}

function findRunnable({ service: { registry }, target }: Call, kind: Kind): Runnable {
  const runnable = registry.get(kind, target);
  if (runnable) return runnable;
  const known = registry.list(kind).map(({ name }) => name);
  throw new KeelsonError("not_found", describeUnknownName(kind, target, known));
}

/** A client that drops ends the reading of the log, and not the run. */
async function sendEvents(
  { service, request, response, runs }: Call,
  runId: string,
  { after, untilSuspended }: { after: number; untilSuspended: boolean },
): Promise<void> {
  const signal = closeSignal(response);
  let id = after;
  openEventStream(response);
  try {
    for await (const event of runs.events(runId, { after, signal })) {
      id = event.id;
      await writeEvent(response, eventView(event), { id });
      if (untilSuspended && event.type === "run.suspended") break;
    }
  } catch (thrown) {
    const { error } = toFailure(thrown, request, service.onError);
    // It repeats the last id, so that a client which reconnects misses nothing.
    await writeEvent(response, { type: "stream.failed", runId, error }, { id });
  }
  response.end();
}
