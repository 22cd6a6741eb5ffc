import type { FetchLike, Transport } from "@modelcontextprotocol/client";
import type { McpRemoteServer } from "../config.js";
import { NotDelivered } from "../failures.js";
import type { ServerContext } from "../server-context.js";
import { Authorizer } from "./authorizer.js";
import { boundedFetch } from "./bounded-fetch.js";
import { SseTransport } from "./sse.js";
import { StreamableTransport } from "./streamable.js";

const NEVER_CONNECTED = new Set(["ECONNREFUSED", "ENOTFOUND", "EAI_AGAIN", "UND_ERR_CONNECT_TIMEOUT"]);

const authorizers = new WeakMap<ServerContext, Authorizer>();

export function createHttpTransport(
  server: ServerContext,
  config: McpRemoteServer,
  { sse, onTooLarge }: { sse: boolean; onTooLarge(): void },
): Transport {
  const authorizer = authorizers.get(server) ?? new Authorizer(server, config);
  authorizers.set(server, authorizer);
  const url = new URL(config.url);
  const options = {
    requestInit: { headers: config.headers },
    fetch: markingUndelivered(boundedFetch(authorizer.fetch, onTooLarge), sse),
  };
  return sse ? new SseTransport(url, options) : new StreamableTransport(url, options);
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
