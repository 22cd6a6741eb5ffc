import { withExtras } from "../json.js";
import type { Compose, Connection } from "./endpoint.js";

/** Each client is built with this, and each request brings the real key, so no client holds or caches one. */
export const PLACEHOLDER_KEY = "set-per-request";

interface SdkClient {
  buildRequest(options: {
    method: "post";
    path: string;
    body: unknown;
    /** `null` removes a header. */
    headers: Record<string, string | null>;
  }): Promise<{ url: string; req: { headers: Headers; body?: unknown } }>;
}

/** For the OpenAI, Anthropic and Groq SDKs, which come from one generator. */
export function composeWith(
  client: SdkClient,
  path: string,
  { headers, extraBody }: Connection,
): Compose<object> {
  return async (body, { key }) => {
    const { url, req } = await client.buildRequest({
      method: "post",
      path,
      body: withExtras(body, extraBody),
      headers: { authorization: key ? `Bearer ${key}` : null, ...headers },
    });
    return { url, headers: req.headers, body: String(req.body) };
  };
}

export function clientOptions({ baseURL, timeoutMs }: Connection): { baseURL: string; timeout: number } {
  return { baseURL, timeout: timeoutMs };
}
