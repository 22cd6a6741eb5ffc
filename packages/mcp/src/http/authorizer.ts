import { randomUUID } from "node:crypto";
import { isKeelsonError, KeelsonError, timeoutSignal } from "@keelson/contracts";
import {
  type AuthProvider,
  auth,
  computeScopeUnion,
  extractWWWAuthenticateParams,
  type FetchLike,
  isStrictScopeSuperset,
  type OAuthClientProvider,
} from "@modelcontextprotocol/client";
import type { McpRemoteServer } from "../config.js";
import { describeFailure } from "../failures.js";
import type { ServerContext } from "../server-context.js";
import { waitFor } from "../waiting.js";
import { boundedFetch } from "./bounded-fetch.js";
import { ConfiguredProvider } from "./oauth-provider.js";

const SIGN_IN_MS = 600_000;

/**
 * Keeps one server's token, across connections. The transports could, but they would renew it once for each
 * refused request, and send the server's `headers` to the authorization server too.
 */
export class Authorizer {
  readonly #server: ServerContext;
  readonly #config: McpRemoteServer;
  readonly #provider: OAuthClientProvider | AuthProvider | undefined;
  /** The configured scope, beyond which no server can make us ask. */
  readonly #ceiling: string | undefined;
  #renewal: Promise<void> | undefined;
  #scope: string | undefined;

  constructor(server: ServerContext, config: McpRemoteServer) {
    this.#server = server;
    this.#config = config;
    this.#ceiling = config.oauth ? config.oauth.scope : undefined;
    this.#scope = this.#ceiling;
    this.#provider = server.options.authProvider?.(server.name) ?? providerFor(server, config);
  }

  /** A request that is refused with 401 or 403 did not run, so it is sent again: once for each. */
  readonly fetch: FetchLike = async (url, init) => {
    for (const answered = new Set<number>(); ; ) {
      const token = await this.#token();
      const headers = new Headers(init?.headers);
      if (token) headers.set("authorization", `Bearer ${token}`);
      const response = await fetch(url, { ...init, headers });
      const { status } = response;
      const needsScope =
        status === 403 && extractWWWAuthenticateParams(response).error === "insufficient_scope";
      // A goodbye is not worth a sign-in, nor a background stream a wider scope.
      const isOptional = init?.method === "DELETE" || (needsScope && init?.method === "GET");
      if ((status !== 401 && !needsScope) || isOptional) return response;
      await response.body?.cancel();
      if (!this.#provider || answered.has(status)) throw this.#refusal(response);
      answered.add(status);
      if (token !== (await this.#token())) continue;
      this.#renewal ??= this.#renew(this.#provider, response).finally(() => {
        this.#renewal = undefined;
      });
      await waitFor(this.#renewal, init?.signal ?? undefined);
    }
  };

  async #token(): Promise<string | undefined> {
    const provider = this.#provider;
    if (!provider) return undefined;
    const token = "tokens" in provider ? (await provider.tokens())?.access_token : await provider.token();
    this.#server.secrets.addToken(token);
    return token;
  }

  #refusal(response: Response): KeelsonError {
    if (response.status === 403) {
      const { scope = "that it needs" } = extractWWWAuthenticateParams(response);
      return new KeelsonError("forbidden", `It answered 403: the token lacks the scope ${scope}.`);
    }
    const advice = this.#provider
      ? "It refused a new token too."
      : "Check its `headers`, or give it `oauth` with a `clientId` and a `clientSecret`. " +
        "For a person to sign in, pass the `authorization` option.";
    return new KeelsonError("unauthorized", `It answered 401. ${advice}`);
  }

