import { type ErrorCode, KeelsonError } from "@keelson/contracts";
import type { Response } from "express";

// 424 is a provider's refusal, which a retry won't cure. Its own 401 would read as a bad bearer token.
const STATUSES: Readonly<Record<ErrorCode, number>> = {
  invalid_input: 400,
  missing_api_key: 400,
  unauthorized: 401,
  forbidden: 403,
  not_found: 404,
  conflict: 409,
  aborted: 409,
  limit_exceeded: 413,
  context_length: 422,
  step_limit: 422,
  step_failed: 422,
  input_required: 409,
  provider_auth: 424,
  provider_quota: 424,
  provider_rejected: 424,
  overloaded: 429,
  provider_rate_limit: 429,
  internal: 500,
  invalid_config: 500,
  invalid_schema: 500,
  missing_dependency: 500,
  unsupported_format: 500,
  invalid_output: 502,
  provider_bad_response: 502,
  provider_unavailable: 502,
  interrupted: 503,
  storage_unavailable: 503,
  timeout: 504,
};

/** A refusal whose status is not the usual one for its code, or that says when to try again. */
export class HttpError extends KeelsonError {
  readonly status: number;
  readonly retryAfterMs: number | undefined;

  constructor(
    status: number,
    code: ErrorCode,
    message: string,
    options?: ErrorOptions & { retryAfterMs?: number },
  ) {
    super(code, message, options);
    this.status = status;
    this.retryAfterMs = options?.retryAfterMs;
  }
}

export function statusOf(code: ErrorCode): number {
  return Object.hasOwn(STATUSES, code) ? STATUSES[code] : 500;
}

/** What was refused or missing inside a run is not the caller's token or address. */
export function statusOfFailedRun(code: ErrorCode): number {
  const status = statusOf(code);
  return [401, 403, 404].includes(status) ? 424 : status;
}

/** Sets an error status with the headers that belong to it. */
export function setErrorStatus(response: Response, status: number, retryAfterMs = 0): Response {
  if (status === 401) response.set("WWW-Authenticate", "Bearer");
  if (status === 429 || status === 503)
    response.set("Retry-After", String(Math.max(Math.ceil(retryAfterMs / 1000), 1)));
  return response.status(status);
}
