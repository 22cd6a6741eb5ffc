import {
  createA2AServer,
  createAgentRouter,
  createOpenAIRouter,
  errorHandler,
  healthHandler,
  notFoundHandler,
} from "@keelson/transport";
import express, { type Express } from "express";
import { contextRouter } from "../context/router.js";
import { guardedMonitoringRoutes } from "../monitoring/routes.js";
import { openApiHandler } from "../openapi/handler.js";
import { adminRoutes } from "./admin-routes.js";
import { consoleRouter } from "./console.js";
import { advertisedUrl } from "./listen.js";
import type { Services } from "./services.js";
import { sendsTraceArtifacts } from "./tracing.js";

/** Every HTTP route. A new one also goes into ../openapi, where a test looks for it. */
export function createApp(services: Services, port: number): Express {
  const { config, access, transport, parts } = services;
  const { advertiseHost, streamArtifacts } = config.server;
  const url = advertiseHost && advertisedUrl(advertiseHost, port);

  const app = express().disable("x-powered-by");
  if (access.cors) app.use(access.cors);
  app.get("/health", healthHandler(transport));
  app.use(consoleRouter(config.server.console !== false));
  app.get("/openapi.json", openApiHandler(services, url));
  app.use(guardedMonitoringRoutes(services));
  app.use(adminRoutes(services));
  app.use("/api", createAgentRouter(transport));
  app.use("/v1", createOpenAIRouter(transport));
  app.use("/context", contextRouter(services));
  const { enabled: sendsPush = true, ...push } = config.pushNotifications ?? {};
  const a2a = createA2AServer(app, {
    ...transport,
    ...config.agentCard,
    protocolVersion: config.agentCard?.protocolVersion?.startsWith("1.0") ? "1.0" : "0.3",
    url,
    streamArtifacts,
    traceArtifacts: sendsTraceArtifacts(config),
    pushNotifications: sendsPush && { ...push, secrets: services.runtime.secrets },
  });
  parts.add(() => a2a.close());
  return app.use(notFoundHandler(), errorHandler(transport));
}
