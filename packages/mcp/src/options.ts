import type { KeelsonError } from "@keelson/contracts";
import type {
  AuthProvider,
  ElicitRequestFormParams,
  ElicitResult,
  OAuthClientProvider,
} from "@modelcontextprotocol/client";

/** How a person signs in, for OAuth's authorization-code flow. */
export interface McpAuthorization {
  /** Where the authorization server sends the person's browser afterwards. */
  redirectUrl: string;
  /** The https address of the app's client metadata document, used in place of registration where a server allows. */
  clientMetadataUrl?: string;
  /** Sends the person to `url`, and resolves to the address at which their browser arrived, with its query. */
  authorize(url: URL, context: { server: string; signal: AbortSignal }): string | URL | Promise<string | URL>;
}

export interface McpClientsOptions {
  /** The children's working folder, and the base of a relative `cwd`. */
  directory?: string;
  /** Told once of each outage, and of each skipped tool. The default writes a warning to the console. */
  onError?(error: KeelsonError, context: { server: string }): void;
  /** How long after a server's first start began `listTools` still waits for it. Default 10,000. */
  maxWaitMs?: number;
  authorization?: McpAuthorization;
  /** A provider of the official client, in place of the server's `oauth`: to store tokens, or for another grant. */
  authProvider?(server: string): OAuthClientProvider | AuthProvider | undefined;
  /** Answers a server that asks for a form to be filled in. Without it, servers are told that they cannot ask. */
  onElicitation?(
    request: ElicitRequestFormParams,
    context: { server: string; signal: AbortSignal },
  ): ElicitResult | Promise<ElicitResult>;
}
