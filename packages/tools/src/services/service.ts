import { setTimeout as sleep } from "node:timers/promises";
import {
  createRedactor,
  describeIssues,
  type ErrorCode,
  errorMessage,
  KeelsonError,
  withTimeout,
} from "@keelson/contracts";
import type * as z from "zod";
import { clip } from "../excerpts.js";
import { readBounded } from "./read-bounded.js";
import { retryAdvice } from "./retry-advice.js";

const MAX_REPLY_BYTES = 10 * 1024 * 1024;
const MAX_WAIT_MS = 3000;

export interface Reply {
  status: number;
  headers: Headers;
  text: string;
}

export type Refusal = { waitMs: number } | { code: ErrorCode; message: string };
export type Fetch = (url: string | URL, init?: RequestInit) => Promise<Response>;

interface ServiceOptions {
  name: string;
  token?: string;
  timeoutMs: number;
  /** What is wrong with a reply below status 500, if anything. */
  refusal(reply: Reply): Refusal | undefined;
}

interface Call {
  signal: AbortSignal;
  /** Calls with the same bucket share a rate limit. */
  bucket: string;
  changes: boolean;
}

/** What calls to any outside API share: a deadline, a bounded reply, rate limits, and errors with no token in them. */
export class Service {
  readonly #options: ServiceOptions;
  readonly #limitedUntil = new Map<string, number>();

  constructor(options: ServiceOptions) {
    this.#options = options;
  }

  /** `send` must make its request through the `fetch` that it is given. */
  call<Result>(call: Call, send: (fetch: Fetch) => Promise<Result>): Promise<Result> {
    const { name, timeoutMs } = this.#options;
    const lateMessage = `${name} did not answer within ${timeoutMs} ms. ${retryAdvice(call.changes)}`;
    return withTimeout(lateMessage, timeoutMs, call.signal, async (signal) => {
      // Clients wrap what `fetch` throws in errors of their own, which also hold the request.
      let failure: KeelsonError | undefined;
      try {
        return await send((url, init) =>
          this.#fetch(url, init, { ...call, signal }).catch((error: unknown) => {
            failure = this.#explain(error, call);
            throw failure;
          }),
        );
      } catch (error) {
        throw failure ?? this.#explain(error, call);
      }
    });
  }

  /** Checks a reply's shape, and keeps only the fields that `schema` names. */
  parse<Result>(schema: z.ZodType<Result>, data: unknown): Result {
    const result = schema.safeParse(data);
    if (result.success) return result.data;
    const problem = describeIssues(result.error.issues.slice(0, 2));
    throw this.#error(
      "provider_bad_response",
      `${this.#options.name} sent an unexpected reply (${problem}). The toolkit's baseURL may be wrong.`,
    );
  }

  async #fetch(url: string | URL, init: RequestInit | undefined, call: Call): Promise<Response> {
    const { name, refusal } = this.#options;
    // A rate-limited request was not carried out, so even one that changes something may be sent again.
    for (let attempt = 0; ; attempt++) {
      const waitMs = (this.#limitedUntil.get(call.bucket) ?? 0) - Date.now();
      if (waitMs > MAX_WAIT_MS || attempt > 1) {
        const seconds = Math.max(1, Math.ceil(waitMs / 1000));
        throw this.#error(
          "provider_rate_limit",
          `${name}'s rate limit was reached. Do not try again for ${seconds} s.`,
        );
      }
      if (waitMs > 0) await sleep(waitMs, undefined, { signal: call.signal });

      const response = await fetch(url, { ...init, signal: call.signal });
      const { status, headers } = response;
      const { bytes, truncated } = await readBounded(response.body, MAX_REPLY_BYTES);
      if (truncated)
        throw this.#error("limit_exceeded", `${name}'s reply is past the limit of 10 MB. Ask for less.`);
      if (status >= 500) {
        throw this.#error(
          "provider_unavailable",
          `${name} failed with status ${status}. ${retryAdvice(call.changes)}`,
        );
      }
      const refused = refusal({ status, headers, text: bytes.toString() });
      if (!refused) return new Response(bytes.length ? bytes : null, { status, headers });
      if ("code" in refused) throw this.#error(refused.code, refused.message);
      this.#limitedUntil.set(call.bucket, Date.now() + refused.waitMs);
    }
  }

  #explain(error: unknown, { changes }: Call): KeelsonError {
    if (error instanceof KeelsonError) return error;
    const reason = errorMessage((error as Error).cause ?? error);
    return this.#error(
      "provider_unavailable",
      `The call to ${this.#options.name} failed (${reason}). ${retryAdvice(changes)}`,
    );
  }

  #error(code: ErrorCode, message: string): KeelsonError {
    const { token } = this.#options;
    return new KeelsonError(code, clip(createRedactor([token], { insideWords: true })(message), 1500));
  }
}

/** The wait that a reply's Retry-After header asks for. */
export function retryAfterMs(headers: Headers): number | undefined {
  const seconds = headers.get("retry-after") ?? "";
  return /^\d+$/.test(seconds) ? Number(seconds) * 1000 : undefined;
}

/** An error's body, or nothing if it has another shape, as a proxy's page does. */
export function parseBody<Body>(schema: z.ZodType<Body>, text: string): Body | undefined {
  try {
    return schema.parse(JSON.parse(text));
  } catch {
    return undefined;
  }
}
