import { execFile } from "node:child_process";
import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import { binaryPath } from "./binaries.js";
import { freePort } from "./free-port.js";
import { startServer, type TestServer } from "./server.js";

export interface RedisOptions {
  /** Server settings. The append-only file is on unless `appendonly: "no"` is given here. */
  settings?: Record<string, string | number | string[]>;
}

export interface RedisCluster {
  nodes: TestServer[];
  /** That of every node. */
  password: string;
  stop(): Promise<void>;
}

const SLOTS = 16_384;
const NODES = 3;

export async function startRedis({ settings }: RedisOptions = {}): Promise<TestServer> {
  const all = { bind: "127.0.0.1", requirepass: randomUUID(), save: "", appendonly: "yes", ...settings };
  const flags = Object.entries(all).flatMap(([name, value]) => [`--${name}`, ...[value].flat().map(String)]);
  const redis = binaryPath("redis", "redis-server");
  return startServer({
    name: "redis",
    command: async (port) => [redis, "--port", String(port), ...flags],
    ready: /Ready to accept connections/,
    signals: { clean: "SIGTERM", crash: "SIGKILL" },
    url: (port) => `redis://:${encodeURIComponent(all.requirepass)}@127.0.0.1:${port}`,
  });
}

/** Three primaries that share the slots evenly. It needs Redis 7 or later. */
export async function startRedisCluster(): Promise<RedisCluster> {
  const password = randomUUID();
  const nodes: TestServer[] = [];
  const stop = async (): Promise<void> => void (await Promise.all(nodes.map((node) => node.stop())));
  async function send({ port }: TestServer, ...command: (string | number)[]): Promise<string> {
    const args = ["-e", "-h", "127.0.0.1", "-p", port, ...command].map(String);
    const env = { REDISCLI_AUTH: password };
    return (await promisify(execFile)(binaryPath("redis", "redis-cli"), args, { env })).stdout;
  }

  try {
    for (let index = 0; index < NODES; index++) {
      const busPort = await freePort();
      const settings = { requirepass: password, "cluster-enabled": "yes", "cluster-port": busPort };
      const node = await startRedis({ settings });
      nodes.push(node);
      const firstSlot = (share: number): number => Math.floor((share * SLOTS) / NODES);
      await send(node, "cluster", "addslotsrange", firstSlot(index), firstSlot(index + 1) - 1);
      await send(node, "cluster", "set-config-epoch", index + 1);
      for (const earlier of nodes.slice(0, -1)) {
        await send(earlier, "cluster", "meet", "127.0.0.1", node.port, busPort);
      }
    }
    const deadline = performance.now() + 30_000;
    for (const node of nodes) {
      while (!(await send(node, "cluster", "info")).includes("cluster_state:ok")) {
        if (performance.now() > deadline) throw new Error("The Redis nodes did not form a cluster.");
        await sleep(100);
      }
    }
    return { nodes, password, stop };
  } catch (error) {
    await stop();
    throw error;
  }
}
