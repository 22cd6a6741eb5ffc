import { type ErrorCode, type ErrorInfo, KeelsonError } from "@keelson/contracts";
import type { ErrorRequestHandler, Response } from "express";
import type * as z from "zod";
import { type Failure, toFailure } from "../http/error-handlers.js";
import { setErrorStatus, statusOfFailedRun } from "../http/statuses.js";
import type { openAIErrorReplySchema } from "../schemas/openai.js";
import type { Service } from "../service.js";

type OpenAIFailure = Omit<Failure, "error"> & { error: ErrorInfo; code?: string };

export class UnknownModelError extends KeelsonError {
  constructor(message: string) {
    super("not_found", message);
  }
}

// OpenAI's own words, where clients act on them.
const CODES: Partial<Record<ErrorCode, string>> = {
  unauthorized: "invalid_api_key",
  overloaded: "rate_limit_exceeded",
  provider_rate_limit: "rate_limit_exceeded",
  context_length: "context_length_exceeded",
};
const TYPES: Readonly<Record<number, string>> = {
  401: "authentication_error",
  403: "permission_error",
  429: "rate_limit_error",
};

/** Answers every error in OpenAI's shape. */
export function openAIErrorHandler({ onError }: Service): ErrorRequestHandler {
  return (thrown: unknown, request, response, _next): void => {
    const code = thrown instanceof UnknownModelError ? "model_not_found" : undefined;
    sendOpenAIFailure(response, { ...toFailure(thrown, request, onError), code });
  };
}

export function failureOfRun(error: ErrorInfo): OpenAIFailure {
  const status = error.code === "context_length" ? 400 : statusOfFailedRun(error.code);
  // What the run itself was refused says nothing about the caller's key.
  return { status, error, code: status === 424 ? error.code : undefined };
}

/** In a stream that has begun, the error is its last event, and no `[DONE]` follows. */
export function sendOpenAIFailure(response: Response, failure: OpenAIFailure): void {
  const { status, error, code = CODES[error.code] ?? error.code } = failure;
  const type = TYPES[status] ?? (status >= 500 ? "server_error" : "invalid_request_error");
  const param = error.code === "invalid_input" ? /^([a-z_][\w.[\]]*): /.exec(error.message)?.[1] : undefined;
  const body: z.output<typeof openAIErrorReplySchema> = {
    error: { message: error.message, type, param: param ?? null, code },
  };
  if (!response.headersSent) setErrorStatus(response, status, error.retryAfterMs).json(body);
  else if (!response.writableEnded) response.end(`data: ${JSON.stringify(body)}\n\n`);
}
