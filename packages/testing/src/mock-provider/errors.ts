import type { WireObject } from "./refusal.js";
import type { MockError, MockErrorKind, MockProviderName } from "./types.js";

export interface WireError {
  status: number;
  headers: Record<string, string>;
  body: WireObject;
}

type Catalogue = Record<MockErrorKind, [status: number, type: string, message: string, code?: string]>;

// Clients tell some errors apart by their wording alone, so those keep the provider's key phrase.
const OPENAI: Catalogue = {
  "rate-limit": [429, "requests", "Rate limit reached for requests.", "rate_limit_exceeded"],
  quota: [429, "insufficient_quota", "You exceeded your current quota.", "insufficient_quota"],
  outage: [503, "server_error", "The server is overloaded or not ready yet.", "server_error"],
  auth: [401, "invalid_request_error", "Incorrect API key provided.", "invalid_api_key"],
  "context-length": [
    400,
    "invalid_request_error",
    "The input exceeds this model's maximum context length.",
    "context_length_exceeded",
  ],
  "invalid-request": [400, "invalid_request_error", "The request is not valid."],
};

const GROQ: Catalogue = {
  ...OPENAI,
  quota: [400, "invalid_request_error", "The organization reached its spend limit.", "blocked_api_access"],
};

const PREPAID: Catalogue = { ...OPENAI, quota: [402, "invalid_request_error", "Insufficient balance."] };

const ANTHROPIC: Catalogue = {
  "rate-limit": [429, "rate_limit_error", "This request would exceed your rate limit."],
  quota: [400, "invalid_request_error", "Your credit balance is too low to access the Anthropic API."],
  outage: [529, "overloaded_error", "Overloaded"],
  auth: [401, "authentication_error", "invalid x-api-key"],
  "context-length": [400, "invalid_request_error", "prompt is too long: 250000 tokens > 200000 maximum"],
  "invalid-request": [400, "invalid_request_error", "The request is not valid."],
};

const GOOGLE: Catalogue = {
  // Gemini words both alike. Only the period in the quota's id differs.
  "rate-limit": [429, "RESOURCE_EXHAUSTED", "You exceeded your current quota."],
  quota: [429, "RESOURCE_EXHAUSTED", "You exceeded your current quota."],
  outage: [503, "UNAVAILABLE", "The model is overloaded."],
  auth: [400, "INVALID_ARGUMENT", "API key not valid."],
  "context-length": [
    400,
    "INVALID_ARGUMENT",
    "The input token count exceeds the maximum number of tokens allowed.",
  ],
  "invalid-request": [400, "INVALID_ARGUMENT", "The request is not valid."],
};

const CATALOGUES: Record<MockProviderName, Catalogue> = {
  openai: OPENAI,
  compatible: OPENAI,
  mistral: OPENAI,
  groq: GROQ,
  openrouter: PREPAID,
  deepseek: PREPAID,
  anthropic: ANTHROPIC,
  google: GOOGLE,
  vertex: {
    ...GOOGLE,
    auth: [401, "UNAUTHENTICATED", "The request has no valid authentication credentials."],
  },
};

const ANTHROPIC_TYPES: Record<number, string> = {
  402: "billing_error",
  403: "permission_error",
  404: "not_found_error",
  413: "request_too_large",
  500: "api_error",
};

const GOOGLE_STATUSES: Record<number, string> = {
  401: "UNAUTHENTICATED",
  403: "PERMISSION_DENIED",
  404: "NOT_FOUND",
  500: "INTERNAL",
  504: "DEADLINE_EXCEEDED",
};

export function toWireError(provider: MockProviderName, given: MockErrorKind | MockError): WireError {
  const error = typeof given === "string" ? { kind: given } : given;
  const kind = error.kind ?? kindOf(error.status ?? 500);
  const usual = CATALOGUES[provider][kind];
  if (!usual) throw new Error(`"${kind}" is not one of the error kinds: ${Object.keys(OPENAI).join(", ")}.`);
  const { status = usual[0], message = usual[2], code = usual[3] ?? null, retryAfterMs } = error;
  const type = usual[1];

  if (provider === "google" || provider === "vertex") {
    const details = googleDetails(kind, status, retryAfterMs);
    const body = { error: { code: status, message, status: GOOGLE_STATUSES[status] ?? type, details } };
    return { status, headers: { ...error.headers }, body };
  }
  const headers: Record<string, string> = {};
  if (retryAfterMs !== undefined) {
    headers["retry-after"] = String(Math.ceil(retryAfterMs / 1000));
    if (provider === "openai") headers["retry-after-ms"] = String(retryAfterMs);
  }
  const shapes: Partial<Record<MockProviderName, WireObject>> = {
    anthropic: { type: "error", error: { type: ANTHROPIC_TYPES[status] ?? type, message } },
    mistral: { object: "error", message, type, param: null, code },
    openrouter: { error: { code: status, message } },
  };
  const body = shapes[provider] ?? { error: { message, type, param: null, code } };
  return { status, headers: { ...headers, ...error.headers }, body };
}

function kindOf(status: number): MockErrorKind {
  if (status >= 500) return "outage";
  return ({ 401: "auth", 402: "quota", 429: "rate-limit" } as const)[status] ?? "invalid-request";
}

function googleDetails(kind: MockErrorKind, status: number, retryAfterMs: number | undefined): WireObject[] {
  const details: WireObject[] = [];
  const add = (type: string, fields: WireObject): void => {
    details.push({ "@type": `type.googleapis.com/google.rpc.${type}`, ...fields });
  };
  if (kind === "auth" && status === 400) add("ErrorInfo", { reason: "API_KEY_INVALID" });
  if (kind === "rate-limit" || kind === "quota") {
    const quotaId = `GenerateRequestsPer${kind === "quota" ? "Day" : "Minute"}PerProjectPerModel`;
    add("QuotaFailure", { violations: [{ quotaId }] });
  }
  if (retryAfterMs !== undefined) add("RetryInfo", { retryDelay: `${retryAfterMs / 1000}s` });
  return details;
}
