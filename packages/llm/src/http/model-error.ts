import { type ErrorCode, errorMessage, ModelError } from "@keelson/contracts";
import type { Connection } from "./endpoint.js";
import { Failure } from "./failure.js";
import { redactorFor } from "./redact.js";

const MAX_QUOTED_LENGTH = 1500;
const MAX_CAUSE_DEPTH = 5;

const HINTS: Partial<Record<ErrorCode, string>> = {
  provider_auth: "Check the API key and what it may access.",
  provider_quota: "Retrying will not help: check the account's plan and billing.",
  provider_rate_limit: "Try again later, or send fewer requests.",
  provider_unavailable: "Try again later, or add a fallback model.",
  provider_rejected: "Check the model id, the base URL and the settings.",
  provider_bad_response: "Try again. If it repeats, check that the base URL is that of the model's API.",
  context_length: "Shorten the input, or keep less history.",
  timeout: "Try again, or raise `timeoutMs`.",
};

/** The public form of a failure. It has no `cause`, because an SDK's error can hold the key. */
export function toModelError(failure: Failure, connection: Connection, key: string | undefined): ModelError {
  const { provider } = connection;
  const { code, facts } = failure;
  const masked = redactorFor(connection, [key])(failure.message);
  const quoted = masked.length > MAX_QUOTED_LENGTH ? `${masked.slice(0, MAX_QUOTED_LENGTH)}…` : masked;
  const opening = facts.status ? `${provider} answered ${facts.status}` : `The call to ${provider} failed`;
  const wait = facts.retryable && facts.retryAfterMs;
  const message =
    `${opening}: ${quoted}${/[.!?…]$/.test(quoted) ? "" : "."} ` +
    `${wait ? `It asked for a wait of ${Math.ceil(wait / 1000)} s. ` : ""}${HINTS[code] ?? ""}`;
  return new ModelError(code, message.trim(), { provider, ...facts });
}

/** A connection that could not be made, or that broke. The innermost cause is the one that says why. */
export function networkFailure(error: unknown, connection: Connection, problem: string): Failure {
  if (error instanceof Failure) return error;
  let innermost = error;
  for (let depth = 0; depth < MAX_CAUSE_DEPTH && innermost instanceof Error && innermost.cause; depth++) {
    innermost = innermost.cause;
  }
  const reason = errorMessage(innermost);
  const message = `the connection to ${new URL(connection.baseURL).host} ${problem} (${reason})`;
  return new Failure(/timed? ?out/i.test(reason) ? "timeout" : "provider_unavailable", message, {
    retryable: true,
  });
}
