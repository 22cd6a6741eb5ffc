import { KeelsonError } from "@keelson/contracts";

/** The address itself is never quoted, as its path or query may be a secret. */
export function checkHttpUrl(given: string, subject: string, code: "invalid_input" | "invalid_config"): URL {
  const url = URL.parse(given);
  if (!url || !/^https?:$/.test(url.protocol))
    throw new KeelsonError(code, `${subject} must be an http:// or https:// address.`);
  if (url.username || url.password)
    throw new KeelsonError(code, `${subject} cannot hold a user name or password.`);
  return url;
}

/** Checked here, because `fetch` refuses a value with an error that quotes it. */
export function checkHeaders(given: Readonly<Record<string, string>>, owner: string): Headers {
  const headers = new Headers();
  for (const [name, value] of Object.entries(given)) {
    try {
      headers.set(name, value);
    } catch {
      throw new KeelsonError(
        "invalid_config",
        `${owner}: the header ${JSON.stringify(name)} cannot be sent as it is.`,
      );
    }
  }
  return headers;
}

/** Whether the same request may get another answer later. */
export function isPassingStatus(status: number): boolean {
  return status >= 500 || status === 408 || status === 429;
}

/** Why a request got no answer, in words that hold nothing of the request. */
export function describeNetworkError(error: unknown): string {
  const { name, code, cause } = (error ?? {}) as { name?: string; code?: unknown; cause?: unknown };
  if (cause) return describeNetworkError(cause);
  if (code === "timeout" || name === "TimeoutError" || name === "AbortError")
    return "it did not answer in time";
  return typeof code === "string" ? `the connection failed with ${code}` : "the connection failed";
}
