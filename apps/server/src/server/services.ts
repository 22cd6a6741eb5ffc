import type { Middleware } from "@keelson/contracts";
import { Runs } from "@keelson/core";
import type { RedisQueue } from "@keelson/queue";
import { createRouteGuard, type RouteGuard, type ServiceOptions } from "@keelson/transport";
import type { Config } from "../config/resolve.js";
import { ContextBuilder } from "../context/builder.js";
import { runLogger } from "../logging/activity.js";
import { errorFields, type Log } from "../logging/log.js";
import { Metrics } from "../monitoring/metrics.js";
import type { Runtime } from "../runtime.js";
import type { ServerAccess } from "./admin-access.js";
import { afterAdminChanges } from "./queue.js";
import { Teardown } from "./teardown.js";

/** What the parts of one server share. */
export interface Services {
  config: Config;
  log: Log;
  access: ServerAccess;
  runtime: Runtime;
  runs: Runs;
  queue: RedisQueue | undefined;
  metrics: Metrics;
  /** The options of every transport, so that all have one login and one set of limits. */
  transport: ServiceOptions;
  /** The same, for the server's own routes. */
  guard: RouteGuard;
  contextBuilder: ContextBuilder;
  /** How to end each mounted part. It runs after the last run has ended, and before the storage closes. */
  parts: Teardown;
}

export function createServices(
  config: Config,
  log: Log,
  access: ServerAccess,
  runtime: Runtime,
  { queue, middleware }: { queue?: RedisQueue; middleware?: readonly Middleware[] },
): Services {
  const { maxBodyBytes, maxJsonDepth, maxRunsInFlight } = config.limits ?? {};
  const runs = new Runs({
    storage: runtime.storage,
    registry: runtime.registry,
    queue: queue && afterAdminChanges(queue, runtime),
    middleware,
    recover: config.recovery?.enabled,
    presenceTtlMs: config.recovery?.afterMs,
    retentionMs: config.retention?.runs,
    maxInFlight: maxRunsInFlight,
    onError: (error, { runId, name }): void =>
      log.error({ runId, name, ...errorFields(error) }, "Run failed"),
  });
  runs.observe(runLogger(log));
  const transport: ServiceOptions = {
    registry: runtime.registry,
    runs,
    authenticate: access.authenticate,
    rateLimits: access.rateLimits,
    maxBodyBytes,
    maxJsonDepth,
    onError: (error, request): void => log.error({ ...request, ...errorFields(error) }, "Request failed"),
  };
  const guard = createRouteGuard(transport);
  return {
    config,
    log,
    access,
    runtime,
    runs,
    queue,
    metrics: new Metrics(runs, queue),
    transport,
    guard,
    contextBuilder: new ContextBuilder(runs),
    parts: new Teardown(),
  };
}
