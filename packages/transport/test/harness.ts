import { once } from "node:events";
import { createServer, request as httpRequest } from "node:http";
import { Agent, Registry, Runs } from "@keelson/core";
import { InMemoryStorage } from "@keelson/memory";
import { scriptedModel } from "@keelson/testing";
import { createParser } from "eventsource-parser";
import express from "express";
import { onTestFinished, vi } from "vitest";
import {
  bearerAuth,
  createA2AServer,
  createAgentRouter,
  createOpenAIRouter,
  errorHandler,
  notFoundHandler,
} from "../src/index.js";

export const ALICE = { authorization: "Bearer alice-token" };
export const BOB = { authorization: "Bearer bob-token" };
export const twoUsers = bearerAuth({
  tokens: [
    { token: "alice-token", userId: "alice" },
    { token: "bob-token", userId: "bob" },
  ],
});
export const NO_USAGE = { inputTokens: 0, outputTokens: 0, totalTokens: 0 };

/** Serves `app` on a free loopback port until the test ends. */
export async function listen(app) {
  const server = createServer(app).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => {
    server.closeAllConnections();
    server.close();
  });
  const url = `http://127.0.0.1:${server.address().port}`;

  /** A string or bytes are sent as they are. */
  const open = (method, path, body, headers = {}, signal = undefined) =>
    fetch(url + path, {
      method,
      signal,
      headers: { ...(body !== undefined && { "content-type": "application/json" }), ...headers },
      body: typeof body === "string" || body instanceof Uint8Array ? body : JSON.stringify(body),
    });
  const send = async (method, path, body, headers) => {
    const response = await open(method, path, body, headers);
    const text = await response.text();
    const json = response.headers.get("content-type")?.includes("json") ? JSON.parse(text) : undefined;
    return { status: response.status, headers: response.headers, text, body: json };
  };
  return {
    url,
    server,
    open,
    send,
    get: (path, headers = {}) => send("GET", path, undefined, headers),
    post: (path, body = undefined, headers = {}) => send("POST", path, body, headers),
    rpc: (method, params, headers = {}) =>
      send("POST", "/", { jsonrpc: "2.0", id: 1, method, params }, headers),
  };
}

/** The whole stack, composed as a server would, around one agent named "assistant". */
export async function serve({ model = echoModel(), agent = {}, runsOptions = {}, before, ...options } = {}) {
  const { storage = new InMemoryStorage() } = runsOptions;
  const registry = new Registry();
  const runs = new Runs({ onError() {}, registry, ...runsOptions, storage });
  new Agent({ name: "assistant", model, memory: { storage }, registry, ...agent });
  const app = express();
  if (before) app.use(before);
  app.use("/api", createAgentRouter({ registry, runs, ...options }));
  app.use("/v1", createOpenAIRouter({ registry, runs, ...options }));
  createA2AServer(app, { registry, runs, ...options });
  app.use(notFoundHandler(), errorHandler(options));
  onTestFinished(() => runs.close({ graceMs: 0 }));
  return { ...(await listen(app)), registry, runs, storage, model };
}

export function echoModel(options = {}) {
  return scriptedModel(({ messages }) => `You said: ${JSON.stringify(messages.at(-1).content)}`, options);
}

/** A model that answers when the test lets it. */
export function heldModel(answer = "At last.") {
  let release = () => {};
  const released = new Promise((resolve) => (release = () => resolve(answer)));
  const model = scriptedModel(() => released);
  return { model, release, called: () => vi.waitUntil(() => model.requests.length > 0, { timeout: 10_000 }) };
}

/** A Runnable that yields the events of `steps`, whose return value is its answer. */
export function runnable(name, steps, kind = "agent") {
  return {
    kind,
    name,
    async *stream(_input, { runId, sessionId }) {
      yield { type: "run.started", runId, sessionId };
      const text = yield* steps();
      yield { type: "run.completed", runId, sessionId, text, usage: NO_USAGE, finishReason: "stop" };
    },
  };
}

/** An agent that writes `chunk` in each of `count` steps, and then answers "The end". */
export function longWinded(chunk, count) {
  return runnable("assistant", async function* () {
    for (let step = 1; step <= count; step++) {
      yield { type: "step.started", step };
      yield { type: "text.delta", text: chunk };
    }
    yield { type: "step.started", step: count + 1 };
    return "The end";
  });
}

export async function* eventsOf(response, onComment = undefined) {
  const ready = [];
  const parser = createParser({
    onEvent: ({ id, event, data }) => ready.push({ id, event, data: JSON.parse(data) }),
    onComment,
  });
  for await (const text of response.body.pipeThrough(new TextDecoderStream())) {
    parser.feed(text);
    yield* ready.splice(0);
  }
}

export async function collect(iterable) {
  const items = [];
  for await (const item of iterable) items.push(item);
  return items;
}

/** For what `fetch` will not do: set `Host`, leave a body unfinished, or stop reading. */
export async function rawRequest(url, options, write = (request) => request.end()) {
  const request = httpRequest(url, options).on("error", () => {});
  onTestFinished(() => void request.destroy());
  write(request);
  const [response] = await once(request, "response");
  const json = async () => JSON.parse(Buffer.concat(await collect(response)).toString());
  return { status: response.statusCode, response, json };
}

/** Everything that is printed from now until the test ends. */
export function watchConsole() {
  const printed = [];
  for (const level of ["log", "info", "warn", "error", "debug"]) {
    const spy = vi.spyOn(console, level).mockImplementation((...args) => printed.push(args));
    onTestFinished(() => spy.mockRestore());
  }
  return printed;
}

export function message(text, fields = {}) {
  return { role: "user", parts: [{ kind: "text", text }], ...fields };
}
