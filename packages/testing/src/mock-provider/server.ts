import { EventEmitter, once } from "node:events";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { text as readText } from "node:stream/consumers";
import { errorMessage } from "@keelson/contracts";
import { parseObject } from "./conversation.js";
import { toWireError } from "./errors.js";
import { Refusal, refuseIf } from "./refusal.js";
import { baseUrls, findRoute, type Route } from "./routes.js";
import { sendError, sendReply } from "./send-reply.js";
import type { MockProvider, MockProviderOptions, MockReply, MockRequest } from "./types.js";

/**
 * Starts a server on a free loopback port that speaks the providers' APIs, and refuses what they refuse.
 *
 * @example
 * const mock = await startMockProvider();
 * mock.enqueue({ error: "rate-limit" }, "Hello!");
 * const model = openai("gpt-4o", { apiKey: "test", baseURL: mock.baseURL.openai });
 */
export async function startMockProvider(options: MockProviderOptions = {}): Promise<MockProvider> {
  const requests: MockRequest[] = [];
  const queue: MockReply[] = [];
  const arrivals = new EventEmitter().setMaxListeners(0);
  const releases = new Set<() => void>();

  async function nextReply(request: MockRequest): Promise<MockReply> {
    if (request.api === "embeddings") return (queue[0] && !hasContent(queue[0]) && queue.shift()) || {};
    const reply = queue.shift() ?? (await options.reply?.(request));
    if (reply === undefined)
      throw new Error("it has no reply left. Call enqueue(), or give a `reply` option.");
    return toReply(reply);
  }

  async function serve(incoming: IncomingMessage, response: ServerResponse, route: Route): Promise<void> {
    const request = await receive(incoming, response, route);
    const released = new Promise<void>((resolve) => {
      releases.add(resolve);
      void request.ended.finally(resolve).then(() => releases.delete(resolve));
    });
    const refusal = findRefusal(request, route, options);
    if (refusal) request.refused = refusal.message;
    requests.push(request);
    arrivals.emit("request");
    const reply = refusal ? { error: refusal.error } : await nextReply(request);
    await sendReply({ request, response, dialect: route.dialect, released }, reply);
  }

  const server = createServer((incoming, response) => {
    const route = findRoute(incoming);
    if (!route) {
      const message = `The mock provider has no route for ${incoming.method} ${incoming.url?.split("?")[0]}.`;
      return sendError(response, toWireError("openai", { status: 404, message }));
    }
    serve(incoming, response, route).catch((error: unknown) => {
      // A 400, so that clients report a mistake in the test at once and don't retry it.
      const message = `The mock provider failed: ${errorMessage(error)}`;
      if (response.headersSent) response.destroy();
      else sendError(response, toWireError(route.provider, { status: 400, message }));
    });
  });
  // Closing an idle connection races with the client's next request on a loaded machine.
  server.keepAliveTimeout = 0;
  await once(server.listen(0, "127.0.0.1"), "listening");
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;

  return {
    url,
    baseURL: baseUrls(url),
    requests,
    enqueue: (...replies) => void queue.push(...replies.map(toReply)),
    async received(count: number): Promise<MockRequest> {
      for (;;) {
        const request = requests[count - 1];
        if (request) return request;
        await once(arrivals, "request");
      }
    },
    release(): void {
      for (const release of releases) release();
    },
    close: () =>
      new Promise((resolve) => {
        server.close(() => resolve());
        server.closeAllConnections();
      }),
  };
}

function toReply(reply: string | MockReply): MockReply {
  return typeof reply === "string" ? { text: reply } : reply;
}

function hasContent({ text, reasoning, toolCalls, refusal }: MockReply): boolean {
  return (text ?? reasoning ?? toolCalls ?? refusal) !== undefined;
}

async function receive(
  incoming: IncomingMessage,
  response: ServerResponse,
  route: Route,
): Promise<MockRequest> {
  const ended: MockRequest["ended"] = new Promise((resolve) => {
    response.once("close", () => resolve(response.writableEnded ? "completed" : "disconnected"));
  });
  const { provider, api, apiKey, model = "", stream = false } = route;
  const { url: path = "", headers } = incoming;
  const rawBody = await readText(incoming);
  return {
    provider,
    api,
    path,
    headers,
    apiKey,
    rawBody,
    body: {},
    model,
    stream,
    messages: [],
    tools: [],
    inputs: [],
    ended,
  };
}

function findRefusal(
  request: MockRequest,
  { dialect }: Route,
  options: MockProviderOptions,
): Refusal | undefined {
  let refusal: Refusal | undefined;
  try {
    const body = parseObject(request.rawBody);
    refuseIf(!body, "The request body is not a JSON object.");
    request.body = body ?? {};
    dialect.read(request);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    refusal = error;
  }
  // The body is read first so that the neutral view is there either way, but a bad key is the error to report.
  return findKeyRefusal(request, options) ?? refusal;
}

function findKeyRefusal(
  { provider, apiKey }: MockRequest,
  options: MockProviderOptions,
): Refusal | undefined {
  const { requireKey = provider !== "compatible", apiKeys } = options;
  if (apiKey)
    return apiKeys?.includes(apiKey) === false
      ? new Refusal("API key not valid.", { kind: "auth" })
      : undefined;
  if (!requireKey) return undefined;
  return new Refusal("No API key was provided.", { kind: "auth", status: provider === "google" ? 403 : 401 });
}
