import { KeelsonError } from "@keelson/contracts";
import type { Config } from "../config/resolve.js";
import { createLog } from "../logging/log.js";
import { startWorker } from "../server/start.js";
import { VERSION } from "../version.js";
import { stopSignal } from "./stop-signal.js";
import { summary } from "./summary.js";

/** Executes the queue's runs until SIGINT or SIGTERM, then hands over those in flight. */
export async function worker(config: Config): Promise<void> {
  if (!config.queue || config.queue.concurrency === 0) {
    const needed = config.queue
      ? "a queue.concurrency above 0"
      : "queue.url in the config, or KEELSON_QUEUE_URL";
    throw new KeelsonError(
      "invalid_config",
      `A worker takes its runs from the queue, so it needs ${needed}.`,
    );
  }
  const { services, monitoringUrl, close } = await startWorker(config, createLog(config));
  const stopRequested = stopSignal();
  const { runtime } = services;
  console.log(
    [
      `Keelson ${VERSION} is working on the queue`,
      summary(config, runtime, { monitoringUrl }),
      ...runtime.notices,
    ].join("\n\n"),
  );
  await stopRequested;
  await close();
}
