import { createServer, type Server } from "node:http";
import type { Middleware } from "@keelson/contracts";
import { applyRetention } from "@keelson/core";
import type { TraceSink } from "@keelson/transport";
import type { Express } from "express";
import type { Config } from "../config/resolve.js";
import { requestLogger } from "../logging/activity.js";
import { errorFields, type Log } from "../logging/log.js";
import { serveMonitoring } from "../monitoring/routes.js";
import { retentionOf } from "../retention.js";
import { openRuntime } from "../runtime.js";
import { within } from "../within.js";
import { chooseAccess } from "./access.js";
import { withAdmin } from "./admin-access.js";
import { createApp } from "./app.js";
import { attachGateway } from "./gateway.js";
import { httpUrl, listen } from "./listen.js";
import { openQueue } from "./queue.js";
import type { RunningServer } from "./running-server.js";
import { createServices, type Services } from "./services.js";
import { Teardown } from "./teardown.js";
import { startTracing } from "./tracing.js";

export interface StartedWorker {
  services: Services;
  monitoringUrl: string | undefined;
  close(): Promise<void>;
}

export interface StartedServer extends RunningServer, StartedWorker {
  app: Express;
}

/** What a program adds to the config. */
interface Extensions {
  traceSink?: TraceSink;
  middleware?: readonly Middleware[];
}

const DRAIN_MS = 5000;
const FLUSH_MS = 1000;

export function startServer(config: Config, log: Log, extensions: Extensions = {}): Promise<StartedServer> {
  const server = createServer();
  return start(config, log, { ...extensions, server }, async (services, close) => {
    const port = await listen(server, config.server);
    // For a program that knows only `server.close()`.
    server.once("close", () =>
      close().catch((error: unknown) => log.error(errorFields(error), "Closing failed")),
    );
    const app = createApp(services, port);
    server.on("request", app);
    const io = await attachGateway(server, services);
    server
      .prependListener("request", requestLogger(log))
      .prependListener("request", services.metrics.countRequest);
    // In the background, as it may have to visit every log. If it is cut short, the next start does it again.
    applyRetention(services.runtime.storage, retentionOf(config)).catch((error: unknown) => {
      if (server.listening) log.error(errorFields(error), "Applying the retention failed");
    });
    return { server, io, app, url: httpUrl(config.server.hostname, port) };
  });
}

export function startWorker(config: Config, log: Log): Promise<StartedWorker> {
  // No one can reach these routes. Their push notifications, though, go out from whichever process ends a run.
  return start(config, log, {}, async (services) => ({ app: createApp(services, 0) }));
}

/** Whatever it starts goes into `teardown`, which also undoes a start that fails half way. */
async function start<Mounted>(
  config: Config,
  log: Log,
  { traceSink, middleware, server }: Extensions & { server?: Server },
  mount: (services: Services, close: () => Promise<void>) => Promise<Mounted>,
): Promise<StartedWorker & Mounted> {
  const teardown = new Teardown();
  const close = (): Promise<void> => teardown.run();
  try {
    const queue = await openQueue(config, log);
    teardown.add(() => queue?.close());
    const access = await chooseAccess(config, queue);
    const runtime = await openRuntime(config, log, { queue });
    teardown.add(runtime.close);
    const services = createServices(config, log, await withAdmin(access, config, runtime), runtime, {
      queue,
      middleware,
    });
    teardown.add(() => drain(server, services));

    await startTracing(services, traceSink);
    const mounted = await mount(services, close);
    runtime.connect();
    return { ...mounted, services, close, monitoringUrl: await serveMonitoring(services) };
  } catch (error) {
    await close();
    throw error;
  }
}

async function drain(
  server: Server | undefined,
  { config, runs, contextBuilder, parts }: Services,
): Promise<void> {
  const closed = new Promise((resolve) => (server ? server.close(resolve) : resolve(undefined)));
  await runs.close({ graceMs: config.recovery?.drainMs ?? DRAIN_MS });
  await contextBuilder.idle();
  await within(FLUSH_MS, closed);
  await parts.run().finally(() => server?.closeAllConnections());
}
