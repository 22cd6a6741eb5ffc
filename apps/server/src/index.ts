import { KeelsonError, type Middleware } from "@keelson/contracts";
import type { TraceSink } from "@keelson/transport";
import { resolveConfig } from "./config/options.js";
import type { Config } from "./config/resolve.js";
import type { ConfigInput } from "./config/schema.js";
import { createLog, type LogStream } from "./logging/log.js";
import type { RunningServer } from "./server/running-server.js";
import { startServer } from "./server/start.js";

export { type ResolveOptions, resolveConfig } from "./config/options.js";
export type { Config, ConfigInput, RunningServer };

export interface ServerOptions {
  /** Where log lines go. Standard error by default. */
  logStream?: LogStream;
  /** Gets the trace events of every run, whatever the config's `events` says. */
  traceSink?: TraceSink;
  /** Goes around every run of every agent, team and workflow. */
  middleware?: readonly Middleware[];
}

/**
 * Starts the server inside your own program, whose signals and exit stay its own. It takes the result of
 * `resolveConfig`, or an object with what a config file would hold.
 *
 * @example
 * const { url, close } = await createA2AServer(await resolveConfig({ configPath: "keelson.json" }));
 */
export async function createA2AServer(
  given: Config | ConfigInput = {},
  options: ServerOptions = {},
): Promise<RunningServer> {
  if (typeof given !== "object" || given === null || given instanceof Promise) {
    throw new KeelsonError(
      "invalid_config",
      "This createA2AServer takes a config, as from `await resolveConfig(…)`. The one for an Express app is in @keelson/transport.",
    );
  }
  const config = isResolved(given) ? given : await resolveConfig({ config: given });
  const log = createLog(config, options.logStream);
  const { server, io, url, close, services } = await startServer(config, log, options);
  for (const notice of services.runtime.notices) log.warn(notice);
  return { server, io, url, close, adminToken: services.access.adminToken };
}

/** By a field that no file may have, so that a copy with some settings changed is known too. */
function isResolved(config: Config | ConfigInput): config is Config {
  return Object.hasOwn(config.storage ?? {}, "directory");
}
