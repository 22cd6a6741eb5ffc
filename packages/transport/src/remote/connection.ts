import { AGENT_CARD_PATH } from "@a2a-js/sdk";
import {
  type Client,
  ClientFactory,
  DefaultAgentCardResolver,
  JsonRpcTransportFactory,
  RestTransportFactory,
} from "@a2a-js/sdk/client";
import {
  createRedactor,
  errorMessage,
  isKeelsonError,
  KeelsonError,
  SHORTEST_SECRET,
} from "@keelson/contracts";
import { checkHeaders, checkHttpUrl, describeNetworkError, isPassingStatus } from "../http/outgoing.js";
import { clip } from "../trace/trace-event.js";

export interface ConnectionOptions {
  /** The server's base address, or that of its card if it ends in `.json`. */
  url: string;
  /** Sent as `Authorization: Bearer`. */
  token?: string;
  headers?: Readonly<Record<string, string>>;
  /** Origins besides that of `url` that may be sent the token and the headers, for a card that points to one. */
  allowedOrigins?: readonly string[];
}

const CARD_TIMEOUT_MS = 10_000;
const CARD_KEPT_MS = 300_000;
const OLDER_CARD_PATH = ".well-known/agent.json";

/** The official client for one remote agent, in whichever version and binding its card offers. */
export class Connection {
  readonly #subject: string;
  readonly #url: URL;
  readonly #headers: [string, string][];
  readonly #origins: ReadonlySet<string>;
  #client: { ready: Promise<Client & { streams: boolean }>; until: number } | undefined;

  constructor(subject: string, { url, token, headers, allowedOrigins = [] }: ConnectionOptions) {
    this.#subject = subject;
    this.#url = checkHttpUrl(url, `${subject}: url`, "invalid_config");
    this.#headers = [
      ...checkHeaders({ ...headers, ...(token && { authorization: `Bearer ${token.trim()}` }) }, subject),
    ];
    const others = allowedOrigins.map((origin) =>
      checkHttpUrl(origin, `${subject}: allowedOrigins`, "invalid_config"),
    );
    this.#origins = new Set([this.#url, ...others].map(({ origin }) => origin));
  }

  /** The card is read on first use, so that an agent that is down does not keep this server from starting. */
  client(): Promise<Client & { streams: boolean }> {
    if (this.#client && Date.now() < this.#client.until) return this.#client.ready;
    const ready = this.#connect();
    this.#client = { ready, until: Date.now() + CARD_KEPT_MS };
    ready.catch(() => (this.#client = undefined));
    return ready;
  }

  /** A coded error for whatever the client threw. */
  explain(thrown: unknown): KeelsonError {
    if (isKeelsonError(thrown)) return thrown;
    // What `fetch` throws when a reply breaks off.
    if (thrown instanceof TypeError && thrown.cause) return this.#unreachable(thrown);
    return this.failure("provider_rejected", `refused the request: ${errorMessage(thrown)}`);
  }

  /** `problem` may quote the remote server, and that may quote our credentials. */
  failure(code: KeelsonError["code"], problem: string): KeelsonError {
    const secrets = this.#headers
      .flatMap(([, value]) => value.split(" ").slice(-1))
      .filter((secret) => secret.length >= SHORTEST_SECRET);
    const safe = createRedactor(secrets, { mask: "[secret]" })(problem);
    return new KeelsonError(code, `${this.#subject} ${clip(safe)}`);
  }

  async #connect(): Promise<Client & { streams: boolean }> {
    const legacyCompat = { enabled: true };
    const fetchImpl: typeof fetch = (address, init) => this.#fetch(address, init);
    const resolver = new DefaultAgentCardResolver({
      legacyCompat,
      fetchImpl: (_address, init): Promise<Response> => this.#fetchCard(init),
    });
    const transports = [
      new JsonRpcTransportFactory({ fetchImpl, legacyCompat }),
      new RestTransportFactory({ fetchImpl, legacyCompat }),
    ];
    try {
      const card = await resolver.resolve(this.#url.href);
      // Some servers give their endpoint as a path.
      const supportedInterfaces = card.supportedInterfaces
        .filter(({ protocolBinding }) => !/grpc/i.test(protocolBinding))
        .map((offer) => ({ ...offer, url: new URL(offer.url, this.#url).href }));
      const client = await new ClientFactory({ transports }).createFromAgentCard({
        ...card,
        supportedInterfaces,
      });
      return Object.assign(client, { streams: card.capabilities?.streaming === true });
    } catch (error) {
      if (isKeelsonError(error)) throw error;
      throw this.failure(
        "provider_bad_response",
        `has no agent card that can be used: ${errorMessage(error)}`,
      );
    }
  }

  async #fetchCard(init: RequestInit | undefined): Promise<Response> {
    const options = { ...init, signal: AbortSignal.timeout(CARD_TIMEOUT_MS) };
    if (this.#url.pathname.endsWith(".json")) return this.#fetch(this.#url, options);
    const base = `${this.#url.origin}${this.#url.pathname.replace(/\/?$/, "/")}`;
    const reply = await this.#fetch(base + AGENT_CARD_PATH, options);
    if (reply.status !== 404) return reply;
    await reply.body?.cancel();
    return this.#fetch(base + OLDER_CARD_PATH, options);
  }

  async #fetch(address: string | URL | Request, init: RequestInit | undefined): Promise<Response> {
    const { origin } = new URL(address instanceof Request ? address.url : address);
    const hasCredentials = this.#headers.length > 0;
    if (hasCredentials && !this.#origins.has(origin)) {
      throw this.failure(
        "invalid_config",
        `has a card that points to ${origin}. To send its credentials there, add that to its allowedOrigins.`,
      );
    }
    const headers = new Headers(init?.headers);
    for (const [name, value] of this.#headers) headers.set(name, value);
    const reply = await fetch(address, {
      ...init,
      headers,
      redirect: hasCredentials ? "manual" : "follow",
    }).catch((error: unknown) => {
      throw this.#unreachable(error);
    });
    const refusal = this.#refusalOf(reply.status);
    if (!refusal) return reply;
    await reply.body?.cancel();
    throw refusal;
  }

  #refusalOf(status: number): KeelsonError | undefined {
    if (status === 401 || status === 403)
      return this.failure("provider_auth", `answered ${status}. Check its token.`);
    if (status >= 300 && status < 400)
      return this.failure(
        "invalid_config",
        "redirects, and credentials are not sent on. Give its final address.",
      );
    if (!isPassingStatus(status)) return undefined;
    return this.failure(
      status === 429 ? "provider_rate_limit" : "provider_unavailable",
      `answered ${status}.`,
    );
  }

  #unreachable(error: unknown): KeelsonError {
    return this.failure(
      "provider_unavailable",
      `at ${this.#url.origin} cannot be reached: ${describeNetworkError(error)}.`,
    );
  }
}
