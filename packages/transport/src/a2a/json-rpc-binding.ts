import { isLegacyJsonRpcMethod, isV1JsonRpcMethod } from "@a2a-js/sdk/compat/v0_3";
import { LegacyJsonRpcTransportHandler } from "@a2a-js/sdk/compat/v0_3/server";
import { A2A_ERROR_CODE } from "@a2a-js/sdk/errors";
import {
  type A2ARequestHandler,
  JsonRpcTransportHandler,
  ServerCallContext,
  validateVersion,
} from "@a2a-js/sdk/server";
import { describeIssues } from "@keelson/contracts";
import type { ErrorRequestHandler, Request, RequestHandler, Response } from "express";
import * as z from "zod";
import { fromBodyParser, MalformedBodyError } from "../http/body-errors.js";
import { sendFailure, toFailure } from "../http/error-handlers.js";
import { readJsonBody } from "../http/json-body.js";
import { openEventStream, writeEvent } from "../http/sse.js";
import { setErrorStatus } from "../http/statuses.js";
import type { Service } from "../service.js";
import { Caller } from "./caller.js";
import { isAuthFailure } from "./errors.js";
import { normalizeWebhookRequest } from "./push/webhook-request.js";
import { normalizeSendRequest } from "./send-request.js";
import { CURRENT, LEGACY, versionOf } from "./versions.js";

const idSchema = z.union([z.string(), z.int()]).nullable().default(null);
const envelopeSchema = z.object({
  jsonrpc: z.literal("2.0"),
  id: idSchema,
  method: z
    .string()
    .max(200)
    .transform((method) => (method === "message/sendSubscribe" ? "message/stream" : method)),
  params: z.unknown().optional(),
});

type Envelope = z.infer<typeof envelopeSchema>;

interface StreamReply {
  result?: { final?: boolean; status?: { state: string } };
}

const SEND_METHODS = new Set(["SendMessage", "SendStreamingMessage", "message/send", "message/stream"]);
const LEGACY_STREAM_METHODS = new Set(["message/stream", "tasks/resubscribe"]);

/** Answers a request that is authenticated and whose body is read. */
export type JsonRpcBinding = (caller: Caller) => Promise<void>;

/**
 * Drives the SDK's JSON-RPC transports. Its Express wrapper is left out, because that prints a stack
 * for an ordinary refusal, and writes a stream faster than the client reads.
 */
export function jsonRpcBinding(handler: A2ARequestHandler): JsonRpcBinding {
  const current = new JsonRpcTransportHandler(handler);
  const legacy = new LegacyJsonRpcTransportHandler(handler);

  async function dispatch(envelope: Envelope, caller: Caller, version: string): Promise<object> {
    const { id, method } = envelope;
    validateVersion(version, await handler.getAgentCard(), "JSONRPC");
    const mismatch = versionMismatch(method, version);
    if (mismatch) return refusal(id, A2A_ERROR_CODE.METHOD_NOT_FOUND, mismatch);
    const params = normalizeParams(envelope, version);
    const context = new ServerCallContext({ user: caller, requestedVersion: version });
    return (version === LEGACY ? legacy : current).handle({ ...envelope, params }, context);
  }

  return async (caller): Promise<void> => {
    const { request, response } = caller;
    const { data: envelope, error } = envelopeSchema.safeParse(request.body);
    if (error) {
      const message = `This is not a JSON-RPC 2.0 request. ${describeIssues(error.issues)}`;
      response.json(
        refusal(idSchema.safeParse(request.body?.id).data, A2A_ERROR_CODE.INVALID_REQUEST, message),
      );
      return;
    }
    const version = versionOf(request);
    try {
      const reply = await dispatch(envelope, caller, version);
      if (Symbol.asyncIterator in reply) await sendStream(caller, reply as AsyncIterable<StreamReply>);
      else response.json(reply);
    } catch (thrown) {
      await sendRefusal(caller, envelope, version, thrown);
    }
  };
}

