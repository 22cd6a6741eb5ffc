import { type Authenticate, checkCounts, KeelsonError, type Runnable } from "@keelson/contracts";
import { registry as defaultRegistry, type Registry, Runs, type StartOptions } from "@keelson/core";
import type { Request } from "express";
import { providerKeysOf } from "./auth/provider-keys.js";
import type { ErrorListener } from "./http/error-handlers.js";
import type { BodyLimits } from "./http/json-body.js";

/** The options that every transport takes. */
export interface ServiceOptions {
  /** What to serve. It is read on every request. The default registry when absent. */
  registry?: Registry;
  /** When absent, one in-process `Runs` that all transports share. */
  runs?: Runs;
  /** When absent, everyone is let in, and no one has an identity. */
  authenticate?: Authenticate;
  /** 10 MB by default. */
  maxBodyBytes?: number;
  /** 64 by default. */
  maxJsonDepth?: number;
  /** Hears of each request that fails by the server's fault. A failed run goes to the `onError` of `Runs`. */
  onError?: ErrorListener;
}

/** The options, checked and with their defaults. */
export interface Service {
  registry: Registry;
  runs: Runs;
  limits: BodyLimits;
  onError: ErrorListener | undefined;
  /** Resolves to the caller's user id, or rejects if the caller may not come in. */
  identify(request: Request): Promise<string | undefined>;
  /** The provider keys that came with a request for `runnable`. Rejects if one is past its rate limit. */
  keysOf(
    request: Pick<Request, "headers"> & { body?: unknown },
    runnable: Runnable,
  ): Promise<Pick<StartOptions, "apiKey" | "keys">>;
}

let sharedRuns: Runs | undefined;

export function defaultRuns(): Runs {
  sharedRuns ??= new Runs();
  return sharedRuns;
}

/** `owner` names the function whose options these are, in errors. */
export function createService(owner: string, options: ServiceOptions): Service {
  const { registry = defaultRegistry, runs = defaultRuns(), authenticate, onError } = options;
  const { maxBodyBytes = 10 * 1024 * 1024, maxJsonDepth = 64 } = options;
  checkCounts(owner, { maxBodyBytes, maxJsonDepth });
  if (authenticate !== undefined && typeof authenticate !== "function") {
    throw new KeelsonError(
      "invalid_config",
      `${owner}: authenticate must be a function, such as bearerAuth({ tokens }).`,
    );
  }

  async function identify({ headers, socket }: Request): Promise<string | undefined> {
    if (!authenticate) return undefined;
    const identity = await authenticate({ headers, remoteAddress: socket.remoteAddress });
    // A function that returns nothing, or false, for a stranger did not mean to let them in.
    if (typeof identity !== "object" || identity === null) {
      throw new KeelsonError("unauthorized", "The caller's credentials were not accepted.");
    }
    return identity.userId;
  }

  return {
    registry,
    runs,
    limits: { maxBodyBytes, maxJsonDepth },
    onError,
    identify,
    keysOf: async (request, runnable) => providerKeysOf(request, runnable),
  };
}
