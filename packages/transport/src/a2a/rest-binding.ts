import { A2A_CONTENT_TYPE, type SendMessageRequest, type SubscribeToTaskRequest } from "@a2a-js/sdk";
import { toLegacyHTTPError } from "@a2a-js/sdk/compat/v0_3/server";
import { ContentTypeNotSupportedError, restStatusFor, toRestErrorBody } from "@a2a-js/sdk/errors";
import type { ServerCallContext } from "@a2a-js/sdk/server";
import { restHandler } from "@a2a-js/sdk/server/express";
import { type ErrorRequestHandler, type Request, type Response, Router } from "express";
import { type Failure, noSuchRoute, sendFailure, toFailure } from "../http/error-handlers.js";
import { hasBody, readJsonBody } from "../http/json-body.js";
import { drained, sendHeartbeats, writeEvent } from "../http/sse.js";
import { setErrorStatus } from "../http/statuses.js";
import type { Service } from "../service.js";
import { Caller } from "./caller.js";
import { isAuthFailure, toA2AError } from "./errors.js";
import type { JsonRpcBinding } from "./json-rpc-binding.js";
import { toLegacyRestWebhook } from "./push/webhook-request.js";
import { RunRequestHandler, type TaskStream } from "./run-request-handler.js";
import { normalizeSendRequest } from "./send-request.js";
import { LEGACY, versionOf } from "./versions.js";

const SEND_PATH = /\/message:(?:send|stream)\/?$/i;
const WEBHOOKS_PATH = /^\/v1\/tasks\/([^/]+)\/pushNotificationConfigs\/?$/i;

/** Adds what the SDK's REST streams lack: ids, heartbeats, back-pressure, and errors that stay off the console. */
export class RestRequestHandler extends RunRequestHandler {
  override sendMessageStream(params: SendMessageRequest, context: ServerCallContext): TaskStream {
    return paced(super.sendMessageStream(params, context), Caller.of(context));
  }

  override resubscribe(params: SubscribeToTaskRequest, context: ServerCallContext): TaskStream {
    return paced(super.resubscribe(params, context), Caller.of(context));
  }

  /** The official REST clients of 0.3 drop `append`, so to them each chunk would replace the answer. */
  protected override streamsArtifacts(context: ServerCallContext): boolean {
    return super.streamsArtifacts(context) && !isLegacy(Caller.of(context).request);
  }
}

/** The SDK's REST routes, behind our authentication and limits. */
export function restBinding(service: Service, handler: RestRequestHandler, jsonRpc: JsonRpcBinding): Router {
  const callers = new WeakMap<Request, Caller>();
  const router = Router();
  router.use(async (request, response, next) => {
    const caller = new Caller(service, request, response, await service.admit(request));
    const isBarePost = request.method === "POST" && request.path === "/";
    const isSend = isBarePost || (request.method === "POST" && SEND_PATH.test(request.path));
    if (isSend || hasBody(request)) await readJsonBody(request, response, service.limits);
    if (isBarePost && request.body?.jsonrpc) return jsonRpc(caller);
    if (isBarePost) request.url = versionOf(request) === LEGACY ? "/v1/message:send" : "/message:send";
    prepareForSdk(request, isSend);
    negotiateType(request, response);
    callers.set(request, caller);
    next();
  });
  router.use(
    restHandler({
      requestHandler: handler,
      userBuilder: async (request) => callers.get(request) as Caller,
      legacyCompat: { enabled: true },
    }),
  );
  router.use((request, response) => sendFailure(response, toFailure(noSuchRoute(request), request)));
  router.use(restErrorHandler(service));
  return router;
}

/** For what goes wrong before the SDK has the request. */
export function restErrorHandler(service: Service): ErrorRequestHandler {
  return (thrown: unknown, request, response, _next): void => {
    const failure = toFailure(thrown, request, service.onError);
    if (isAuthFailure(failure) || response.headersSent) sendFailure(response, failure);
    else
      setErrorStatus(response, failure.status, failure.error.retryAfterMs).json(
        errorBody(request, toRestError(failure), failure.status),
      );
  };
}

function prepareForSdk(request: Request, isSend: boolean): void {
  request.headers["a2a-version"] = versionOf(request);
  if (isSend)
    request.body = normalizeSendRequest(request.body, isLegacy(request) ? "legacy-rest" : "current");
  const taskId = request.method === "POST" && isLegacy(request) && WEBHOOKS_PATH.exec(request.path)?.[1];
  if (taskId) request.body = toLegacyRestWebhook(request.body, taskId);
  // The owner comes from authentication, so a tenant means nothing. The SDK would print one that is given twice.
  if (request.body?.tenant) request.body.tenant = undefined;
  request.url = request.url.replace(/(?<=[?&])tenant=[^&]*/g, "");
}

/** The SDK answers in application/a2a+json, which many a client that did not ask for it will not parse. */
function negotiateType(request: Request, response: Response): void {
  if (request.get("accept")?.includes(A2A_CONTENT_TYPE)) return;
  const send = response.json.bind(response);
  response.json = (body): Response => response.type("json") && send(body);
}

async function* paced(stream: TaskStream, caller: Caller): TaskStream {
  const { request, response } = caller;
  sendHeartbeats(response);
  try {
    for await (const event of stream) {
      // The SDK writes the data line next. It opens the stream with the first, whose id therefore has to follow.
      const isFirst = !response.headersSent;
      if (!isFirst) response.write(`id: ${caller.eventId}\n`);
      yield event;
      if (isFirst) response.write(`id: ${caller.eventId}\n\n`);
      await drained(response);
    }
  } catch (error) {
    if (!response.headersSent) throw error;
    await writeEvent(response, errorBody(request, error, restStatusFor(error)), { event: "error" });
  }
}

function toRestError(failure: Failure): Error {
  return failure.status === 415
    ? new ContentTypeNotSupportedError(failure.error.message)
    : toA2AError(failure);
}

function errorBody(request: Request, error: unknown, status: number): object {
  return isLegacy(request) ? toLegacyHTTPError(error) : toRestErrorBody(error, status);
}

/** The SDK serves the paths of 1.0 even to a caller who names no version. */
function isLegacy(request: Request): boolean {
  return versionOf(request) === LEGACY && /^\/v1\//i.test(request.path);
}
