import { createRedactor, errorMessage, KeelsonError } from "@keelson/contracts";
import type { Schemas } from "@qdrant/js-client-rest";
import type { Settings } from "./options.js";

/** Without `wait`, Qdrant answers before a write is visible. "medium" has all replicas apply writes in one order. */
export const APPLIED = { wait: true, ordering: "medium" } as const;

const STALE_CONNECTION = ["UND_ERR_SOCKET", "ECONNRESET", "EPIPE"];
const LONGEST_REASON = 300;

interface Failure {
  status?: number;
  data?: { status?: { error?: unknown } };
  cause?: { code?: string };
}

/** Waits for one request, for a limited time, and turns its failure into `storage_unavailable`. */
export async function send<Result>(settings: Settings, request: () => Promise<Result>): Promise<Result> {
  const { timeoutMs } = settings;
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<never>((_, reject) => {
    timer = setTimeout(() => reject(new Error(`no answer in ${timeoutMs} ms`)), timeoutMs);
  });
  const attempt = (): Promise<Result> => Promise.race([request(), late]);
  try {
    return await attempt().catch((error: Failure) => {
      // A kept connection may date from before a restart. Every request here is safe to repeat.
      if (STALE_CONNECTION.includes(String(error.cause?.code))) return attempt();
      throw error;
    });
  } catch (error) {
    throw unavailable(error as Failure, settings.apiKey);
  } finally {
    clearTimeout(timer);
  }
}

export async function write(
  settings: Settings,
  request: () => Promise<Schemas["UpdateResult"]>,
): Promise<void> {
  const { status } = await send(settings, request);
  if (status === "completed") return;
  throw new KeelsonError(
    "storage_unavailable",
    `Qdrant took a write, and has not applied it yet (${status}).`,
  );
}

/** Whether `send` failed with one of these HTTP statuses. */
export function hasStatus(error: unknown, ...statuses: number[]): boolean {
  return statuses.includes(Number((error as { cause?: Failure }).cause?.status));
}

/** The cause is a copy. The client's error holds the whole reply, in which a proxy may repeat the request's headers. */
function unavailable(error: Failure, apiKey: string | undefined): KeelsonError {
  const { status, data, cause } = error;
  let reason = errorMessage(cause ?? error);
  if (status === 401 || status === 403) reason = "the API key is missing or wrong, or does not allow this";
  else if (typeof data?.status?.error === "string") reason = data.status.error;
  reason = createRedactor([apiKey], { mask: "***", insideWords: true })(reason);
  reason = reason.slice(0, LONGEST_REASON).replace(/[.!]$/, "");
  return new KeelsonError(
    "storage_unavailable",
    `Qdrant ${status ? `answered ${status}` : "failed"}: ${reason}.`,
    {
      cause: Object.assign(new Error(reason), { status, code: cause?.code }),
    },
  );
}
