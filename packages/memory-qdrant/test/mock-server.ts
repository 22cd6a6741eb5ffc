import { once } from "node:events";
import { createServer } from "node:http";
import { buffer } from "node:stream/consumers";
import { newCollection, operations, Refusal, Unmodelled } from "./mock-collections.js";
import { replyProblems, requestProblems } from "./openapi.js";

/**
 * The part of Qdrant's REST API that the store uses. `problems` lists what it does not model and what the
 * OpenAPI file does not allow, and must stay empty. `intercept` may delay a request, or answer it.
 */
export async function startMockQdrant({ apiKey, prefix = "", maxRequestBytes = 32 * 1024 * 1024 } = {}) {
  const mock = { collections: new Map(), requests: [], problems: [], intercept: undefined, stop, restart };

  function perform({ operation, name, body, query }) {
    const collection = mock.collections.get(name);
    if (operation === "put ") {
      if (collection) throw new Refusal(409, `Wrong input: Collection \`${name}\` already exists!`);
      mock.collections.set(name, newCollection(body));
      return true;
    }
    if (!collection) throw new Refusal(404, `Not found: Collection \`${name}\` doesn't exist!`);
    return operations[operation](collection, body, query);
  }

  const server = createServer(async (incoming, response) => {
    const bytes = await buffer(incoming);
    const { pathname, searchParams } = new URL(incoming.url, mock.url);
    const [, name, rest] = new RegExp(`^${prefix}/collections/([^/]+)(.*)$`).exec(pathname) ?? [];
    if (!name) return response.writeHead(404).end();
    if (apiKey && incoming.headers["api-key"] !== apiKey)
      return response.writeHead(401).end("Invalid API key");
    const method = incoming.method.toLowerCase();
    const path = `/collections/{collection_name}${rest}`;
    const request = {
      operation: `${method} ${rest}`,
      name: decodeURIComponent(name),
      query: Object.fromEntries(searchParams),
      body: bytes.length > 0 ? JSON.parse(bytes) : undefined,
    };
    mock.requests.push(request);
    let status = 200;
    let reply = null;
    try {
      mock.problems.push(...requestProblems(method, path, request.query, request.body));
      if (bytes.length > maxRequestBytes)
        throw new Refusal(400, "Payload error: JSON payload is larger than allowed");
      const result = (await mock.intercept?.(request, incoming)) ?? perform(request);
      reply = { result, status: "ok", time: 0 };
    } catch (error) {
      if (error instanceof Unmodelled || !(error instanceof Refusal)) mock.problems.push(error.message);
      status = error.status ?? 500;
      reply = { status: { error: error.message }, time: 0 };
    }
    mock.problems.push(...replyProblems(method, path, status, reply));
    return response.writeHead(status, { "content-type": "application/json" }).end(JSON.stringify(reply));
  });

  async function stop() {
    const closed = new Promise((resolve) => server.close(resolve));
    server.closeAllConnections();
    await closed;
  }

  async function restart() {
    await once(server.listen(mock.port ?? 0, "127.0.0.1"), "listening");
  }

  await restart();
  mock.port = server.address().port;
  mock.url = `http://127.0.0.1:${mock.port}${prefix}`;
  return mock;
}
