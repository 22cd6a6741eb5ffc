import { type FetchLike, type JSONRPCMessage, SSEClientTransport } from "@modelcontextprotocol/client";
import { waitFor } from "../waiting.js";

/** Keeps the cause of a failed start, and drops a request that is cancelled before it could be sent. */
export class SseTransport extends SSEClientTransport {
  readonly #sending = new Map<unknown, AbortController>();
  readonly #closer = new AbortController();
  #fetchError: unknown;

  constructor(url: URL, options: { requestInit: RequestInit; fetch: FetchLike }) {
    super(url, { ...options, fetch: (target, init) => this.#fetch(options.fetch, target, init) });
  }

  override async start(): Promise<void> {
    // The official start never ends if the transport is closed before the server has named its endpoint.
    await waitFor(super.start(), this.#closer.signal).catch((error) => {
      // EventSource turns an error into text.
      throw this.#fetchError ?? error;
    });
  }

  override async close(): Promise<void> {
    this.#closer.abort(new Error("The client was closed."));
    await super.close();
  }

  override async send(message: JSONRPCMessage): Promise<void> {
    if (!("method" in message)) return super.send(message);
    if (message.method === "notifications/cancelled") this.#sending.get(message.params?.requestId)?.abort();
    if (!("id" in message)) return super.send(message);
    this.#sending.set(message.id, new AbortController());
    await super.send(message).finally(() => this.#sending.delete(message.id));
  }

  async #fetch(send: FetchLike, url: string | URL, init: RequestInit = {}): Promise<Response> {
    // The transport takes no signal for one request, so the request is known by its body.
    const { id, method }: { id?: unknown; method?: string } =
      typeof init.body === "string" ? JSON.parse(init.body) : {};
    const signals = [init.signal, method ? this.#sending.get(id)?.signal : undefined].flatMap(
      (signal) => signal ?? [],
    );
    return send(url, { ...init, signal: AbortSignal.any(signals) }).catch((error) => {
      this.#fetchError = error;
      throw error;
    });
  }
}
