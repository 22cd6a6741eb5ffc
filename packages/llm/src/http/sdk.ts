import { KeelsonError } from "@keelson/contracts";
import { isObject } from "../json.js";
import type { Connection, Outgoing } from "./endpoint.js";

/** Each client is built with this, and each request brings the real key, so no client holds or caches one. */
export const PLACEHOLDER_KEY = "set-per-request";

export async function loadSdk<Sdk>(name: string, loading: Promise<Sdk>): Promise<Sdk> {
  try {
    return await loading;
  } catch (cause) {
    if (!isObject(cause) || !/MODULE_NOT_FOUND$/.test(String(cause.code))) throw cause;
    const message = `This provider needs the "${name}" package. Install it with: npm install ${name}`;
    throw new KeelsonError("missing_dependency", message, { cause });
  }
}

// The OpenAI, Anthropic and Groq SDKs come from one generator, and the rest of this file suits all three.

// An SDK's error loses some bodies. So the SDK gets a stand-in, whose headers lead back to the real reply.
const refusals = new WeakMap<object, Response>();

interface ClientOptions {
  baseURL: string;
  maxRetries: number;
  timeout: number;
  fetch: typeof fetch;
}

export function clientOptions({ baseURL, timeoutMs, fetch: send }: Connection): ClientOptions {
  return {
    baseURL,
    maxRetries: 0,
    timeout: timeoutMs,
    async fetch(input, init): Promise<Response> {
      const response = await send(input, init);
      if (response.ok) return response;
      const standIn = new Response(null, { status: Math.min(response.status, 599) });
      refusals.set(standIn.headers, response);
      return standIn;
    },
  };
}

interface RequestOptions {
  signal: AbortSignal;
  /** `null` removes a header. */
  headers: Record<string, string | null>;
}

export function requestOptions({ headers }: Connection, { key, signal }: Outgoing): RequestOptions {
  return { signal, headers: { authorization: key ? `Bearer ${key}` : null, ...headers } };
}

export async function rawResponse(call: { asResponse(): Promise<Response> }): Promise<Response> {
  try {
    return await call.asResponse();
  } catch (error) {
    const refusal = isObject(error) && refusals.get(error.headers as object);
    if (refusal) return refusal;
    throw error;
  }
}
