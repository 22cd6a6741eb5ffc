import type { CodingAgentOptions } from "@keelson/coding-agent";

export interface OpenCodeAgentOptions extends CodingAgentOptions {
  /** A running `opencode serve`. Without it, one is started on loopback, and started again if it dies. */
  baseUrl?: string;
  /** That server's password. By default OPENCODE_SERVER_PASSWORD. */
  password?: string;
  /** The program to start. "opencode" by default. */
  command?: string;
  /** What an opencode.json would hold, such as a `provider`, for a server that is started here. */
  config?: Readonly<Record<string, unknown>>;
  /** "provider/model". By default OpenCode chooses. */
  model?: string;
  /** One of OpenCode's agent presets, such as "plan". */
  agent?: string;
  /** The workspace. By default ./workspace or, if nothing has to be written, the folder of the server at `baseUrl`. */
  directory?: string;
}
