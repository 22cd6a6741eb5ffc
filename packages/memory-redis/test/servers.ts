import { randomUUID } from "node:crypto";
import { canRun, runScript, startProxy, startRedis } from "@keelson/test-servers";
import { Redis } from "ioredis";
import { afterAll, test as anyTest, beforeAll, onTestFinished } from "vitest";
import { RedisStorage } from "../src/index.js";

export const ALL = { limit: Infinity };
export const hasRedis = canRun("redis");
export const test = anyTest.skipIf(!hasRedis);

/** A server for the whole file, and an `admin` client of it. */
export function useRedis(settings) {
  const server = {};
  beforeAll(async () => {
    if (!hasRedis) return;
    Object.assign(server, await startRedis({ settings }));
    server.admin = new Redis(server.url, { retryStrategy: () => 20, maxRetriesPerRequest: null }).on(
      "error",
      () => {},
    );
  });
  afterAll(() => {
    server.admin?.disconnect();
    return server.stop?.();
  });
  return server;
}

export const newPrefix = () => `${randomUUID()}:`;

export function openStorage(options) {
  const storage = new RedisStorage({ keyPrefix: newPrefix(), ...options });
  onTestFinished(() => storage.close());
  return storage;
}

export function openClient(url, options, Client = Redis) {
  const client = new Client(url, options);
  onTestFinished(() => client.disconnect());
  return client;
}

export async function openProxy(server) {
  const proxy = await startProxy(server);
  onTestFinished(() => proxy.stop());
  return proxy;
}

export function startProcess(url, source) {
  const index = JSON.stringify(new URL("../dist/index.js", import.meta.url));
  return runScript(
    `import { RedisMemory, RedisStorage } from ${index}; const url = ${JSON.stringify(url)}; ${source}`,
  );
}
