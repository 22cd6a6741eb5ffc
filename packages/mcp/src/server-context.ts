import type { McpServerConfig } from "./config.js";
import type { McpClientsOptions } from "./options.js";
import type { Secrets } from "./secrets.js";

/** What all the connections to one server share. */
export interface ServerContext {
  readonly name: string;
  readonly config: McpServerConfig;
  readonly options: McpClientsOptions;
  readonly secrets: Secrets;
  /** For a start, a tool list, or a request to the authorization server. */
  readonly timeoutMs: number;
  readonly closed: AbortSignal;
  /** A start has no deadline while a person signs in, and is not tried again by itself once they did not. */
  signIn?: "waiting" | "done" | "missed";
}
