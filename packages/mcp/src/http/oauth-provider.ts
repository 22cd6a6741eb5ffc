import { KeelsonError } from "@keelson/contracts";
import type {
  OAuthClientInformationContext,
  OAuthClientMetadata,
  OAuthClientProvider,
  OAuthDiscoveryState,
  StoredOAuthClientInformation,
  StoredOAuthTokens,
} from "@modelcontextprotocol/client";
import type { McpOAuthConfig } from "../config.js";
import type { McpAuthorization } from "../options.js";
import type { Secrets } from "../secrets.js";

/** The state of either grant, in memory. */
export class ConfiguredProvider implements OAuthClientProvider {
  // The client's own warnings quote the authorization server's replies, unredacted.
  readonly sdkLogger = {};
  readonly redirectUrl: string | undefined;
  readonly clientMetadataUrl: string | undefined;
  readonly clientMetadata: OAuthClientMetadata;

  readonly #config: McpOAuthConfig;
  readonly #secrets: Secrets;
  #issuer: string | undefined;
  #registered: StoredOAuthClientInformation | undefined;
  #tokens: StoredOAuthTokens | undefined;
  #discovery: OAuthDiscoveryState | undefined;
  #verifier = "";

  constructor(config: McpOAuthConfig, authorization: McpAuthorization | undefined, secrets: Secrets) {
    const needsPerson = config.grant === "authorization_code";
    this.#config = config;
    this.#secrets = secrets;
    this.#issuer = config.issuer;
    this.redirectUrl = needsPerson ? authorization?.redirectUrl : undefined;
    this.clientMetadataUrl = authorization?.clientMetadataUrl;
    this.clientMetadata = {
      client_name: "Keelson",
      redirect_uris: this.redirectUrl ? [this.redirectUrl] : [],
      grant_types: needsPerson ? ["authorization_code", "refresh_token"] : ["client_credentials"],
    };
  }

  clientInformation(context?: OAuthClientInformationContext): StoredOAuthClientInformation | undefined {
    const { clientId, clientSecret } = this.#config;
    if (!clientId) return this.#registered;
    // The MCP server names its authorization server, and must not be able to send the secret elsewhere later.
    const issuer = context?.issuer ?? this.#issuer;
    if (this.#issuer && issuer?.replace(/\/$/, "") !== this.#issuer.replace(/\/$/, "")) {
      const message = `It names the authorization server ${issuer}, but the credentials are for ${this.#issuer}.`;
      throw new KeelsonError("unauthorized", message);
    }
    return { client_id: clientId, client_secret: clientSecret, issuer };
  }

  saveClientInformation(information: StoredOAuthClientInformation): void {
    this.#secrets.addToken(information.client_secret);
    this.#registered = information;
  }

  tokens(): StoredOAuthTokens | undefined {
    return this.#tokens;
  }

  saveTokens(tokens: StoredOAuthTokens): void {
    this.#secrets.addToken(tokens.refresh_token);
    this.#issuer ??= tokens.issuer;
    this.#tokens = tokens;
  }

  prepareTokenRequest(scope?: string): URLSearchParams | undefined {
    if (this.#config.grant !== "client_credentials") return undefined;
    return new URLSearchParams({ grant_type: "client_credentials", ...(scope && { scope }) });
  }

  /** The Authorizer takes the person there. */
  redirectToAuthorization(): void {}

  codeVerifier(): string {
    return this.#verifier;
  }

  saveCodeVerifier(verifier: string): void {
    this.#verifier = verifier;
  }

  discoveryState(): OAuthDiscoveryState | undefined {
    return this.#discovery;
  }

  saveDiscoveryState(state: OAuthDiscoveryState): void {
    this.#discovery = state;
  }

  invalidateCredentials(what: "all" | "client" | "tokens" | "verifier" | "discovery"): void {
    if (what === "all" || what === "client") this.#registered = undefined;
    if (what === "all" || what === "tokens") this.#tokens = undefined;
    if (what === "all" || what === "discovery") this.#discovery = undefined;
  }
}
