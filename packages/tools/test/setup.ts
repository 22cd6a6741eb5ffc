import { once } from "node:events";
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { text } from "node:stream/consumers";
import { validate } from "@keelson/contracts";
import { onTestFinished } from "vitest";

/** Calls a tool as an agent does: validated arguments in, JSON out. */
export async function call(source, name, args = {}, signal = new AbortController().signal) {
  const tool = source.listTools({}).find((candidate) => candidate.name === name);
  const checked = await validate(tool.parameters, args);
  if (!checked.ok) throw Object.assign(new Error(checked.problem), { code: "invalid_input" });
  const context = { callId: "call", runId: "run", sessionId: "session", userId: undefined, signal };
  return JSON.parse(JSON.stringify(await tool.execute(checked.value, context)));
}

export const failure = (promise) =>
  promise.then(
    (result) => Promise.reject(new Error(`Expected a failure, and got ${JSON.stringify(result)}`)),
    (error) => error,
  );

/** A loopback server. `answer` returns `{ status, headers, json | body }`, or nothing to keep the response. */
export async function serve(answer) {
  const requests = [];
  const server = createServer(async (incoming, response) => {
    const { method, url, headers } = incoming;
    const { pathname, searchParams } = new URL(url, "http://mock.test");
    const body = await text(incoming);
    const closed = once(response, "close");
    const request = {
      method,
      url,
      headers,
      body,
      closed,
      path: pathname,
      query: Object.fromEntries(searchParams),
    };
    requests.push(request);
    const reply = answer(request, response, requests.length);
    if (!reply) return;
    const type = reply.json === undefined ? "text/plain" : "application/json; charset=utf-8";
    response.writeHead(reply.status ?? 200, { "content-type": type, ...reply.headers });
    response.end(reply.json === undefined ? reply.body : JSON.stringify(reply.json));
  });
  const mock = { requests, connections: 0, port: 0, url: "" };
  server.on("connection", () => mock.connections++);
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => {
    server.closeAllConnections();
    server.close();
  });
  mock.port = server.address().port;
  mock.url = `http://127.0.0.1:${mock.port}`;
  return mock;
}

export function folderWith(files = {}) {
  const root = realpathSync(mkdtempSync(join(tmpdir(), "keelson-tools-")));
  onTestFinished(() => rmSync(root, { recursive: true, force: true }));
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), content);
  }
  return root;
}
