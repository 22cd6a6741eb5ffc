import { Router } from "express";
import { onTestFinished, vi } from "vitest";
import { resolveConfig } from "../src/config/options.js";
import { createLog } from "../src/logging/log.js";
import { startServer } from "../src/server/start.js";
import { folder } from "./keelson.js";

/** A server in this process, and every route that its app really has, as "GET /api/runs/{}". */
export async function startWithRoutes(settings = {}) {
  // Express keeps no record of where a router was mounted.
  const mounts = new Map();
  const { use } = Router.prototype;
  const spy = vi.spyOn(Router.prototype, "use").mockImplementation(function (...args) {
    if (typeof args[0] === "string") for (const handler of args.slice(1)) mounts.set(handler, args[0]);
    return use.apply(this, args);
  });
  const config = await resolveConfig({
    config: settings,
    directory: folder(),
    port: 0,
    storage: "memory:",
    model: "demo",
    logLevel: "silent",
  });
  const { app, url, close, services } = await startServer(config, createLog(config)).finally(() =>
    spy.mockRestore(),
  );
  onTestFinished(close);

  const walk = ({ stack }, base) =>
    stack.flatMap(({ route, handle }) => {
      if (!route)
        return handle.stack ? walk(handle, base + (mounts.get(handle) ?? "").replace(/\/$/, "")) : [];
      const paths = [route.path].flat().map((path) =>
        (base + path)
          .replace(/(?<!\\)[:*](?!tenant)\w+/g, "{}")
          .replaceAll("\\", "")
          .replace(/(?<=.)\/$/, ""),
      );
      return Object.keys(route.methods).flatMap((method) =>
        paths.map((path) => `${method.toUpperCase()} ${path}`),
      );
    });
  // A middleware, and no route, answers the last.
  return { url, adminToken: services.access.adminToken, routes: [...walk(app.router, ""), "POST /a2a/rest"] };
}
