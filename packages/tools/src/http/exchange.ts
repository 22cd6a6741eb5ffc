import { createRedactor, errorMessage, KeelsonError, withTimeout } from "@keelson/contracts";
import { clip, EXCERPT_LENGTH, excerpt } from "../excerpts.js";
import { retryAdvice } from "../services/retry-advice.js";
import { modelHeaders, secretsOf } from "./headers.js";
import type { HttpSettings } from "./options.js";
import { pageText } from "./page-text.js";
import { readBody } from "./read-body.js";
import { send } from "./send.js";

const SHOWN_HEADERS = ["content-type", "location", "link", "retry-after"];

export interface Exchange {
  method: string;
  url: string;
  headers?: { name: string; value: string }[];
  body?: string;
  raw?: boolean;
  offset?: number;
}

/** Makes the request that a model asked for, and words the outcome for it. Any status is a result. */
export async function exchange(
  asked: Exchange,
  settings: HttpSettings,
  caller: AbortSignal,
): Promise<object> {
  const { baseURL, timeoutMs, maxResponseBytes } = settings;
  const { method, body } = asked;
  const url = URL.parse(asked.url, baseURL?.replace(/\/?$/, "/"));
  if (!url)
    throw new KeelsonError("invalid_input", "That is not a URL. Give a whole one, starting with https://.");
  const headers = modelHeaders(asked.headers);
  if (body)
    headers["content-type"] ??= /^\s*[[{]/.test(body) ? "application/json" : "text/plain; charset=utf-8";

  const redact = createRedactor(secretsOf(settings.headers));
  const safe = (text: string): string => clip(redact(text), 2000);
  const advice = retryAdvice(method !== "GET");
  const lateMessage = `${url.host} did not finish answering within ${timeoutMs} ms. ${advice}`;

  return withTimeout(lateMessage, timeoutMs, caller, async (signal) => {
    try {
      const { url: reached, response } = await send({ method, url, headers, body }, settings, signal);
      const { text, truncated } = await readBody(response, maxResponseBytes);
      const shown = SHOWN_HEADERS.filter((name) => name in response.headers);
      const head = {
        status: response.statusCode,
        url: safe(reached.href),
        headers: Object.fromEntries(shown.map((name) => [name, safe(String(response.headers[name]))])),
      };
      if (text === undefined) return { ...head, note: "The body is not text, so it is not shown." };
      const isPage = !asked.raw && /html/i.test(response.headers["content-type"] ?? "");
      const words = redact(isPage ? await pageText(text, reached) : text);
      return {
        ...head,
        ...(truncated && { note: `Only the first ${maxResponseBytes} bytes were read.` }),
        // Reading on means asking again, which must never repeat a change.
        ...(method === "GET" ? excerpt(words, asked.offset) : { text: clip(words, EXCERPT_LENGTH) }),
      };
    } catch (error) {
      if (error instanceof KeelsonError) throw new KeelsonError(error.code, safe(error.message));
      const next = (error as NodeJS.ErrnoException).code === "ENOTFOUND" ? "Check the URL." : advice;
      throw new KeelsonError(
        "provider_unavailable",
        safe(`The request to ${url.host} failed (${errorMessage(error)}). ${next}`),
      );
    }
  });
}
