import { createServer } from "node:http";
import { KeelsonError } from "@keelson/contracts";
import { errorHandler, healthHandler, notFoundHandler } from "@keelson/transport";
import express, { type Request, Router } from "express";
import { blame } from "../config/blame.js";
import { httpUrl, listen } from "../server/listen.js";
import type { Services } from "../server/services.js";

/** /ready and /metrics. `admit` throws for a caller who may not see them. */
function monitoringRoutes(
  { runs, queue, metrics }: Services,
  admit: (request: Request) => Promise<void>,
): Router {
  const router = Router();
  router.get("/ready", async (request, response) => {
    await admit(request);
    await Promise.all([runs.checkReady(), queue?.checkReady()]);
    response.set("Cache-Control", "no-store").json({ status: "ok" });
  });
  router.get("/metrics", async (request, response) => {
    await admit(request);
    await metrics.send(response);
  });
  return router;
}

/** On the server's own port they are for operators only. */
export function guardedMonitoringRoutes(services: Services): Router {
  return monitoringRoutes(services, async (request) => {
    if (services.access.isOperator(await services.guard.identify(request))) return;
    throw new KeelsonError(
      "forbidden",
      "This needs an admin token. For a probe or a scraper, set monitoring.port.",
    );
  });
}

/** A port of their own needs no token, and is all that a worker listens on. Resolves to its address. */
export async function serveMonitoring(services: Services): Promise<string | undefined> {
  const { config, transport, parts } = services;
  if (!config.monitoring) return undefined;
  const { port, hostname = "127.0.0.1" } = config.monitoring;
  const app = express().disable("x-powered-by");
  app.get("/live", (_request, response) => void response.json({ status: "ok" }));
  app.get("/health", healthHandler(transport));
  app.use(
    monitoringRoutes(services, async () => {}),
    notFoundHandler(),
    errorHandler({ onError: (): void => {} }),
  );
  const server = createServer(app);
  const bound = await blame("monitoring", () => listen(server, { hostname, port }));
  parts.add(() => server.close().closeAllConnections());
  return httpUrl(hostname, bound);
}
