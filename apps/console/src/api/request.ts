import { token } from "./credentials";

export interface Issue {
  path: (string | number)[];
  message: string;
}

interface ErrorBody {
  code: string;
  message: string;
  issues?: Issue[];
  /** In a conflict of edits, the version that is stored. */
  version?: number;
}

export class ApiError extends Error {
  /** 0 if the server was not reached. */
  readonly status: number;
  readonly body: ErrorBody;

  constructor(status: number, body: ErrorBody) {
    super(body.message);
    this.status = status;
    this.body = body;
  }

  get mayPass(): boolean {
    return this.status === 0 || this.status === 429 || this.status >= 500;
  }
}

export interface RequestOptions {
  method?: "POST" | "PUT" | "PATCH" | "DELETE";
  query?: Record<string, string | number | undefined>;
  body?: unknown;
  headers?: Record<string, string>;
  signal?: AbortSignal;
}

/** A template tag that escapes each value as one segment of a path. */
export function path(texts: TemplateStringsArray, ...values: string[]): string {
  return String.raw({ raw: texts }, ...values.map(encodeURIComponent));
}

export async function request<Reply = void>(address: string, options: RequestOptions = {}): Promise<Reply> {
  const response = await open(address, options);
  return response.status === 204 ? (undefined as Reply) : response.json();
}

/** Resolves to a successful response, whose body is unread. */
export async function open(address: string, options: RequestOptions): Promise<Response> {
  const { method, query = {}, body, signal } = options;
  const url = new URL(`.${address}`, location.href);
  for (const [name, value] of Object.entries(query)) if (value) url.searchParams.set(name, String(value));
  const headers = new Headers(options.headers);
  if (token.get() && !headers.has("authorization")) headers.set("authorization", `Bearer ${token.get()}`);
  if (body !== undefined) headers.set("content-type", "application/json");

  const response = await fetch(url, { method, headers, body: JSON.stringify(body), signal }).catch(() => {
    signal?.throwIfAborted();
    throw new ApiError(0, {
      code: "unreachable",
      message: "The server does not answer. Is it still running?",
    });
  });
  if (response.ok) return response;
  const reply: { error?: ErrorBody } | undefined = await response.json().catch(() => undefined);
  const fallback = { code: "unknown", message: `The server answered with status ${response.status}.` };
  throw new ApiError(response.status, reply?.error?.message ? reply.error : fallback);
}

export function hasStatus(error: unknown, status: number): boolean {
  return error instanceof ApiError && error.status === status;
}
