import { errorCodeOfStatus } from "@keelson/coding-agent";
import { errorMessage, KeelsonError, loadPeer } from "@keelson/contracts";
import type { OpencodeClient } from "@opencode-ai/sdk/v2/client";

export interface Endpoint {
  url: string;
  headers: Record<string, string>;
  /** Fires, with the error to report, when a server that was started here ends. */
  gone?: AbortSignal;
}

export type Client = OpencodeClient;

// The first request for a folder loads its plug-ins and starts its MCP servers.
const REQUEST_TIMEOUT_MS = 60_000;

export function importSdk(): Promise<typeof import("@opencode-ai/sdk/v2/client")> {
  return loadPeer("This agent", "@opencode-ai/sdk", import("@opencode-ai/sdk/v2/client"));
}

export function basicAuth(password: string | undefined, user = "opencode"): Record<string, string> {
  return password ? { authorization: `Basic ${Buffer.from(`${user}:${password}`).toString("base64")}` } : {};
}

export async function clientFor({ url, headers }: Endpoint, directory: string | undefined): Promise<Client> {
  return (await importSdk()).createOpencodeClient({ baseUrl: url, headers, directory });
}

type Request<Data> = (options: {
  signal: AbortSignal;
}) => Promise<{ data?: Data; error?: unknown; response?: Response }>;

/** The reply's data, or undefined for a 404. */
export async function call<Data>(
  request: Request<Data>,
  timeoutMs = REQUEST_TIMEOUT_MS,
): Promise<Data | undefined> {
  const { data, error, response } = await request({ signal: AbortSignal.timeout(timeoutMs) }).catch(
    (thrown: unknown) => ({ data: undefined, error: thrown, response: undefined }),
  );
  if (!response) {
    const reason = errorMessage((error as Error | undefined)?.cause ?? error);
    throw new KeelsonError(
      "provider_unavailable",
      `OpenCode cannot be reached (${reason}). Is "opencode serve" running?`,
    );
  }
  if (response.ok || response.status === 404) return data;
  const problem =
    response.status === 401
      ? "Give its `password`, or set OPENCODE_SERVER_PASSWORD."
      : firstLine(errorMessage((error as { data?: unknown } | undefined)?.data ?? error));
  throw new KeelsonError(
    errorCodeOfStatus(response.status),
    `OpenCode answered ${response.status}. ${problem}`,
  );
}

/** The error of a message or a session. */
export function failureOf({ name, data }: { name: string; data: Record<string, unknown> }): KeelsonError {
  if (name === "MessageAbortedError")
    return new KeelsonError(
      "interrupted",
      "OpenCode's turn was stopped, perhaps as it waited too long. Send a new message to go on.",
    );
  const message = `OpenCode failed: ${firstLine(String(data.message ?? name))}`;
  if (name === "ProviderAuthError") return new KeelsonError("provider_auth", message);
  if (name === "ContextOverflowError") return new KeelsonError("context_length", message);
  return new KeelsonError(errorCodeOfStatus(data.statusCode as number | undefined), message);
}

// A stack trace may follow.
function firstLine(text: string): string {
  return text.replace(/\n[\s\S]*/, "").slice(0, 1000);
}
