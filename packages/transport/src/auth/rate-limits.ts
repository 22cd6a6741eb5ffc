import { createHash } from "node:crypto";
import {
  type AuthRequest,
  checkCounts,
  isKeelsonError,
  KeelsonError,
  LONGEST_TIMER_MS,
  type OwnerScope,
  ownerSegment,
} from "@keelson/contracts";
import { RateLimiterMemory, RateLimiterRedis, RateLimiterRes } from "rate-limiter-flexible";
import { HttpError } from "../http/statuses.js";
import { networkOf } from "./client-address.js";

/** At most `requests` in a window, which opens with the first of them. */
export interface RateLimit {
  requests: number;
  windowMs: number;
}

export interface RateLimitOptions {
  /** For each user or, among callers who have no identity, each address. */
  perCaller?: RateLimit;
  /** For each provider key that callers send, whoever sends it. */
  perProviderKey?: RateLimit;
  /** For each address, its requests whose credentials are refused. Past it, good credentials are refused too. */
  failedAuth?: RateLimit;
  /** How many reverse proxies are in front. A caller's address is then read from `X-Forwarded-For`. */
  proxies?: number;
  /** An ioredis client, through which replicas share their counts. While it is down, each counts by itself. */
  redis?: { status: string; defineCommand: unknown };
  /** Starts every Redis key. "keelson:rate" by default. */
  keyPrefix?: string;
  /** How many callers, and how many keys, a process keeps count of. The oldest go first. 100,000 by default. */
  maxTracked?: number;
}

/** Each method counts one request, and rejects with `overloaded` if it is one too many. */
export interface RateLimits {
  countCaller(caller: Partial<AuthRequest> & OwnerScope): Promise<void>;
  countProviderKeys(keys: readonly string[]): Promise<void>;
  /** Gives the outcome of `authenticate`, and counts only if that is `unauthorized`. */
  countFailure<Result>(caller: AuthRequest, authenticate: () => Result | Promise<Result>): Promise<Result>;
}

/** Each rejects if the subject is past its limit. */
interface Counter {
  count(subject: string): Promise<void>;
  /** By this process's count, to which it adds nothing. */
  check(subject: string): Promise<void>;
}

const REDIS_TIMEOUT_MS = 500;

/**
 * Give the same object to every transport, so that a caller has one allowance on all of them.
 *
 * @example
 * const rateLimits = createRateLimits({ perCaller: { requests: 60, windowMs: 60_000 } });
 */
export function createRateLimits(options: RateLimitOptions = {}): RateLimits {
  const { maxTracked, proxies } = options;
  checkCounts("createRateLimits", { maxTracked, proxies });
  if (options.redis !== undefined && typeof options.redis?.defineCommand !== "function") {
    throw invalid("redis must be an ioredis client.");
  }
  const callers = counter("perCaller", "each caller", options);
  const providerKeys = counter("perProviderKey", "each provider key", options);
  // Not shared, so that strangers cannot put load on Redis.
  const failures = counter("failedAuth", "failed authentications from each address", {
    ...options,
    redis: undefined,
  });
  return {
    async countCaller({ userId, orgId, ...caller }): Promise<void> {
      await callers?.count(
        userId === undefined ? `address:${networkOf(caller, proxies)}` : ownerSegment({ userId, orgId }),
      );
    },
    async countProviderKeys(keys): Promise<void> {
      for (const key of new Set(keys)) await providerKeys?.count(key);
    },
    async countFailure<Result>(
      caller: AuthRequest,
      authenticate: () => Result | Promise<Result>,
    ): Promise<Result> {
      try {
        return await authenticate();
      } catch (error) {
        if (isKeelsonError(error, "unauthorized")) await failures?.count(networkOf(caller, proxies));
        throw error;
      } finally {
        // Whatever the outcome, or a right guess would stand out. Afterwards, or guesses sent at once would all pass.
        await failures?.check(networkOf(caller, proxies));
      }
    },
  };
}

function counter(
  name: "perCaller" | "perProviderKey" | "failedAuth",
  whose: string,
  { [name]: limit, redis, keyPrefix = "keelson:rate", maxTracked = 100_000 }: RateLimitOptions,
): Counter | undefined {
  if (limit === undefined) return undefined;
  const { requests = 0, windowMs = 0 } = { ...limit };
  checkCounts("createRateLimits", { [`${name}.requests`]: requests, [`${name}.windowMs`]: windowMs });
  if (windowMs > LONGEST_TIMER_MS) throw invalid(`${name}.windowMs must be at most 24 days.`);
  if (redis && windowMs % 1000 !== 0) throw invalid(`with redis, ${name}.windowMs must be whole seconds.`);

  const settings = { points: requests, duration: windowMs / 1000, keyPrefix: `${keyPrefix}:${name}` };
  const here = new RateLimiterMemory(settings);
  const countHere = boundedCount(here, maxTracked);
  const shared =
    redis && new RateLimiterRedis({ ...settings, storeClient: redis, rejectIfRedisNotReady: true });

  const keyOf = (subject: string): string => createHash("sha256").update(subject).digest("base64url");

  const enforce = ({ consumedPoints, msBeforeNext }: RateLimiterRes): void => {
    if (consumedPoints <= requests) return;
    const retryAfterMs = Math.max(Math.ceil(msBeforeNext), 1);
    const message =
      `The rate limit of ${requests} requests in ${windowMs / 1000} s for ${whose} is reached. ` +
      `Try again in ${Math.ceil(retryAfterMs / 1000)} s.`;
    throw new HttpError(429, "overloaded", message, { retryAfterMs });
  };
  return {
    async count(subject): Promise<void> {
      const key = keyOf(subject);
      // Counted here in any case, so that an outage of Redis gives no one a fresh allowance.
      const local = await countHere(key);
      enforce((shared && (await sharedCount(shared, key))) ?? local);
    },
    async check(subject): Promise<void> {
      const local = await here.get(keyOf(subject));
      if (local && local.msBeforeNext > 0) enforce(local);
    },
  };
}

function boundedCount(
  limiter: RateLimiterMemory,
  maxTracked: number,
): (key: string) => Promise<RateLimiterRes> {
  const oldestFirst = new Set<string>();
  return async (key): Promise<RateLimiterRes> => {
    const count = await limiter.penalty(key);
    if (count.isFirstInDuration) oldestFirst.delete(key);
    oldestFirst.add(key);
    for (const oldest of oldestFirst.size > maxTracked ? oldestFirst : []) {
      oldestFirst.delete(oldest);
      void limiter.delete(oldest);
      // A tenth at a time, since a set is slow to find its start after each single removal.
      if (oldestFirst.size <= Math.ceil(maxTracked * 0.9)) break;
    }
    return count;
  };
}

/** Resolves to nothing if Redis fails or is slow. */
function sharedCount(limiter: RateLimiterRedis, key: string): Promise<RateLimiterRes | undefined> {
  return new Promise((resolve) => {
    const timer = setTimeout(() => resolve(undefined), REDIS_TIMEOUT_MS);
    void limiter
      .consume(key)
      .then(resolve, (refusal: unknown) => resolve(refusal instanceof RateLimiterRes ? refusal : undefined))
      .finally(() => clearTimeout(timer));
  });
}

function invalid(problem: string): KeelsonError {
  return new KeelsonError("invalid_config", `createRateLimits: ${problem}`);
}
