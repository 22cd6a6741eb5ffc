import type { Identity, InputAnswer, ProviderKeys, RunInput, Runnable } from "@keelson/contracts";
import type { OwnedRuns } from "@keelson/core";
import * as z from "zod";
import { requestLocals } from "../auth/service-users.js";
import { findRunnable, type Kind, runnableOfRun } from "../find-runnable.js";
import { runnablesView, runPageView, runView } from "../rest/views.js";
import { parseRequest } from "../schemas/parse.js";
import { listRunsQuerySchema, runRequestSchema } from "../schemas/runs.js";
import type { Service } from "../service.js";
import type { GatewayEvent } from "./events.js";
import { type KeyFields, keyFields } from "./handshake.js";
import type { Subscriptions } from "./subscriptions.js";

/** One authenticated event. */
export interface SocketCall {
  service: Service;
  payload: object;
  identity: Identity;
  runs: OwnedRuns;
  subscriptions: Subscriptions;
  keysOf(given: KeyFields, runnable: Runnable): Promise<ProviderKeys | undefined>;
  /** Sends the run's events, once the ack that names the run has gone. */
  follow(runId: string, after: number): void;
}

const startSchema = runRequestSchema.extend({
  name: z.string(),
  idempotencyKey: z.string().nullish(),
  ...keyFields,
});
const runSchema = z.object({ runId: z.string() });
const subscribeSchema = runSchema.extend({ after: z.int().min(0).nullish() });
const resumeSchema = runSchema.extend(keyFields);
// Other fields are the answer, which the run checks.
const answerSchema = runSchema.extend({ requestId: z.string(), ...keyFields }).loose();

/** Each resolves to the `data` of its ack. */
export const HANDLERS: Readonly<Record<GatewayEvent, (call: SocketCall) => Promise<object>>> = {
  "agents.list": async ({ service }) => runnablesView(service.registry, "agent"),
  "teams.list": async ({ service }) => runnablesView(service.registry, "team"),
  "workflows.list": async ({ service }) => runnablesView(service.registry, "workflow"),
  "agent.run": (call) => start(call, "agent"),
  "team.run": (call) => start(call, "team"),
  "workflow.run": (call) => start(call, "workflow"),
  "runs.list": async ({ runs, payload }) =>
    runPageView(await runs.list(parseRequest(listRunsQuerySchema, payload))),
  "run.get": async ({ runs, payload }) => runView(await runs.get(parseRequest(runSchema, payload).runId)),
  "run.cancel": async ({ runs, payload }) =>
    runView(await runs.cancel(parseRequest(runSchema, payload).runId)),
  "run.answer": answer,
  "run.resume": resume,
  "run.subscribe": subscribe,
  "run.unsubscribe": unsubscribe,
};

async function start(call: SocketCall, kind: Kind): Promise<object> {
  const { name, input, sessionId, idempotencyKey, background, locals, ...keys } = parseRequest(
    startSchema,
    call.payload,
  );
  const runnable = findRunnable(call.service.registry, kind, name);
  if (!background) call.subscriptions.checkRoom();
  const run = await call.runs.start(runnable, input as RunInput, {
    sessionId: sessionId ?? undefined,
    idempotencyKey: idempotencyKey ?? undefined,
    locals: requestLocals(call.identity, locals),
    keys: await call.keysOf(keys, runnable),
  });
  if (!background) call.follow(run.runId, 0);
  return runView(run);
}

async function answer({ service, payload, runs, keysOf }: SocketCall): Promise<object> {
  const { runId, requestId, apiKey, keys, ...given } = parseRequest(answerSchema, payload);
  const runnable = await runnableOfRun(service.registry, runs, runId);
  const options = { runnable, keys: await keysOf({ apiKey, keys }, runnable) };
  return runView(await runs.answer(runId, requestId, given as InputAnswer, options));
}

async function resume({ service, payload, runs, keysOf }: SocketCall): Promise<object> {
  const { runId, ...keys } = parseRequest(resumeSchema, payload);
  const runnable = await runnableOfRun(service.registry, runs, runId);
  return runView(await runs.resume(runId, { runnable, keys: await keysOf(keys, runnable) }));
}

async function subscribe({ payload, runs, subscriptions, follow }: SocketCall): Promise<object> {
  const { runId, after } = parseRequest(subscribeSchema, payload);
  subscriptions.checkRoom(runId);
  const run = await runs.get(runId);
  follow(runId, after ?? 0);
  return runView(run);
}

async function unsubscribe({ payload, subscriptions }: SocketCall): Promise<object> {
  subscriptions.remove(parseRequest(runSchema, payload).runId);
  return {};
}
