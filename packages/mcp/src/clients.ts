import { KeelsonError, type ToolSource } from "@keelson/contracts";
import { parseMcpConfig } from "./config.js";
import type { McpClientsOptions } from "./options.js";
import { type McpServerState, Supervisor } from "./supervisor.js";
import type { McpTool, ToolDefinition } from "./tools/definitions.js";
import { ToolNames } from "./tools/names.js";
import { waitFor } from "./waiting.js";

export interface McpServerStatus {
  name: string;
  state: McpServerState;
  /** By the names that a model sees. */
  tools: string[];
  /** Why it is `failed` or `reconnecting`. It may end with a child's last output. */
  error?: string;
}

export interface McpToolSource extends ToolSource {
  listTools(options?: { signal?: AbortSignal }): Promise<readonly McpTool[]>;
}

/**
 * The tools of some MCP servers. A server starts when it is first needed.
 *
 * @example
 * const mcp = new McpClients({ files: { command: "node", args: ["server.js"] } });
 * const agent = new Agent({ name: "assistant", model, tools: [mcp] });
 * await agent.run("What is in notes.txt?");
 * await mcp.close();
 */
export class McpClients implements McpToolSource {
  /** In the config's order, with the disabled ones. */
  readonly names: readonly string[];

  readonly #servers: Supervisor[];
  readonly #toolNames: ToolNames;
  readonly #sources = new Map<string, McpToolSource>();
  readonly #offered = new WeakMap<readonly ToolDefinition[], McpTool[]>();

  /** `config` is anything that `parseMcpConfig` takes. */
  constructor(config: unknown, options: McpClientsOptions = {}) {
    checkOptions(options);
    const servers = Object.entries(parseMcpConfig(config, options));
    this.names = Object.freeze(servers.map(([name]) => name));
    this.#servers = servers.map(([name, server]) => new Supervisor(name, server, options));
    this.#toolNames = new ToolNames(this.names);
    for (const server of this.#servers) {
      const needed = [...this.#rivalsOf(server), server];
      this.#sources.set(server.context.name, {
        listTools: async (request): Promise<readonly McpTool[]> =>
          (await this.#list(needed, request?.signal)).at(-1) ?? [],
      });
    }
  }

  async listTools(options?: { signal?: AbortSignal }): Promise<readonly McpTool[]> {
    return (await this.#list(this.#servers, options?.signal)).flat();
  }

  /** One server's tools, under the same names as in the whole list. */
  source(name: string): McpToolSource {
    const source = this.#sources.get(name);
    if (source) return source;
    const known = this.names.join(", ") || "none";
    throw new KeelsonError(
      "invalid_config",
      `There is no MCP server named "${name}". Known servers: ${known}.`,
    );
  }

  /** Tries every server that is not connected, side by side. One that is down shows in the result. */
  async connect(): Promise<McpServerStatus[]> {
    await Promise.all(this.#servers.map((server) => server.connect()));
    for (const server of this.#servers) this.#toolsOf(server);
    return this.status();
  }

  status(): McpServerStatus[] {
    // Asking while servers are still starting must not let the quickest choose its names first.
    const names = this.#toolNames.copy();
    return this.#servers.map(({ context: { name, config }, state, tools = [], error }) => ({
      name,
      state,
      tools: names.assign(
        name,
        tools.map((tool) => tool.name),
        config.prefix,
      ),
      ...(error && { error: error.message }),
    }));
  }

  /** Ends every session and child, for good. */
  async close(): Promise<void> {
    await Promise.all(this.#servers.map((server) => server.close()));
  }

  /** The servers that have first call on a name that this one may want. */
  #rivalsOf(server: Supervisor): Supervisor[] {
    const competes = ({ context: { config } }: Supervisor): boolean => config.enabled && !config.prefix;
    return competes(server) ? this.#servers.slice(0, this.#servers.indexOf(server)).filter(competes) : [];
  }

  async #list(servers: readonly Supervisor[], signal: AbortSignal | undefined): Promise<McpTool[][]> {
    const waits = servers.flatMap((server) => server.prepare() ?? []);
    if (waits.length > 0) await waitFor(Promise.all(waits), signal);
    return servers.map((server) => this.#toolsOf(server));
  }

  #toolsOf(server: Supervisor): McpTool[] {
    const definitions = server.tools;
    if (!definitions) return [];
    const known = this.#offered.get(definitions);
    if (known) return known;

    const { name, config } = server.context;
    const names = this.#toolNames.assign(
      name,
      definitions.map((tool) => tool.name),
      config.prefix,
    );
    const tools = definitions.map(
      (definition, index): McpTool => ({
        ...definition,
        name: names[index] ?? definition.name,
        server: name,
        originalName: definition.name,
        ...(config.timeout && { timeoutMs: config.timeout }),
        execute: (args, context): Promise<unknown> => server.call(definition, args, context.signal),
      }),
    );
    this.#offered.set(definitions, tools);
    if (!config.prefix) for (const tool of tools) this.#reportIfLate(server, tool);
    return tools;
  }

  /** The one case in which a name depends on timing. Approval rules name tools, so somebody must hear of it. */
  #reportIfLate(server: Supervisor, tool: McpTool): void {
    const holder = this.#toolNames.ownerOf(tool.originalName);
    if (holder?.tool !== tool.originalName) return;
    if (this.names.indexOf(holder.server) <= this.names.indexOf(tool.server)) return;
    const message =
      `Tool "${tool.originalName}" of MCP server "${tool.server}" is offered as "${tool.name}", because ` +
      `"${holder.server}" offered that name first. Set \`prefix\` on one of them for names that never vary.`;
    server.report(new KeelsonError("conflict", message));
  }
}

function checkOptions({ maxWaitMs, authorization }: McpClientsOptions): void {
  if (maxWaitMs !== undefined && !(typeof maxWaitMs === "number" && maxWaitMs >= 0)) {
    throw new KeelsonError("invalid_config", "McpClients: `maxWaitMs` must be a number, 0 or more.");
  }
  if (
    authorization &&
    !(URL.canParse(authorization.redirectUrl) && typeof authorization.authorize === "function")
  ) {
    const message = "McpClients: `authorization` needs a `redirectUrl` address and an `authorize` function.";
    throw new KeelsonError("invalid_config", message);
  }
}
