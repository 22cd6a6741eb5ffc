import { type ErrorCode, isObject, parseJson } from "@keelson/contracts";
import type { Fields } from "../json.js";
import type { ReplyHead } from "./transfer.js";

/** What went wrong in an exchange, before its secrets are masked. It never leaves this package. */
export class Failure extends Error {
  constructor(
    readonly code: ErrorCode,
    message: string,
    readonly facts: { retryable: boolean; status?: number; retryAfterMs?: number },
  ) {
    super(message);
  }
}

export function badResponse(problem: string): Failure {
  return new Failure("provider_bad_response", problem, { retryable: true });
}

const QUOTA =
  /insufficient[_ ](quota|credits|balance|funds)|billing_(error|hard_limit|not_active)|credit balance|spend(ing)?[_ ](limit|cap)|reached your specified .*usage limits|credits are depleted/i;
const AUTH =
  /authentication_error|permission_(error|denied)|invalid_api_key|API_KEY_INVALID|UNAUTHENTICATED|API key (not valid|expired)|(incorrect|invalid) API key/i;
const CONTEXT =
  /context[_ ](length|window|size)|maximum (context|prompt|model) length|(prompt|input) is too long|input token count.* exceeds|reduce the length of the messages|too_many_prompt_tokens|request_too_large|too large for model/i;
const MODEL_SLIP = /tool_use_failed|json_validate_failed|output_parse_failed/;
const RATE_LIMIT = /rate_limit|too_many_requests|RESOURCE_EXHAUSTED/i;
const REJECTED = /invalid|not_found|unsupported|bad_?request|policy|content_filter|FAILED_PRECONDITION/i;

/** Reads a provider's error: a reply with a bad status, or, with no `response`, an error inside a 200 reply. */
export function providerFailure(body: unknown, response?: ReplyHead): Failure {
  const root: unknown = Array.isArray(body) ? body[0] : body;
  const error: Fields = isObject(root) ? (isObject(root.error) ? root.error : root) : {};
  const details = Array.isArray(error.details) ? error.details.filter(isObject) : [];
  const message = describe(root) || response?.statusText || "no explanation was given";
  const labels = [error.type, error.code, error.status, ...details.map(({ reason }) => reason)].join(" ");
  const status =
    response?.status ?? [error.status_code, error.code, error.status].map(Number).find(isErrorStatus);

  const code = isSpentGoogleQuota(details, message) ? "provider_quota" : classify(status, labels, message);
  const transient = ["provider_rate_limit", "provider_unavailable", "provider_bad_response"].includes(code);
  return new Failure(code, message, {
    status: response?.status,
    retryable: transient && response?.headers.get("x-should-retry") !== "false",
    retryAfterMs: waitFromHeaders(response?.headers) ?? waitFromRetryInfo(details),
  });
}

/** Throws if a 200 reply, or one event of it, is an error. */
export function throwIfError(data: Fields): void {
  const { error } = data;
  const hasError = isObject(error) ? Object.values(error).some(Boolean) : Boolean(error);
  if (hasError || data.type === "error" || data.object === "error") throw providerFailure(data);
}

function isErrorStatus(status: number): boolean {
  return status >= 400 && status < 600;
}

function classify(status: number | undefined, labels: string, message: string): ErrorCode {
  const everything = `${labels} ${message}`;
  if (status === 402 || QUOTA.test(everything)) return "provider_quota";
  if (status === 403 && /moderation|flagged/i.test(message)) return "provider_rejected";
  if (status === 401 || status === 403) return "provider_auth";
  if (status === 429) return "provider_rate_limit";
  if (status === 413 || CONTEXT.test(everything)) return "context_length";
  // 498 is Groq's "no capacity".
  if (status && (status >= 500 || [408, 409, 498].includes(status))) return "provider_unavailable";
  if (AUTH.test(everything)) return "provider_auth";
  // The model wrote something that the provider could not parse. The next sample may be fine.
  if (MODEL_SLIP.test(labels)) return "provider_bad_response";
  if (RATE_LIMIT.test(labels)) return "provider_rate_limit";
  return status || REJECTED.test(labels) ? "provider_rejected" : "provider_unavailable";
}

/** Gemini words a per-minute limit as an exceeded quota too. Only a daily one, or one of zero, is final. */
function isSpentGoogleQuota(details: Fields[], message: string): boolean {
  const violations = details.flatMap((detail) => detail.violations ?? []).filter(isObject);
  if (violations.length === 0) return false;
  return /\blimit: 0\b/.test(message) || violations.some(({ quotaId }) => /PerDay/.test(String(quotaId)));
}

/** The human part of an error body, wherever this server keeps it. */
function describe(body: unknown): string {
  if (typeof body === "string") return /^\s*</.test(body) ? describePage(body) : body.trim();
  if (Array.isArray(body)) return body.map(describe).join("; ");
  if (!isObject(body)) return "";
  // FastAPI's validation errors, from Mistral and vLLM.
  if (typeof body.msg === "string" && Array.isArray(body.loc)) return `${body.loc.join(".")}: ${body.msg}`;
  const fields = isObject(body.error)
    ? [body.error]
    : [body.message, body.error, body.detail, body.errors, body.msg];
  const own = fields.map(describe).find(Boolean) ?? JSON.stringify(body);
  // OpenRouter's own message says only that the provider behind it failed.
  const upstream = isObject(body.metadata) ? body.metadata.raw : undefined;
  return typeof upstream === "string" ? `${own}: ${describe(parseJson(upstream) ?? upstream)}` : own;
}

export function describePage(html: string): string {
  const title = /<(?:title|h1)[^<>]*>([^<]*)</i.exec(html)?.[1]?.trim();
  return title ? `an HTML page titled "${title}"` : "an HTML page";
}

function waitFromHeaders(headers: Headers | undefined): number | undefined {
  const milliseconds = Number.parseFloat(headers?.get("retry-after-ms") ?? "");
  if (milliseconds >= 0) return milliseconds;
  const after = headers?.get("retry-after");
  if (!after) return undefined;
  const seconds = Number(after);
  if (!Number.isNaN(seconds)) return seconds >= 0 ? seconds * 1000 : undefined;
  const wait = Date.parse(after) - Date.now();
  return Number.isNaN(wait) ? undefined : Math.max(0, wait);
}

function waitFromRetryInfo(details: Fields[]): number | undefined {
  const seconds = Number.parseFloat(String(details.find((detail) => detail.retryDelay)?.retryDelay));
  return seconds >= 0 ? seconds * 1000 : undefined;
}
