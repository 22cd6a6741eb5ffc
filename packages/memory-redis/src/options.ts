import { checkCounts, KeelsonError, LONGEST_TIMER_MS } from "@keelson/contracts";

/** What is used of an ioredis `Redis` or `Cluster`, so that one of another major version fits too. */
export interface RedisClient {
  eval(script: string, keyCount: number, ...args: string[]): Promise<unknown>;
  evalsha(sha: string, keyCount: number, ...args: string[]): Promise<unknown>;
  on(event: string, listener: (error: Error) => void): unknown;
}

/** Give either `url` or `client`. */
export interface RedisOptions {
  /** `redis://[user:password@]host[:port][/database]`, or `rediss://…` for TLS. */
  url?: string;
  /** It stays open after `close()`. */
  client?: RedisClient;
  /** Begins every key, after the client's own `keyPrefix`. "keelson:" by default. */
  keyPrefix?: string;
  /** How long a call may take before it throws `storage_unavailable`. 10 s by default. */
  timeoutMs?: number;
  /** How often the index entries of expired keys are reclaimed. 30 s by default. */
  sweepIntervalMs?: number;
}

export interface Settings extends Required<Omit<RedisOptions, "url" | "client">> {
  source: string | RedisClient;
}

export function checkOptions(options: RedisOptions = {}): Settings {
  const { url, client, keyPrefix = "keelson:", timeoutMs = 10_000, sweepIntervalMs = 30_000 } = options;
  checkCounts("Redis", { timeoutMs, sweepIntervalMs });
  if (client ? url !== undefined : typeof url !== "string") {
    throw invalid('Redis needs either a `url`, such as "redis://localhost:6379", or a `client`.');
  }
  if (client && (typeof client.evalsha !== "function" || typeof client.on !== "function")) {
    throw invalid("`client` must be a Redis or a Cluster from ioredis.");
  }
  // Without braces in it, no prefix can reach the keys of another.
  if (typeof keyPrefix !== "string" || /[{}]/.test(keyPrefix)) {
    throw invalid("keyPrefix must be a string without { or }, which choose a key's slot in a cluster.");
  }
  return {
    source: client ?? checkUrl(url as string),
    keyPrefix,
    timeoutMs: Math.min(timeoutMs, LONGEST_TIMER_MS),
    sweepIntervalMs: Math.min(sweepIntervalMs, LONGEST_TIMER_MS),
  };
}

/** The driver would guess at what is missing, and could take a part of the password for the host. */
function checkUrl(text: string): string {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  const isWhole =
    url?.hostname &&
    /^rediss?:$/.test(url.protocol) &&
    /^(\/\d*)?$/.test(url.pathname) &&
    !/#|\?[^=]*@/.test(url.href) &&
    canDecode(`${url.username}:${url.password}`);
  if (isWhole) return url.href;
  throw invalid(
    "A Redis URL has the form redis://user:password@host:port/0, with any / ? # or % in the password percent-encoded.",
  );
}

function canDecode(text: string): boolean {
  try {
    return Boolean(decodeURIComponent(text));
  } catch {
    return false;
  }
}

function invalid(message: string): KeelsonError {
  return new KeelsonError("invalid_config", message);
}
