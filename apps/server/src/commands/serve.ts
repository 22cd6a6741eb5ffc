import { createServer, type Server } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import type { Authenticate, Runnable } from "@keelson/contracts";
import { type Registry, Runs } from "@keelson/core";
import {
  createA2AServer,
  createAgentRouter,
  errorHandler,
  healthHandler,
  notFoundHandler,
} from "@keelson/transport";
import express, { type Express } from "express";
import { type Access, chooseAccess } from "../access.js";
import type { Config } from "../config/resolve.js";
import { advertisedUrl, httpUrl, listen } from "../listen.js";
import { logError } from "../log.js";
import { followRetention } from "../retention.js";
import { describe, openRuntime, type Runtime } from "../runtime.js";
import { VERSION } from "../version.js";

const DRAIN_MS = 5000;
const FLUSH_MS = 1000;

/** Serves until SIGINT or SIGTERM, then lets the runs in flight finish. */
export async function serve(config: Config): Promise<void> {
  const access = chooseAccess(config);
  const runtime = await openRuntime(config);
  try {
    const runs = new Runs({
      storage: runtime.storage,
      retentionMs: config.retention?.runs,
      maxInFlight: config.limits?.maxRunsInFlight,
      onError: (error, { runId, name }): void => logError(`Run ${runId} of "${name}" failed`, error),
    });
    const server = createServer();
    const port = await listen(server, config.server);
    server.on("request", createApp(config, port, { registry: runtime.registry, runs, ...access }));
    const stopRequested = stopSignal();
    console.log(banner(config, httpUrl(config.server.hostname, port), runtime, access));
    // In the background, as it may have to visit every log. If it is cut short, the next start does it again.
    followRetention(runtime.storage, config).catch((error: unknown) =>
      logError("Applying the retention failed", error),
    );
    await stopRequested;
    await shutDown(server, runs);
  } finally {
    await runtime.close();
  }
}

function createApp(
  { server, limits }: Config,
  port: number,
  { registry, runs, authenticate }: { registry: Registry; runs: Runs; authenticate: Authenticate },
): Express {
  const onError = (error: unknown): void => logError("A request failed", error);
  const { maxBodyBytes, maxJsonDepth } = limits ?? {};
  const shared = { registry, runs, authenticate, maxBodyBytes, maxJsonDepth, onError };

  const app = express().disable("x-powered-by");
  app.get("/health", healthHandler({ runs, onError }));
  app.get("/", (_request, response) => {
    response.json({ name: "Keelson", agents: "/api/agents", agentCard: "/.well-known/agent-card.json" });
  });
  app.use("/api", createAgentRouter(shared));
  createA2AServer(app, { ...shared, url: server.advertiseHost && advertisedUrl(server.advertiseHost, port) });
  return app.use(notFoundHandler(), errorHandler({ onError }));
}

function banner({ auth }: Config, url: string, runtime: Runtime, access: Access): string {
  const { label, notices } = runtime;
  const agents = runtime.registry.list();
  const curl = ({ kind, name }: Runnable): string =>
    `curl ${url}/api/${kind}s/${encodeURIComponent(name)}/run -H 'Content-Type: application/json'` +
    `${auth ? ' -H "Authorization: Bearer $TOKEN"' : ""} -d '{"input":"What is 6*7?"}'`;
  return [
    `Keelson ${VERSION} is listening on ${url}`,
    [
      `  Agents   ${agents.map(describe).join(", ") || "none"}`,
      `  Storage  ${label}`,
      `  Access   ${access.label}`,
      `  A2A      ${url}/.well-known/agent-card.json`,
    ].join("\n"),
    ...notices,
    ...(agents[0] ? [`Try it:\n  ${curl(agents[0])}`] : []),
  ].join("\n\n");
}

/** Later signals are ignored, because npm and the terminal each deliver one for a single Ctrl+C. */
function stopSignal(): Promise<unknown> {
  return new Promise((resolve) => process.on("SIGINT", resolve).on("SIGTERM", resolve));
}

async function shutDown(server: Server, runs: Runs): Promise<void> {
  const closed = new Promise((resolve) => server.close(resolve));
  await runs.close({ graceMs: DRAIN_MS });
  await Promise.race([closed, sleep(FLUSH_MS)]);
  server.closeAllConnections();
}
