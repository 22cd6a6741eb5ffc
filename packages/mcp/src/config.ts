import { resolve } from "node:path";
import { describeIssues, didYouMean, isObject, KeelsonError } from "@keelson/contracts";
import type * as z from "zod";
import { remoteSchema, stdioSchema } from "./config-schema.js";

interface CommonConfig {
  enabled: boolean;
  /** In milliseconds: for the start, for a tool list, and for each call. */
  timeout?: number;
  /** Only these tools, by the server's own names. */
  tools?: string[];
  /** Always name its tools `server__tool`. */
  prefix?: boolean;
}

export interface McpStdioServer extends CommonConfig {
  type: "stdio";
  command: string;
  args: string[];
  env: Record<string, string>;
  /** Absolute. */
  cwd?: string;
}

export interface McpOAuthConfig {
  grant: "client_credentials" | "authorization_code";
  clientId?: string;
  clientSecret?: string;
  scope?: string;
  /** The only authorization server that may be sent these credentials. */
  issuer?: string;
}

export interface McpRemoteServer extends CommonConfig {
  /** `http` and `remote` both try streamable HTTP, then SSE. */
  type: "http" | "sse" | "remote";
  url: string;
  headers: Record<string, string>;
  oauth?: McpOAuthConfig | false;
}

export type McpServerConfig = McpStdioServer | McpRemoteServer;

/** Servers by name, as plain JSON. Parsing it again changes nothing. */
export type McpConfig = Record<string, McpServerConfig>;

const TYPES = new Map<string, McpServerConfig["type"]>([
  ["stdio", "stdio"],
  ["local", "stdio"],
  ["http", "http"],
  ["streamablehttp", "http"],
  ["sse", "sse"],
  ["remote", "remote"],
]);

/** Checks a record of servers, or `{ mcpServers }`, and gives it in one spelling. Throws `invalid_config`. */
export function parseMcpConfig(config: unknown, options: { directory?: string } = {}): McpConfig {
  const servers = isObject(config) && "mcpServers" in config ? config.mcpServers : config;
  if (!isObject(servers)) {
    const example = '{ "files": { "command": "node", "args": ["server.js"] } }';
    throw new KeelsonError("invalid_config", `The MCP config must hold servers by name, such as ${example}.`);
  }
  if (isObject(config) && servers !== config) {
    const stray = Object.keys(config).find((key) => key !== "mcpServers" && isServer(config[key]));
    if (stray) throw mistake(stray, "it stands beside `mcpServers`. Move it inside.");
  }
  const entries = Object.entries(servers).filter(([name]) => name !== "$schema");
  return Object.fromEntries(
    entries.map(([name, entry]) => [name, parseServer(name, entry, options.directory)]),
  );
}

function isServer(value: unknown): boolean {
  return isObject(value) && ("command" in value || "url" in value);
}

function parseServer(name: string, entry: unknown, directory: string | undefined): McpServerConfig {
  if (!name.trim()) throw mistake(name, "its name is empty.");
  if (!isObject(entry)) throw mistake(name, "expected an object with a `command` or a `url`.");
  const type = typeOf(name, entry);
  if (type !== "stdio") {
    const server = check(name, remoteSchema, entry);
    const { url, headers = {}, oauth } = server;
    return plain({ type, url, headers, oauth, ...commonOf(name, server) });
  }
  const server = check(name, stdioSchema, entry);
  const [command = "", ...args] = [...server.command, ...(server.args ?? [])];
  const env = { ...server.environment, ...server.env };
  const twice = Object.entries(server.environment ?? {}).find(([key, value]) => env[key] !== value);
  if (twice) throw mistake(name, `\`env\` and \`environment\` disagree on ${twice[0]}.`);
  const cwd = server.cwd || directory ? resolve(directory ?? "", server.cwd ?? "") : undefined;
  return plain({ type, command: command.trim(), args, env, cwd, ...commonOf(name, server) });
}

function typeOf(name: string, { type, command, url }: Record<string, unknown>): McpServerConfig["type"] {
  if (type === undefined) {
    if (command !== undefined && url !== undefined) throw mistake(name, "give `command` or `url`, not both.");
    if (command === undefined && url === undefined) throw mistake(name, "it needs a `command` or a `url`.");
    return url === undefined ? "stdio" : "remote";
  }
  const known = typeof type === "string" && TYPES.get(type.toLowerCase().replace(/[\s_-]/g, ""));
  if (known) return known;
  const hint = didYouMean(String(type), [...TYPES.keys()]);
  throw mistake(name, `type: Expected "stdio", "local", "http", "sse" or "remote".${hint}`);
}

function commonOf(name: string, server: Partial<CommonConfig> & { disabled?: boolean }): CommonConfig {
  const { enabled, disabled, timeout, tools, prefix } = server;
  if (enabled !== undefined && enabled === disabled) {
    throw mistake(name, "`enabled` and `disabled` contradict each other.");
  }
  return { enabled: enabled ?? !disabled, timeout, tools: tools?.includes("*") ? undefined : tools, prefix };
}

function check<Output>(name: string, schema: z.ZodType<Output>, entry: unknown): Output {
  const result = schema.safeParse(entry, { error: suggestKey });
  if (result.success) return result.data;
  throw mistake(name, describeIssues(result.error.issues));
}

function suggestKey(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.code !== "unrecognized_keys") return undefined;
  const known = Object.keys((issue.inst as z.ZodObject).shape);
  return issue.keys.map((key) => `Unrecognized key: "${key}".${didYouMean(key, known)}`).join(" ");
}

/** Drops the keys that have no value. */
function plain(server: McpServerConfig): McpServerConfig {
  return JSON.parse(JSON.stringify(server));
}

function mistake(name: string, problem: string): KeelsonError {
  return new KeelsonError("invalid_config", `MCP server ${JSON.stringify(name)}: ${problem}`);
}
