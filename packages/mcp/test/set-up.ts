import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { existsSync, mkdtempSync, readFileSync, realpathSync, rmSync } from "node:fs";
import { createServer as createHttpServer } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { SSEServerTransport } from "@modelcontextprotocol/sdk/server/sse.js";
import { StreamableHTTPServerTransport } from "@modelcontextprotocol/sdk/server/streamableHttp.js";
import { onTestFinished, vi } from "vitest";
import { McpClients } from "../src/index.js";
import { createServer } from "./fixtures/server.js";

export const fixture = (name) => join(import.meta.dirname, "fixtures", name);
export const until = (check) => vi.waitFor(check, { timeout: 20_000, interval: 20 });
export const namesOf = async (source) => (await source.listTools()).map(({ name }) => name);

export function scratch() {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "keelson-mcp-")));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return folder;
}

export function start(config, options = {}) {
  const errors = [];
  const mcp = new McpClients(config, {
    onError: ({ code, message }, { server }) => errors.push({ server, code, message }),
    maxWaitMs: 30_000,
    ...options,
  });
  onTestFinished(() => mcp.close());
  const call = async (name, args = {}, signal = new AbortController().signal) =>
    (await mcp.listTools()).find((tool) => tool.name === name).execute(args, { signal });
  return { mcp, errors, call };
}

export function child(options = {}) {
  const log = join(scratch(), "log");
  const seen = () => (existsSync(log) ? readFileSync(log, "utf8").trim().split("\n") : []);
  const pids = () => seen().flatMap((line) => (line.startsWith("pid ") ? [Number(line.slice(4))] : []));
  const args = [fixture("stdio.js"), JSON.stringify({ ...options, log })];
  return { config: { command: process.execPath, args }, seen, pids };
}

export async function listen(handle) {
  const server = createHttpServer(handle).listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  const stop = () => new Promise((resolve) => server.close(resolve).closeAllConnections());
  onTestFinished(stop);
  const resume = () => once(server.listen(port, "127.0.0.1"), "listening");
  return { origin: `http://127.0.0.1:${port}`, stop, resume };
}

/** Streamable HTTP at /mcp and SSE at /sse. `guard` answers a request itself by returning true. */
export async function host(options = {}) {
  const { guard, lostStatus = 404 } = options;
  const seen = [];
  const sessions = new Map();
  const create = options.create ?? (() => createServer(options, (line) => seen.push(line)));
  const listener = await listen(async (request, response) => {
    if (await guard?.(request, response)) return;
    const { pathname, searchParams } = new URL(request.url, listener.origin);
    const id = request.headers["mcp-session-id"] ?? searchParams.get("sessionId");
    if (request.method === "DELETE") seen.push("goodbye");
    if (id) {
      const session = sessions.get(id);
      if (!session) response.writeHead(lostStatus).end("No such session");
      else if (pathname === "/mcp") await session.handleRequest(request, response);
      else await session.handlePostMessage(request, response);
    } else if (pathname === "/sse" && request.method === "GET") {
      const transport = new SSEServerTransport("/messages", response);
      sessions.set(transport.sessionId, transport);
      await create().connect(transport);
    } else if (pathname === "/mcp") {
      const transport = new StreamableHTTPServerTransport({
        sessionIdGenerator: randomUUID,
        onsessioninitialized: (given) => sessions.set(given, transport),
      });
      await create().connect(transport);
      await transport.handleRequest(request, response);
    } else response.writeHead(404).end("Not found");
  });
  return { ...listener, url: `${listener.origin}/mcp`, sse: `${listener.origin}/sse`, seen, sessions };
}

export async function serverOver(transport, options = {}) {
  if (transport === "stdio") return child(options);
  const { url, sse, seen, ...rest } = await host(options);
  return { ...rest, config: { type: transport, url: transport === "sse" ? sse : url }, seen: () => seen };
}
