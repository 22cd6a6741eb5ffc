import { checkCounts, KeelsonError } from "@keelson/contracts";
import type { Pool } from "pg";

/** Give either `connectionString` or `pool`. */
export interface PostgresOptions {
  /** `postgres://user:password@host:port/database`, with any parameter that `pg` knows. */
  connectionString?: string;
  /** It stays open after `close()`. */
  pool?: Pool;
  /** Where the tables are, and are created if need be. "keelson" by default. */
  schema?: string;
  /** The size of the pool that `connectionString` opens. 10 by default. */
  maxConnections?: number;
  /** How long a call may take before it throws `storage_unavailable`. 10 s by default. */
  timeoutMs?: number;
  /** How often expired rows are reclaimed. 30 s by default. */
  sweepIntervalMs?: number;
}

export interface Settings extends Required<Omit<PostgresOptions, "connectionString" | "pool">> {
  source: string | Pool;
}

// No "@" between the host and the parameters: there, the driver would take a part of a password for the host.
const CONNECTION_STRING = /^postgres(ql)?:\/\/[^/?#]*([/?][^@#=]*(=[^#]*)?)?$/i;
// PostgreSQL cuts a longer name short in silence, so two could become one.
const MAX_NAME_BYTES = 63;
const MAX_DELAY_MS = 0x7fffffff;

export function checkOptions(given: string | PostgresOptions): Settings {
  const options = typeof given === "string" ? { connectionString: given } : { ...given };
  const { schema = "keelson", maxConnections = 10, timeoutMs = 10_000, sweepIntervalMs = 30_000 } = options;
  checkCounts("PostgreSQL", { maxConnections, timeoutMs, sweepIntervalMs });
  if (
    typeof schema !== "string" ||
    !/^[^\0\p{Cs}]+$/u.test(schema) ||
    Buffer.byteLength(schema) > MAX_NAME_BYTES
  ) {
    refuse(`schema must be a name of 1 to ${MAX_NAME_BYTES} bytes.`);
  }
  return {
    source: sourceOf(options),
    schema,
    maxConnections,
    timeoutMs: Math.min(timeoutMs, MAX_DELAY_MS),
    sweepIntervalMs: Math.min(sweepIntervalMs, MAX_DELAY_MS),
  };
}

function sourceOf({ connectionString, pool }: PostgresOptions): string | Pool {
  if (pool && connectionString === undefined) {
    if (typeof pool.connect === "function" && "totalCount" in pool) return pool;
    refuse("`pool` must be a Pool from pg. A single Client cannot serve calls that overlap.");
  }
  if (pool || typeof connectionString !== "string") {
    refuse('PostgreSQL needs either a `connectionString`, such as "postgres://localhost/app", or a `pool`.');
  }
  if (CONNECTION_STRING.test(connectionString.trim())) return connectionString.trim();
  refuse(
    "A PostgreSQL URL has the form postgres://user:password@host:port/database, with any / ? or # in the password percent-encoded.",
  );
}

function refuse(message: string): never {
  throw new KeelsonError("invalid_config", message);
}
