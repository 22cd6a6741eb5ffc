import type { Identity, Runnable } from "@keelson/contracts";
import type { StartOptions } from "@keelson/core";
import type { Request, Response } from "express";
import { providerKeysOf } from "./auth/provider-keys.js";
import { readJsonBody } from "./http/json-body.js";
import { createService, type ServiceOptions } from "./service.js";

/** Its methods reject with errors that `errorHandler()` answers as the built-in routes do. */
export interface RouteGuard {
  /** Authenticates the caller, and counts the request against their rate limit. */
  identify(request: Request): Promise<Identity>;
  /** Reads the body within the size and depth limits. */
  readJson(request: Request, response: Response): Promise<unknown>;
  /** The caller's provider keys, counted against their rate limit. Read the body first, if it may hold one. */
  keysOf(request: Request, runnable: Runnable): Promise<Pick<StartOptions, "apiKey" | "keys">>;
}

/**
 * Gives an app's own routes the authentication and limits of the transports.
 *
 * @example
 * const guard = createRouteGuard({ authenticate, rateLimits });
 * app.get("/me", async (request, response) => response.json(await guard.identify(request)));
 */
export function createRouteGuard(options: ServiceOptions = {}): RouteGuard {
  const { admit, keysOf, limits } = createService("createRouteGuard", options);
  return {
    identify: admit,
    async keysOf(request, runnable): ReturnType<RouteGuard["keysOf"]> {
      await keysOf(request, runnable);
      return providerKeysOf(request, runnable);
    },
    readJson: (request, response) => readJsonBody(request, response, limits),
  };
}
