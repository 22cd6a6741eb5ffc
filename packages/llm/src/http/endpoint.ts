import { type CallOptions, KeelsonError, LONGEST_TIMER_MS, ModelError } from "@keelson/contracts";
import type { ConnectionOptions } from "../options.js";
import { defaultTransfer } from "./direct-transfer.js";
import { fetchTransfer, type HttpRequest, type Transfer } from "./transfer.js";

export interface Service {
  provider: string;
  baseURL: string;
  /** Where its key may be in the environment, first choice first. */
  keyVariables: readonly string[];
  keyOptional?: boolean;
  /** Ends the message of `missing_api_key`, where there is another way in. */
  keyAlternative?: string;
}

export interface Outgoing {
  key: string | undefined;
  stream: boolean;
}

/** Has an SDK build one request, with its address, headers and credentials. */
export type Compose<Body> = (body: Body, outgoing: Outgoing) => Promise<HttpRequest>;

/** A provider's address with checked options. It holds secrets, so it must stay inside closures. */
export interface Endpoint<Body = never> extends Connection {
  /** Loads the SDK on first use. */
  connect(): Promise<Compose<Body>>;
}

export interface Connection extends Service, Pick<ConnectionOptions, "apiKey" | "extraBody"> {
  /** Names are in lower case. */
  headers: Record<string, string>;
  maxRetries: number;
  maxRetryWaitMs: number;
  timeoutMs: number;
  transfer(request: HttpRequest): Transfer;
}

/** The text without surrounding space, such as the newline of a key file. Blank counts as absent. */
export function given(value: unknown): string | undefined {
  return (typeof value === "string" && value.trim()) || undefined;
}

export function fromEnvironment(...variables: readonly string[]): string | undefined {
  for (const variable of variables) {
    const value = given(process.env[variable]);
    if (value) return value;
  }
  return undefined;
}

export function createEndpoint<Body>(
  service: Service,
  options: ConnectionOptions,
  connect: (connection: Connection) => Promise<Compose<Body>>,
): Endpoint<Body> {
  checkBaseURL(service.baseURL, service.provider);
  const ownFetch = options.fetch;
  const connection: Connection = {
    ...service,
    apiKey: options.apiKey,
    extraBody: options.extraBody,
    headers: checkHeaders(options.headers ?? {}),
    maxRetries: checkCount("maxRetries", options.maxRetries ?? 2, 0),
    maxRetryWaitMs: checkCount("maxRetryWaitMs", options.maxRetryWaitMs ?? 60_000, 0),
    timeoutMs: checkCount("timeoutMs", options.timeoutMs ?? 600_000, 1),
    transfer: ownFetch ? (request): Transfer => fetchTransfer(ownFetch, request) : defaultTransfer,
  };
  let connecting: Promise<Compose<Body>> | undefined;
  return {
    ...connection,
    connect(): Promise<Compose<Body>> {
      connecting ??= connect(connection).catch((error: unknown) => {
        connecting = undefined;
        throw error;
      });
      return connecting;
    },
  };
}

/** The key for one call. */
export function resolveKey(connection: Connection, call: CallOptions): string | undefined {
  const { provider, keyVariables, keyAlternative = "" } = connection;
  const key =
    given(call.keys?.[provider]) ??
    given(call.apiKey) ??
    given(connection.apiKey) ??
    fromEnvironment(...keyVariables);
  if (key === undefined) {
    if (connection.keyOptional) return undefined;
    const message =
      `There is no API key for ${provider}. Set ${keyVariables.join(" or ")}, pass the \`apiKey\` option, ` +
      `or send the x-${provider}-api-key header.${keyAlternative}`;
    throw new ModelError("missing_api_key", message, { provider });
  }
  // Checked here because the error that `Headers` would throw quotes the value.
  if (/[^ -~]/.test(key)) {
    const message = `The API key for ${provider} holds a line break or a character outside ASCII. Copy it again.`;
    throw new ModelError("provider_auth", message, { provider });
  }
  return key;
}

export function checkModelId(modelId: unknown, provider: string): void {
  if (given(modelId)) return;
  throw new KeelsonError("invalid_config", `The first argument must be the id of a model of ${provider}.`);
}

export function checkBaseURL(baseURL: string, provider: string): URL {
  const url = URL.canParse(baseURL) ? new URL(baseURL) : undefined;
  // The address is not quoted, because it may hold a password.
  if (!url || !/^https?:$/.test(url.protocol)) {
    const message = `The base URL for ${provider} must be an http:// or https:// address.`;
    throw new KeelsonError("invalid_config", message);
  }
  if (url.username || url.password) {
    const message = `The base URL for ${provider} holds a user name or password. Use \`apiKey\` or \`headers\`.`;
    throw new KeelsonError("invalid_config", message);
  }
  return url;
}

function checkCount(name: string, value: number, least: number): number {
  if (Number.isInteger(value) && value >= least && value <= LONGEST_TIMER_MS) return value;
  const message = `\`${name}\` must be a whole number from ${least} to ${LONGEST_TIMER_MS}.`;
  throw new KeelsonError("invalid_config", message);
}

function checkHeaders(headers: Readonly<Record<string, string>>): Record<string, string> {
  const checked: Record<string, string> = {};
  for (const [name, value] of Object.entries(headers)) {
    if (!/^[\w!#$%&'*+.^`|~-]+$/.test(name)) {
      throw new KeelsonError("invalid_config", "A name in `headers` is not a valid header name.");
    }
    if (typeof value !== "string" || /[^\t -~\xa0-\xff]/.test(value.trim())) {
      throw new KeelsonError("invalid_config", `The value of header "${name}" is not a valid header value.`);
    }
    checked[name.toLowerCase()] = value.trim();
  }
  return checked;
}
