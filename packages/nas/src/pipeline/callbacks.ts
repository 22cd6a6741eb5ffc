import { errorMessage, KeelsonError } from "@keelson/contracts";

/** The addresses to which the result of an asynchronous tool may be sent. */
export class Callbacks {
  readonly #allowed: ReadonlySet<string>;
  readonly #timeoutMs: number;

  constructor(allowed: readonly string[], timeoutMs: number) {
    const addresses = Array.isArray(allowed) ? allowed.map(canonical) : [undefined];
    if (addresses.includes(undefined)) {
      const message =
        "allowedCallbacks must be a list of http:// or https:// addresses with no user name or password.";
      throw new KeelsonError("invalid_config", message);
    }
    this.#allowed = new Set(addresses as string[]);
    this.#timeoutMs = timeoutMs;
  }

  /** The listed address that `written` names, if there is one. Its path and query must match too. */
  match(written: string): string | undefined {
    const address = canonical(written);
    return address && this.#allowed.has(address) ? address : undefined;
  }

  async post(address: string, json: string): Promise<void> {
    // The path of a webhook is often its secret, so errors name the origin alone.
    const failure = (problem: string): Error =>
      new Error(`The callback to ${new URL(address).origin} ${problem}.`);
    const response = await fetch(address, {
      method: "POST",
      headers: { "content-type": "application/json" },
      body: json,
      redirect: "manual",
      signal: AbortSignal.timeout(this.#timeoutMs),
    }).catch((error: Error) => {
      const isLate = error.name === "TimeoutError";
      throw failure(
        isLate ? `timed out after ${this.#timeoutMs} ms` : `failed: ${errorMessage(error.cause ?? error)}`,
      );
    });
    await response.body?.cancel().catch(() => {});
    if (!response.ok) throw failure(`answered ${response.status}`);
  }
}

function canonical(address: string): string | undefined {
  const url = URL.canParse(address) ? new URL(address) : undefined;
  if (!url || !/^https?:$/.test(url.protocol) || url.username || url.password) return undefined;
  return url.origin + url.pathname + url.search;
}
