import { existsSync, statfsSync } from "node:fs";
import { binaryPath } from "./binaries.js";
import { startServer, type TestServer } from "./server.js";

export interface MongoDBOptions {
  /** Server parameters, as `--setParameter` takes them. */
  settings?: Record<string, string | number>;
}

const IN_MEMORY = "/dev/shm";
const NEEDED_BYTES = 2 ** 31;

/** MongoDB cannot be told not to wait for the disk, which it does at each write. */
function folderInMemory(): string | undefined {
  if (!existsSync(IN_MEMORY)) return undefined;
  const { bavail, bsize } = statfsSync(IN_MEMORY);
  return bavail * bsize > NEEDED_BYTES ? IN_MEMORY : undefined;
}

/** A standalone server, which asks for no login. `url` names the database `keelson`. */
export async function startMongoDB({ settings }: MongoDBOptions = {}): Promise<TestServer> {
  const all = { diagnosticDataCollectionEnabled: "false", ...settings };
  const flags = Object.entries(all).map(([name, value]) => `--setParameter=${name}=${value}`);
  const mongod = binaryPath("mongodb", "mongod");
  return startServer({
    name: "mongodb",
    parentFolder: folderInMemory(),
    command: async (port) => [
      mongod,
      "--dbpath=.",
      "--bind_ip=127.0.0.1",
      `--port=${port}`,
      "--nounixsocket",
      "--wiredTigerCacheSizeGB=0.25",
      "--wiredTigerEngineConfigString=log=(prealloc=false)",
      ...flags,
    ],
    ready: /Waiting for connections/,
    signals: { clean: "SIGTERM", crash: "SIGKILL" },
    url: (port) => `mongodb://127.0.0.1:${port}/keelson`,
  });
}
