import { once } from "node:events";
import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Registry } from "@keelson/core";
import { InMemoryStorage } from "@keelson/memory";
import { SqliteStorage } from "@keelson/memory-sqlite";
import { startMockProvider } from "@keelson/testing";
import { CalculatorToolkit } from "@keelson/tools";
import { createAgentRouter } from "@keelson/transport";
import express from "express";
import { Server } from "socket.io";
import { io as connectTo } from "socket.io-client";
import { onTestFinished } from "vitest";
import { createAdminGateway, createAdminRouter } from "../src/index.js";

export const MASK = "**************";

export const agent = (name, more = {}) => ({ name, provider: "openai", model: "gpt-4o", ...more });
export const team = (name, members) => ({ name, mode: "handoff", members });

export function newFolder() {
  const folder = mkdtempSync(join(tmpdir(), "keelson-admin-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Each call of `open` is another process's view of one database. */
export function newDatabase() {
  const folder = newFolder();
  const open = () => {
    const storage = new SqliteStorage(join(folder, "admin.db"));
    onTestFinished(() => storage.close());
    return { storage };
  };
  const bytes = () =>
    readdirSync(folder)
      .map((file) => readFileSync(join(folder, file), "latin1"))
      .join();
  return { folder, open, bytes };
}

export async function newProvider(options = {}) {
  const mock = await startMockProvider({ reply: () => "Done.", ...options });
  onTestFinished(() => mock.close());
  return Object.assign(mock, { config: (apiKey = "own-key") => ({ baseURL: mock.baseURL.openai, apiKey }) });
}

/** Serves `app`, and keeps all that its clients are sent in `heard`. */
export async function serve(app, namespace = "/keelson-admin") {
  const server = createServer(app);
  const io = new Server(server);
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => {
    server.closeAllConnections();
    return io.close();
  });
  const url = `http://127.0.0.1:${server.address().port}`;
  const heard = [];

  async function call(method, path, body, headers = {}) {
    const response = await fetch(url + (path.startsWith("/api") ? path : `/admin${path}`), {
      method,
      headers: { "content-type": "application/json", ...headers },
      body: Buffer.isBuffer(body) || typeof body === "string" ? body : JSON.stringify(body),
    });
    const reply = { status: response.status, body: await response.json() };
    heard.push(reply.body);
    return reply;
  }

  async function connect(options = {}) {
    const socket = connectTo(url + namespace, { forceNew: true, reconnection: false, ...options });
    onTestFinished(() => void socket.close());
    const events = [];
    socket.onAny((...event) => {
      events.push(event);
      heard.push(event);
    });
    await new Promise((resolve, reject) => socket.on("connect", resolve).on("connect_error", reject));
    return Object.assign(socket, { events });
  }

  async function create(things, body) {
    const reply = await call("POST", `/${things}`, body);
    if (reply.status !== 201) throw new Error(JSON.stringify(reply));
    return reply.body;
  }
  const run = async (path, input = "Hi") => (await call("POST", `/api/${path}/run`, { input })).body;
  const get = async (path) => (await call("GET", path)).body;
  return { url, io, heard, call, connect, create, run, get };
}

export async function startAdmin(given = {}) {
  const problems = [];
  const options = {
    storage: new InMemoryStorage(),
    registry: new Registry(),
    toolkits: [new CalculatorToolkit()],
    onProblem: (problem) => problems.push(problem),
    ...given,
  };
  const admin = createAdminRouter(options);
  const { registry, storage, authenticate } = options;
  const served = await serve(
    express().use("/admin", admin.router).use("/api", createAgentRouter({ registry })),
  );
  createAdminGateway({ io: served.io, service: admin.service, authenticate });
  onTestFinished(admin.close);
  return { ...served, ...admin, registry, storage, problems, counts: await admin.hydrate() };
}

export const pathsOf = ({ body }) => (body.error ?? body).issues.map(({ path }) => path.join("."));
