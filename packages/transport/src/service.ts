import {
  type Authenticate,
  type AuthRequest,
  bindApiKey,
  checkCaller,
  checkCounts,
  type Identity,
  KeelsonError,
  type ProviderKeys,
  type Runnable,
} from "@keelson/contracts";
import { registry as defaultRegistry, type Registry, Runs } from "@keelson/core";
import type { Request } from "express";
import { checkIdentity } from "./auth/bearer-token.js";
import { type KeyedRequest, providerKeysOf } from "./auth/provider-keys.js";
import type { RateLimits } from "./auth/rate-limits.js";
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
  /** From `createRateLimits`. There are none when absent. */
  rateLimits?: RateLimits;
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
  rateLimits: RateLimits | undefined;
  /** Rejects if the caller may not come in. It counts nothing. */
  authenticate(request: AuthRequest): Promise<Identity>;
  /** Authenticates, and counts a failure against `address`, which is the connection's by default. */
  signIn(request: AuthRequest, address?: string): Promise<Identity>;
  /** Authenticates a request, and counts it against its caller's rate limit. */
  admit(request: Request): Promise<Identity>;
  /** The provider keys that came with a request for `runnable`. Rejects if one is past its rate limit. */
  keysOf(request: KeyedRequest, runnable: Runnable): Promise<ProviderKeys | undefined>;
}

/** A request that passes an app's own guard and then a router is still one request. */
const countedBy = new WeakMap<Request, RateLimits>();

let sharedRuns: Runs | undefined;

export function defaultRuns(): Runs {
  sharedRuns ??= new Runs();
  return sharedRuns;
}

/** `owner` names the function whose options these are, in errors. */
export function createService(owner: string, options: ServiceOptions): Service {
  const { registry = defaultRegistry, runs = defaultRuns(), authenticate, rateLimits, onError } = options;
  const { maxBodyBytes = 10 * 1024 * 1024, maxJsonDepth = 64 } = options;
  checkCounts(owner, { maxBodyBytes, maxJsonDepth });
  if (authenticate !== undefined && typeof authenticate !== "function") {
    throw new KeelsonError(
      "invalid_config",
      `${owner}: authenticate must be a function, such as bearerAuth({ tokens }).`,
    );
  }

  if (rateLimits !== undefined && typeof rateLimits?.countCaller !== "function") {
    throw new KeelsonError("invalid_config", `${owner}: rateLimits must come from createRateLimits({ … }).`);
  }

  const service: Service = {
    registry,
    runs,
    limits: { maxBodyBytes, maxJsonDepth },
    onError,
    rateLimits,
    authenticate: async (request) => (authenticate ? checkIdentity(await authenticate(request)) : {}),
    signIn(request, remoteAddress = request.remoteAddress): Promise<Identity> {
      const attempt = (): Promise<Identity> => service.authenticate(request);
      return rateLimits?.countFailure({ ...request, remoteAddress }, attempt) ?? attempt();
    },
    async admit(request): Promise<Identity> {
      const { headers, socket } = request;
      // `ip` follows the app's "trust proxy" setting.
      const ip = rateLimits && request.ip;
      const identity = await service.signIn({ headers, remoteAddress: socket.remoteAddress }, ip);
      if (rateLimits && countedBy.get(request) !== rateLimits) {
        await rateLimits.countCaller({ ...checkCaller(identity), headers, remoteAddress: ip });
        countedBy.set(request, rateLimits);
      }
      return identity;
    },
    async keysOf(request, runnable): ReturnType<Service["keysOf"]> {
      const keys = bindApiKey(runnable.provider, providerKeysOf(request, runnable));
      await rateLimits?.countProviderKeys(Object.values(keys ?? {}));
      return keys;
    },
  };
  return service;
}