export function jsonRpcEndpoint(service: Service, binding: JsonRpcBinding): RequestHandler {
  return async (request, response): Promise<void> => {
    const caller = new Caller(service, request, response, await service.admit(request));
    await readJsonBody(request, response, service.limits);
    await binding(caller);
  };
}

/** For what goes wrong before there is a JSON-RPC request to answer. */
export function jsonRpcErrorHandler(service: Service): ErrorRequestHandler {
  return (thrown: unknown, request: Request, response: Response, _next): void => {
    const failure = toFailure(thrown, request, service.onError);
    const { status, error } = failure;
    if (isAuthFailure(failure) || response.headersSent) {
      sendFailure(response, failure);
    } else if ((fromBodyParser(thrown) ?? thrown) instanceof MalformedBodyError) {
      response.json(refusal(null, A2A_ERROR_CODE.PARSE_ERROR, error.message));
    } else {
      setErrorStatus(response, status, error.retryAfterMs).json(
        refusal(null, codeOfStatus(status), error.message),
      );
    }
  };
}

/** The stream opens with its first event, so that a refusal before then can still be an ordinary reply. */
async function sendStream(caller: Caller, replies: AsyncIterable<StreamReply>): Promise<void> {
  const { response } = caller;
  for await (const reply of replies) {
    if (!response.headersSent) openEventStream(response);
    // In 0.3 this marks the end of the stream. The SDK sets it only at the end of the task.
    if (reply.result?.final === false && reply.result.status?.state.endsWith("-required"))
      reply.result.final = true;
    await writeEvent(response, reply, { id: caller.eventId });
  }
  response.end();
}

/** The SDK converts these before it checks them, and answers faulty ones with a TypeError. */
function normalizeParams({ method, params }: Envelope, version: string): unknown {
  if (method === "tasks/pushNotificationConfig/set") return normalizeWebhookRequest(params);
  if (!SEND_METHODS.has(method)) return params ?? {};
  return normalizeSendRequest(params, version === LEGACY ? "legacy-json-rpc" : "current");
}

async function sendRefusal(
  caller: Caller,
  { id, method }: Envelope,
  version: string,
  thrown: unknown,
): Promise<void> {
  const { request, response } = caller;
  const toError =
    version === LEGACY
      ? LegacyJsonRpcTransportHandler.mapToLegacyJSONRPCError
      : JsonRpcTransportHandler.mapToJSONRPCError;
  const reply = { jsonrpc: "2.0", id, error: toError(caller.translate(thrown)) };
  // A 0.3 client that asked for a stream looks for an error nowhere else, unless the status is an error too.
  const expectsEvent =
    LEGACY_STREAM_METHODS.has(method) &&
    response.statusCode === 200 &&
    request.get("accept")?.includes("text/event-stream");
  if (!response.headersSent && expectsEvent) openEventStream(response);
  if (!response.headersSent) {
    response.json(reply);
    return;
  }
  await writeEvent(response, reply, { event: "error" });
  response.end();
}

function versionMismatch(method: string, version: string): string | undefined {
  const isCurrent = isV1JsonRpcMethod(method);
  const owner = isCurrent ? CURRENT : LEGACY;
  if (isCurrent === isLegacyJsonRpcMethod(method) || owner === version) return undefined;
  return `${method} is a method of A2A ${owner}. Send the header "A2A-Version: ${owner}" with it.`;
}

function codeOfStatus(status: number): number {
  if (status === 415) return A2A_ERROR_CODE.CONTENT_TYPE_NOT_SUPPORTED;
  return status < 429 ? A2A_ERROR_CODE.INVALID_REQUEST : A2A_ERROR_CODE.INTERNAL_ERROR;
}

function refusal(id: Envelope["id"] | undefined, code: number, message: string): object {
  return { jsonrpc: "2.0", id: id ?? null, error: { code, message } };
}
