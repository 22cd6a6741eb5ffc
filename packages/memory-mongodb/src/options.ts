import { checkCounts, KeelsonError, LONGEST_TIMER_MS } from "@keelson/contracts";
import { MongoClient } from "mongodb";

export interface MongoDBOptions {
  /** A `mongodb://` or `mongodb+srv://` connection string. Give this or `client`. */
  uri?: string;
  /** Your own client, which `close()` leaves open. */
  client?: MongoClient;
  /** By default the one in the connection string. With none there, the driver uses "test". */
  database?: string;
  /** Starts the name of each collection. Default "keelson_". */
  collectionPrefix?: string;
  /** How long one command may take, connecting included, before `storage_unavailable`. Default 10000. */
  timeoutMs?: number;
  /** How often expired and abandoned data is reclaimed. Default 30000. */
  sweepIntervalMs?: number;
}

export interface Settings extends Required<Omit<MongoDBOptions, "uri">> {
  ownsClient: boolean;
}

export function resolveOptions(given: MongoDBOptions | string): Settings {
  const options = typeof given === "string" ? { uri: given } : (given ?? {});
  const { uri, collectionPrefix = "keelson_", timeoutMs = 10_000, sweepIntervalMs = 30_000 } = options;
  checkCounts("MongoDBStorage", { timeoutMs, sweepIntervalMs });
  if ((uri === undefined) === (options.client === undefined)) {
    refuse('give either a uri, such as "mongodb://localhost/keelson", or a client.');
  }
  if (typeof collectionPrefix !== "string" || !/^(?!system\.)\w[\w.-]{0,99}$/.test(collectionPrefix)) {
    refuse('collectionPrefix must be 1 to 100 letters, digits, "_", "." or "-", such as "keelson_".');
  }
  const timeout = Math.min(timeoutMs, LONGEST_TIMER_MS);
  const client = uri === undefined ? options.client : createClient(uri, timeout);
  if (typeof client?.db !== "function") refuse("client must be a MongoClient.");
  const { database = client.options.dbName } = options;
  if (typeof database !== "string" || !/^[^/\\. "$\0]{1,63}$/.test(database)) {
    refuse('the name of the database must be 1 to 63 characters, with no space and none of / \\ . " $');
  }
  return {
    client,
    ownsClient: uri !== undefined,
    database,
    collectionPrefix,
    timeoutMs: timeout,
    sweepIntervalMs: Math.min(sweepIntervalMs, LONGEST_TIMER_MS),
  };
}

function createClient(uri: string, timeoutMs: number): MongoClient {
  if (typeof uri !== "string" || !/^\s*mongodb(\+srv)?:\/\//.test(uri)) {
    refuse('the uri must start with "mongodb://" or "mongodb+srv://".');
  }
  // The driver would take the rest of such a password for the host, and then name it in its errors.
  if (uri.split("@").length > 2) refuse('write each "@" in the uri as %40, but for the one before the host.');
  try {
    return new MongoClient(uri.trim(), {
      // So that the driver too gives up on a command whose caller has been told that it failed.
      serverSelectionTimeoutMS: Math.ceil(timeoutMs * 0.9),
      connectTimeoutMS: timeoutMs,
      waitQueueTimeoutMS: timeoutMs,
      socketTimeoutMS: timeoutMs,
    });
  } catch {
    // The driver's message can quote the uri, or any part of it.
    return refuse(
      "the driver does not accept the uri. Check its host, its port and the names and values of its options, " +
        "and percent-encode any of : / ? # [ ] % in the user name and the password.",
    );
  }
}

function refuse(problem: string): never {
  throw new KeelsonError("invalid_config", `MongoDBStorage: ${problem}`);
}
