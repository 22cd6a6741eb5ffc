import { checkCounts, KeelsonError, LONGEST_TIMER_MS } from "@keelson/contracts";
import { QdrantClient } from "@qdrant/js-client-rest";

export interface QdrantOptions {
  /** The address of the REST API, such as "http://localhost:6333". Give this or `client`. */
  url?: string;
  /** Goes with `url`. */
  apiKey?: string;
  /** Your own client. */
  client?: QdrantClient;
  /** Created by the first write. Default "keelson". */
  collection?: string;
  /** How long one request may take before `storage_unavailable`. Default 30000. */
  timeoutMs?: number;
  /** The largest request that the server, or a proxy before it, accepts. Default 32 MiB, as in Qdrant. */
  maxRequestBytes?: number;
}

export interface Settings extends Required<Omit<QdrantOptions, "url" | "apiKey">> {
  apiKey: string | undefined;
}

export function resolveOptions(given: QdrantOptions | string): Settings {
  const options = typeof given === "string" ? { url: given } : (given ?? {});
  const { url, collection = "keelson", timeoutMs = 30_000, maxRequestBytes = 32 * 1024 * 1024 } = options;
  checkCounts("qdrant", { timeoutMs, maxRequestBytes });
  if ((url === undefined) === (options.client === undefined)) {
    refuse('give either a url, such as "http://localhost:6333", or a client.');
  }
  if (typeof collection !== "string" || !/^(?!\.\.?$)[^<>:"/\\|?*\p{Cc}\p{Cs}]{1,255}$/u.test(collection)) {
    refuse('collection must be a name of 1 to 255 characters, with none of < > : " / \\ | ? *');
  }
  const apiKey = checkApiKey(options.apiKey);
  if (apiKey && url === undefined)
    refuse("apiKey goes with url. Give your own client its key when you create it.");
  const timeout = Math.min(timeoutMs, LONGEST_TIMER_MS);
  const client = url === undefined ? options.client : createClient(url, apiKey, timeout);
  if (typeof client?.query !== "function") refuse("client must be a QdrantClient.");
  return { client, apiKey, collection, timeoutMs: timeout, maxRequestBytes };
}

/** `Headers` would refuse a bad key too, and quote it. */
function checkApiKey(apiKey: string | undefined): string | undefined {
  if (apiKey === undefined) return undefined;
  if (typeof apiKey === "string" && /^[ -~]*$/.test(apiKey.trim())) return apiKey.trim() || undefined;
  return refuse("apiKey must be a string of printable ASCII characters.");
}

function createClient(url: string, apiKey: string | undefined, timeout: number): QdrantClient {
  const parsed = URL.canParse(url) ? new URL(url) : undefined;
  if (!parsed || !/^https?:$/.test(parsed.protocol)) refuse('the url must be like "http://localhost:6333".');
  if (parsed.username || parsed.password || parsed.search) {
    refuse("the url cannot hold a user name, a password or a query. Give the key as apiKey.");
  }
  return new QdrantClient({
    url: parsed.origin,
    // The client ignores a path, and puts 6333 in place of port 80 or 443.
    prefix: parsed.pathname.replace(/\/+$/, ""),
    port: null,
    // Its own `apiKey` and its check of the server's version both write to the console.
    headers: { "api-key": apiKey },
    checkCompatibility: false,
    timeout,
  });
}

function refuse(problem: string): never {
  throw new KeelsonError("invalid_config", `qdrant: ${problem}`);
}
