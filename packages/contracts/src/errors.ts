/** Codes are stable, and messages are not. Later releases add codes, so handle one that you don't know. */
export type ErrorCode =
  // The caller's to fix.
  | "invalid_input"
  | "invalid_config"
  | "invalid_schema"
  | "missing_dependency"
  | "missing_api_key"
  | "unauthorized"
  | "forbidden"
  | "not_found"
  | "conflict"
  | "limit_exceeded"
  // How a run ended early.
  | "aborted"
  | "timeout"
  | "step_limit"
  | "invalid_output"
  | "input_required"
  | "step_failed"
  | "interrupted"
  // What a model provider answered.
  | "provider_auth"
  | "provider_quota"
  | "provider_rate_limit"
  | "provider_unavailable"
  | "provider_rejected"
  | "provider_bad_response"
  | "context_length"
  // The system's own trouble.
  | "overloaded"
  | "storage_unavailable"
  | "unsupported_format"
  | "internal";

/** An error as it is stored and sent: no stack and no cause. */
export interface ErrorInfo {
  code: ErrorCode;
  message: string;
  /** How long a provider asked its caller to wait. */
  retryAfterMs?: number;
}

// Registered symbols are shared by every installed copy of this package, which classes are not.
const KEELSON_ERROR = Symbol.for("keelson.error");
const MODEL_ERROR = Symbol.for("keelson.error.model");

function isMarked(value: unknown, marker: symbol): boolean {
  return typeof value === "object" && value !== null && marker in value;
}

/** Its message is shown to callers and stored in run logs, so it must hold no secret. */
export class KeelsonError extends Error {
  override name = "KeelsonError";
  readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
    Object.defineProperty(this, KEELSON_ERROR, { value: true });
  }

  static override [Symbol.hasInstance](value: unknown): boolean {
    // biome-ignore-start lint/complexity/noThisInStatic: subclasses inherit this method
    if (this === KeelsonError) return isMarked(value, KEELSON_ERROR);
    if (this === ModelError) return isMarked(value, MODEL_ERROR);
    return Function.prototype[Symbol.hasInstance].call(this, value);
    // biome-ignore-end lint/complexity/noThisInStatic: subclasses inherit this method
  }
}

export interface ModelErrorOptions extends ErrorOptions {
  provider: string;
  /** Absent when no reply came, or when the error arrived inside a 200 stream. */
  status?: number;
  /** Whether the same request may succeed later. */
  retryable?: boolean;
  retryAfterMs?: number;
}

/** A failed call to a model or an embedder. */
export class ModelError extends KeelsonError {
  override name = "ModelError";
  readonly provider: string;
  readonly status: number | undefined;
  readonly retryable: boolean;
  readonly retryAfterMs: number | undefined;

  constructor(code: ErrorCode, message: string, options: ModelErrorOptions) {
    super(code, message, options);
    this.provider = options.provider;
    this.status = options.status;
    this.retryable = options.retryable ?? false;
    this.retryAfterMs = options.retryAfterMs;
    Object.defineProperty(this, MODEL_ERROR, { value: true });
  }
}

export function isKeelsonError(error: unknown, code?: ErrorCode): error is KeelsonError {
  return error instanceof KeelsonError && (code === undefined || error.code === code);
}

/** The message of anything thrown. @internal */
export function errorMessage(error: unknown): string {
  if (error instanceof AggregateError && !error.message) return error.errors.map(errorMessage).join("; ");
  if (typeof error === "object" && error !== null && "message" in error) return String(error.message);
  return String(error);
}

/** What a remote caller may see. An error without a code could hold anything, so its message is withheld. */
export function toErrorInfo(error: unknown): ErrorInfo {
  if (error instanceof ModelError && error.retryAfterMs !== undefined) {
    return { code: error.code, message: error.message, retryAfterMs: error.retryAfterMs };
  }
  return isKeelsonError(error)
    ? { code: error.code, message: error.message }
    : { code: "internal", message: "An unexpected error occurred. The server's log has the details." };
}

/** The error to throw once `signal` has fired: its reason if that has a code, else `timeout` or `aborted`. */
export function abortError(signal: AbortSignal): KeelsonError {
  const cause: unknown = signal.reason;
  if (isKeelsonError(cause)) return cause;
  return cause instanceof Error && cause.name === "TimeoutError"
    ? new KeelsonError("timeout", "The caller's time limit passed.", { cause })
    : new KeelsonError("aborted", "The operation was aborted.", { cause });
}
