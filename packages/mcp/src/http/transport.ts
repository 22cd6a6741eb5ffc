import {
  type FetchLike,
  type JSONRPCMessage,
  type RequestId,
  SSEClientTransport,
  StreamableHTTPClientTransport,
  type Transport,
} from "@modelcontextprotocol/client";
import type { McpRemoteServer } from "../config.js";
import { NotDelivered } from "../failures.js";
import type { ServerContext } from "../server-context.js";
import { Authorizer } from "./authorizer.js";

/** The code of the error that stands in for a reply whose stream ended without it. */
export const REPLY_LOST = -31_999;

const NEVER_CONNECTED = new Set(["ECONNREFUSED", "ENOTFOUND", "EAI_AGAIN", "UND_ERR_CONNECT_TIMEOUT"]);

const authorizers = new WeakMap<ServerContext, Authorizer>();

export function createHttpTransport(server: ServerContext, config: McpRemoteServer, sse: boolean): Transport {
  const authorizer = authorizers.get(server) ?? new Authorizer(server, config);
  authorizers.set(server, authorizer);
  const url = new URL(config.url);
  const options = {
    requestInit: { headers: config.headers },
    fetch: markingUndelivered(authorizer.fetch, sse),
  };
  return sse ? new SSEClientTransport(url, options) : new WatchedTransport(url, options);
}

/** Tells the failures that prove that a message did not run from all the others. */
function markingUndelivered(send: FetchLike, sse: boolean): FetchLike {
  return async (url, init) => {
    const response = await send(url, init).catch((error) => {
      const cause = error instanceof Error ? (error.cause as NodeJS.ErrnoException | undefined) : undefined;
      throw NEVER_CONNECTED.has(cause?.code ?? "")
        ? new NotDelivered("It cannot be reached", { cause })
        : error;
    });
    if (init?.method !== "POST" || !(sse || new Headers(init.headers).has("mcp-session-id"))) return response;
    // The specification asks for 404, and many servers answer 400.
    const { status } = response;
    if (status !== 404 && !(status === 400 && /session|not initiali/i.test(await response.clone().text()))) {
      return response;
    }
    await response.body?.cancel();
    throw new NotDelivered("It no longer knows the session.");
  };
}

/** Fails a request as soon as its reply cannot come, and frees the socket of a cancelled one. */
class WatchedTransport extends StreamableHTTPClientTransport {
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
