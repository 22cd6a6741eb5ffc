import { STATUS_CODES } from "node:http";
import {
  type ErrorCode,
  type ErrorInfo,
  isKeelsonError,
  KeelsonError,
  toErrorInfo,
} from "@keelson/contracts";
import type { ErrorRequestHandler, Request, RequestHandler, Response } from "express";
import { fromBodyParser } from "./body-errors.js";
import { HttpError, setErrorStatus, statusOf } from "./statuses.js";

/** It is given no headers, query or body, since those can hold secrets. */
export type ErrorListener = (error: unknown, request: { method: string; path: string }) => void;

/** An error as a caller may see it. */
export interface Failure {
  status: number;
  error: ErrorInfo;
}

const CLIENT_ERROR_CODES: Readonly<Record<number, ErrorCode>> = {
  401: "unauthorized",
  403: "forbidden",
  404: "not_found",
  409: "conflict",
  413: "limit_exceeded",
  429: "overloaded",
};

/** For the very end of an app. It answers every error as `{ error: { code, message } }`. */
export function errorHandler({ onError }: { onError?: ErrorListener } = {}): ErrorRequestHandler {
  return (thrown: unknown, request, response, _next): void => {
    sendFailure(response, toFailure(thrown, request, onError));
  };
}

/** For the end of an app's routes. It answers 404 in the same shape as every other error. */
export function notFoundHandler(): RequestHandler {
  return (request, response): void => sendFailure(response, toFailure(noSuchRoute(request), request));
}

export function noSuchRoute(request: Request): KeelsonError {
  return new KeelsonError("not_found", `There is no route for ${request.method} ${pathOf(request)}.`);
}

/** Decides what the caller is told, and tells `onError` if the fault is the server's. */
export function toFailure(
  thrown: unknown,
  request: Pick<Request, "method" | "originalUrl">,
  onError: ErrorListener = logUnexpected,
): Failure {
  const known = isKeelsonError(thrown) ? thrown : (fromBodyParser(thrown) ?? fromMiddleware(thrown));
  const error = toErrorInfo(known);
  if (known instanceof HttpError && known.retryAfterMs) error.retryAfterMs = known.retryAfterMs;
  const status = known instanceof HttpError ? known.status : statusOf(error.code);
  if (status >= 500) {
    try {
      onError(thrown, { method: request.method, path: pathOf(request) });
    } catch {
      // A faulty logger must not cost the caller their answer.
    }
  }
  return { status, error };
}

export function sendFailure(response: Response, { status, error }: Failure): void {
  if (!response.headersSent)
    setErrorStatus(response, status, error.retryAfterMs).type("json").json({ error });
  // Half a reply must not look like a whole one.
  else if (!response.writableEnded) response.destroy();
}

/** Express and its middleware mark a caller's fault with `expose`. Their messages may quote the request. */
function fromMiddleware(thrown: unknown): HttpError | undefined {
  const { status, expose } = (thrown ?? {}) as { status?: unknown; expose?: unknown };
  if (thrown instanceof URIError && status === 400) {
    const message = 'The URL has a "%" that starts no valid escape. Write a percent sign as %25.';
    return new HttpError(400, "invalid_input", message);
  }
  if (typeof status !== "number" || status < 400 || status >= 500 || expose === undefined) return undefined;
  const message = `The request was refused: ${STATUS_CODES[status] ?? status}.`;
  return new HttpError(status, CLIENT_ERROR_CODES[status] ?? "invalid_input", message);
}

function pathOf({ originalUrl }: Pick<Request, "originalUrl">): string {
  return originalUrl.split("?", 1)[0] ?? "";
}

function logUnexpected(error: unknown, { method, path }: Parameters<ErrorListener>[1]): void {
  if (!isKeelsonError(error)) console.error("%s %s failed:", method, path, error);
}
