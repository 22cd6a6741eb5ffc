import { type JobQueue, KeelsonError } from "@keelson/contracts";
import type { RedisQueue } from "@keelson/queue";
import { blame } from "../config/blame.js";
import type { Config } from "../config/resolve.js";
import { errorFields, type Log } from "../logging/log.js";
import type { Runtime } from "../runtime.js";
import { schemeOf } from "../storage-url.js";
import { catchUp } from "./admin-access.js";

/** What can be known of the queue without connecting to it. */
export function checkQueue({ queue, storage, recovery, file = "config" }: Config): void {
  const refuse = (problem: string): never => {
    throw new KeelsonError("invalid_config", `${file}: queue: ${problem}`);
  };
  if (!queue) return;
  if (!/^rediss?$/.test(schemeOf(queue.url ?? "")))
    refuse('Give a url such as "redis://localhost:6379", here or in KEELSON_QUEUE_URL.');
  if (/^(memory:|sqlite:(\/\/)?:memory:)/i.test(storage.url ?? ""))
    refuse("It needs a storage that all processes share, and this one is in memory.");
  if (recovery?.enabled === false) refuse("It cannot work with recovery.enabled set to false.");
}

/** A Redis that is down does not keep the server from starting: runs are stored, and wait for it. */
export async function openQueue(config: Config, log: Log): Promise<RedisQueue | undefined> {
  checkQueue(config);
  if (!config.queue) return undefined;
  const { url = "", ...settings } = config.queue;
  const { RedisQueue } = await import("@keelson/queue");
  const onError = (error: unknown): void => log.error(errorFields(error), "The queue failed");
  const afterMs = config.recovery?.afterMs;
  // A dead process's job is then with another by the time that its run may be taken over.
  const lockMs = afterMs && Math.ceil(afterMs * 0.7);
  return blame(config.file, () => new RedisQueue({ ...settings, url, lockMs, onError }));
}

/** A job may be for an agent that was made or changed on another replica a moment ago. */
export function afterAdminChanges(queue: JobQueue, runtime: Runtime): JobQueue {
  return {
    add: (kind, id, data) => queue.add(kind, id, data),
    checkRoom: async (kind) => queue.checkRoom?.(kind),
    process: (kind, handler, limits) =>
      queue.process(kind, (data) => catchUp(runtime).then(() => handler(data)), limits),
  };
}
