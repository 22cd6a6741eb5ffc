import {
  type JSONRPCMessage,
  type RequestId,
  StreamableHTTPClientTransport,
} from "@modelcontextprotocol/client";

/** The code of the error that stands in for a reply whose stream ended without it. */
export const REPLY_LOST = -31_999;

/** Fails a request as soon as its reply cannot come, and frees the socket of a cancelled one. */
export class StreamableTransport extends StreamableHTTPClientTransport {
  readonly #open = new Map<RequestId, AbortController>();

  // The client calls the handler that it finds here before its own.
  override onmessage = (message: JSONRPCMessage): void => {
    if (!("method" in message) && message.id !== undefined) this.#open.delete(message.id);
  };

  override async send(
    ...[message, options]: Parameters<StreamableHTTPClientTransport["send"]>
  ): Promise<void> {
    if (Array.isArray(message) || !("method" in message)) return super.send(message, options);
    if (!("id" in message)) {
      if (message.method === "notifications/cancelled")
        this.#forget(message.params?.requestId as RequestId)?.abort();
      return super.send(message, options);
    }
    if (options?.onRequestStreamEnd) return super.send(message, options);

    const { id } = message;
    const controller = new AbortController();
    this.#open.set(id, controller);
    options?.requestSignal?.addEventListener("abort", () => this.#forget(id)?.abort(), { once: true });
    const onRequestStreamEnd = (): void => {
      const error = { code: REPLY_LOST, message: "The connection broke before the reply." };
      if (this.#forget(id)) this.onmessage({ jsonrpc: "2.0", id, error });
    };
    await super
      .send(message, { ...options, requestSignal: controller.signal, onRequestStreamEnd })
      .catch((error) => {
        this.#forget(id);
        throw error;
      });
  }

  #forget(id: RequestId): AbortController | undefined {
    const controller = this.#open.get(id);
    this.#open.delete(id);
    return controller;
  }
}