  async #renew(provider: OAuthClientProvider | AuthProvider, response: Response): Promise<void> {
    const { closed, timeoutMs, secrets } = this.#server;
    const late = `The authorization server did not answer within ${timeoutMs} ms.`;
    // A request's limit covers its body, which is read after `fetch` returns.
    const releases: (() => void)[] = [];
    const fetchFn: FetchLike = boundedFetch((url, init) => {
      const { signal, release } = timeoutSignal(late, timeoutMs, closed);
      releases.push(release);
      return fetch(url, { ...init, signal });
    });
    try {
      if ("tokens" in provider) await this.#runOAuth(provider, response, fetchFn);
      else await provider.onUnauthorized?.({ response, serverUrl: new URL(this.#config.url), fetchFn });
    } catch (error) {
      // What was discovered while the authorization server was in trouble may be wrong.
      if ("tokens" in provider) await provider.invalidateCredentials?.("discovery");
      if (isKeelsonError(error, "unauthorized")) throw error;
      const code =
        error instanceof Error && error.name === "OAuthError" && "code" in error ? ` (${error.code})` : "";
      const reason = describeFailure(error, secrets);
      throw new KeelsonError("unauthorized", `OAuth failed${code}: ${reason}`);
    } finally {
      for (const release of releases) release();
    }
  }

  async #runOAuth(provider: OAuthClientProvider, response: Response, fetchFn: FetchLike): Promise<void> {
    const { resourceMetadataUrl, scope: wanted } = extractWWWAuthenticateParams(response);
    const isStepUp = response.status === 403;
    const granted = (await provider.tokens())?.scope;
    if (!this.#ceiling) this.#scope = computeScopeUnion(this.#scope, isStepUp ? granted : undefined, wanted);
    else if (isStepUp && isStrictScopeSuperset(wanted, this.#ceiling)) {
      throw new KeelsonError("unauthorized", `It needs the scope "${wanted}". Add that to \`oauth.scope\`.`);
    }
    const options = { serverUrl: this.#config.url, resourceMetadataUrl, scope: this.#scope, fetchFn };
    const forceReauthorization = isStepUp && isStrictScopeSuperset(this.#scope, granted);

    let signInUrl: URL | undefined;
    const { authorization } = this.#server.options;
    const watched = observeRedirect(provider, (url) => {
      signInUrl = url;
    });
    if ((await auth(watched, { ...options, forceReauthorization })) === "AUTHORIZED") return;
    if (!signInUrl || !authorization) {
      this.#server.signIn = "missed";
      throw new KeelsonError("unauthorized", "A person must sign in. Call `connect()` once they have.");
    }
    if (!signInUrl.searchParams.has("state")) signInUrl.searchParams.set("state", randomUUID());
    await auth(provider, { ...options, ...(await this.#signIn(signInUrl)) });
  }

  async #signIn(url: URL): Promise<{ authorizationCode: string; iss: string | undefined }> {
    const server = this.#server;
    const state = url.searchParams.get("state");
    // The app is about to open this address, and a server chose it.
    if (!/^https?:$/.test(url.protocol)) throw new Error("The sign-in address is not http or https.");
    const { signal, release } = timeoutSignal("The sign-in took too long.", SIGN_IN_MS, server.closed);
    server.signIn = "waiting";
    try {
      const { authorization } = server.options;
      const arrival = Promise.resolve(authorization?.authorize(url, { server: server.name, signal }));
      const reply = new URL(String(await waitFor(arrival, signal)), authorization?.redirectUrl).searchParams;
      if (reply.get("state") !== state) throw new Error("The reply's `state` is not that of this sign-in.");
      const authorizationCode = reply.get("code");
      if (!authorizationCode) throw new Error(`The sign-in ended with "${reply.get("error") ?? "no code"}".`);
      server.secrets.addToken(authorizationCode);
      server.signIn = "done";
      return { authorizationCode, iss: reply.get("iss") ?? undefined };
    } catch (error) {
      server.signIn = "missed";
      throw error;
    } finally {
      release();
    }
  }
}

function providerFor(
  server: ServerContext,
  { oauth, headers }: McpRemoteServer,
): OAuthClientProvider | undefined {
  const { authorization } = server.options;
  const hasOwnToken = Object.keys(headers).some((name) => name.toLowerCase() === "authorization");
  const config = oauth ?? (!hasOwnToken && { grant: "authorization_code" as const });
  if (!config || (config.grant === "authorization_code" && !authorization)) return undefined;
  return new ConfiguredProvider(config, authorization, server.secrets);
}

/** The same provider, which also tells `onRedirect` where a person must go. */
function observeRedirect(provider: OAuthClientProvider, onRedirect: (url: URL) => void): OAuthClientProvider {
  return new Proxy(provider, {
    get(target, key): unknown {
      if (key === "redirectToAuthorization") {
        return (url: URL): unknown => {
          onRedirect(url);
          return target.redirectToAuthorization(url);
        };
      }
      const value: unknown = Reflect.get(target, key);
      return typeof value === "function" ? value.bind(target) : value;
    },
  });
}
