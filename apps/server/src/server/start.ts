import { createServer, type Server } from "node:http";
import type { TraceSink } from "@keelson/transport";
import type { Express } from "express";
import type { Config } from "../config/resolve.js";
import { requestLogger } from "../logging/activity.js";
import { errorFields, type Log } from "../logging/log.js";
import { followRetention } from "../retention.js";
import { openRuntime } from "../runtime.js";
import { within } from "../within.js";
import { chooseAccess } from "./access.js";
import { withAdmin } from "./admin-access.js";
import { createApp } from "./app.js";
import { attachGateway } from "./gateway.js";
import { httpUrl, listen } from "./listen.js";
import type { RunningServer } from "./running-server.js";
import { createServices, type Services } from "./services.js";
import { Teardown } from "./teardown.js";
import { startTracing } from "./tracing.js";

export interface StartedServer extends RunningServer {
  app: Express;
  services: Services;
}

const DRAIN_MS = 5000;
const FLUSH_MS = 1000;

/** Whatever it starts goes into `teardown`, which also undoes a start that fails half way. */
export async function startServer(config: Config, log: Log, traceSink?: TraceSink): Promise<StartedServer> {
  const teardown = new Teardown();
  try {
    const access = await chooseAccess(config);
    const runtime = await openRuntime(config, log);
    teardown.add(runtime.close);
    const services = createServices(config, log, await withAdmin(access, config, runtime), runtime);

    await startTracing(services, traceSink);
    const server = createServer();
    const port = await listen(server, config.server);
    teardown.add(() => drain(server, services));
    // For a program that knows only `server.close()`.
    server.once("close", () =>
      teardown.run().catch((error: unknown) => log.error(errorFields(error), "Closing failed")),
    );
    const app = createApp(services, port);
    server.on("request", app);
    attachGateway(server, services);
    server.prependListener("request", requestLogger(log));

    runtime.connect();
    // In the background, as it may have to visit every log. If it is cut short, the next start does it again.
    followRetention(runtime.storage, config).catch((error: unknown) => {
      if (server.listening) log.error(errorFields(error), "Applying the retention failed");
    });
    return { server, url: httpUrl(config.server.hostname, port), close: () => teardown.run(), app, services };
  } catch (error) {
    await teardown.run();
    throw error;
  }
}

async function drain(server: Server, { runs, contextBuilder, parts }: Services): Promise<void> {
  const closed = new Promise((resolve) => server.close(resolve));
  await runs.close({ graceMs: DRAIN_MS });
  await contextBuilder.idle();
  await within(FLUSH_MS, closed);
  await parts.run().finally(() => server.closeAllConnections());
}
