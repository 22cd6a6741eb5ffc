import { resolve } from "node:path";
import {
  type Backend,
  type BackendTurn,
  type OpenedTurn,
  redact,
  type SessionPlace,
  secretsIn,
  type TurnIds,
  type TurnSetup,
  type WorkspaceLayout,
} from "@keelson/coding-agent";
import { didYouMean, KeelsonError } from "@keelson/contracts";
import { type McpConfig, parseMcpConfig } from "@keelson/mcp";
import type { PermissionRule } from "@opencode-ai/sdk/v2/client";
import { basicAuth, type Client, call, clientFor, type Endpoint, importSdk } from "./api.js";
import { IdleFolders } from "./idle-folders.js";
import { connectServers } from "./mcp-servers.js";
import type { OpenCodeAgentOptions } from "./options.js";
import { checkPermissionNames } from "./permission-names.js";
import { stopSession } from "./requests.js";
import { sessionRules } from "./session-rules.js";
import { Supervisor } from "./supervisor.js";
import { OpenCodeTurn } from "./turn.js";

const IDLE_MS = 600_000;

export class OpenCodeBackend implements Backend {
  readonly label = "OpenCode";
  readonly layout: WorkspaceLayout;
  readonly isAttached: boolean;
  readonly secrets: string[];
  readonly #options: OpenCodeAgentOptions;
  readonly #server: Supervisor | Endpoint;
  readonly #model: { providerID: string; modelID: string } | undefined;
  readonly #mcp: McpConfig;
  readonly #connecting = new Map<string | undefined, Promise<void>>();
  /** Not for a server at `baseUrl`, where others may be at work. */
  readonly #idle: IdleFolders | undefined;

  constructor(options: OpenCodeAgentOptions, idleMs = IDLE_MS) {
    const { baseUrl, model, password = process.env.OPENCODE_SERVER_PASSWORD } = options;
    const [, providerID, modelID] = /^([^/]+)\/(.+)$/.exec(model?.trim() ?? "") ?? [];
    if (model !== undefined && !modelID)
      throw mistake(
        `its model must be "provider/model", such as "openai/gpt-4.1", and not ${JSON.stringify(model)}.`,
      );
    this.#options = options;
    this.#model = providerID && modelID ? { providerID, modelID } : undefined;
    this.#mcp = parseMcpConfig(options.mcp ?? {});
    this.isAttached = baseUrl !== undefined;
    this.#server =
      baseUrl === undefined
        ? new Supervisor(options)
        : { url: checkUrl(baseUrl), headers: basicAuth(password, process.env.OPENCODE_SERVER_USERNAME) };
    const server = this.#server;
    if (server instanceof Supervisor) this.#idle = new IdleFolders(idleMs, (folder) => server.unload(folder));
    this.layout = layoutFor(model ?? "");
    this.secrets = [
      ...secretsIn([{ password }, this.#mcp]),
      ...(this.#server instanceof Supervisor ? this.#server.secrets : []),
    ];
    for (const problem of checkPermissionNames(options.permissions)) this.#warn(problem);
  }

  async check(): Promise<void> {
    await importSdk();
    if (this.#server instanceof Supervisor) this.#server.check();
  }

  async start(): Promise<void> {
    const { client } = await this.#connect(undefined);
    await call((options) => client.global.health(options));
  }

  async open(setup: TurnSetup): Promise<OpenedTurn> {
    const leave = await this.#enter(setup.directory, setup.turn);
    try {
      const turn = await this.#open(setup);
      return { ...turn, end: (): Promise<void> => turn.end().finally(leave) };
    } catch (error) {
      leave();
      throw error;
    }
  }

  async pickUp({ session, directory, turn: id }: TurnIds): Promise<BackendTurn | undefined> {
    const leave = await this.#enter(directory, id);
    const { client, gone } = await this.#connect(directory);
    const turn = new OpenCodeTurn(client, session, id, gone);
    if (await turn.find())
      return {
        log: turn.log,
        leave: (): void => turn.leave(),
        end: (): Promise<void> => turn.end().finally(leave),
      };
    leave();
    return undefined;
  }

  async deleteSession({ session, directory }: SessionPlace): Promise<void> {
    const leave = await this.#enter(directory, session);
    try {
      const { client } = await this.#connect(directory);
      await stopSession(client, session);
      await call((options) => client.session.delete({ sessionID: session }, options));
    } finally {
      leave();
    }
  }

  async close(): Promise<void> {
    if (this.#server instanceof Supervisor) await this.#server.close();
  }

  /** Keeps an owner's folder loaded, also while a turn waits, until the result is called. The workspace itself always stays. */
  async #enter(directory: string | undefined, user: string): Promise<() => void> {
    if (directory === undefined || directory === resolve(this.#options.directory ?? "workspace"))
      return (): void => {};
    await this.#idle?.enter(directory, user);
    return (): void => this.#idle?.leave(directory, user);
  }

  async #open({ session: wanted, directory, turn: id, system }: TurnSetup): Promise<OpenedTurn> {
    const { client, gone } = await this.#connect(directory);
    const [permission] = await Promise.all([this.#rules(client), this.#connectMcp(client, directory)]);
    const session =
      (wanted && (await reopen(client, wanted, permission))) || (await this.#create(client, permission));
    const turn = new OpenCodeTurn(client, session, id, gone);
    const settings = { model: this.#model, agent: this.#options.agent, system: system || undefined };
    return {
      session,
      log: turn.log,
      send: (prompt): Promise<void> => turn.send(prompt, settings),
      leave: (): void => turn.leave(),
      end: (): Promise<void> => turn.end(),
    };
  }

  async #connect(directory: string | undefined): Promise<{ client: Client; gone?: AbortSignal }> {
    const endpoint = this.#server instanceof Supervisor ? await this.#server.endpoint() : this.#server;
    return { client: await clientFor(endpoint, directory), gone: endpoint.gone };
  }

  /** One at a time in a folder, since adding a server again would end the one that another turn is using. */
  #connectMcp(client: Client, directory: string | undefined): Promise<void> {
    const connecting =
      this.#connecting.get(directory) ??
      connectServers(client, this.#mcp)
        .then((problems) => {
          for (const problem of problems) this.#warn(problem);
        })
        .finally(() => this.#connecting.delete(directory));
    this.#connecting.set(directory, connecting);
    return connecting;
  }

  #warn(problem: string): void {
    const { onWarning = (message: string): void => process.emitWarning(message) } = this.#options;
    onWarning(`OpenCode: ${redact(problem, this.secrets)}`);
  }

  async #rules(client: Client): Promise<PermissionRule[]> {
    const { agent } = this.#options;
    // The default one comes first.
    const presets = (await call((options) => client.app.agents({}, options))) ?? [];
    const preset = presets.find(({ name }) => name === (agent ?? name));
    if (preset) return sessionRules(preset.permission, this.#options, this.#mcp);
    if (agent === undefined) throw mistake("the server at its address is not OpenCode, or is too old.");
    const names = presets.filter(({ hidden }) => !hidden).map(({ name }) => name);
    throw mistake(
      `there is no preset "${agent}".${didYouMean(agent, names) || ` There are: ${names.join(", ")}.`}`,
    );
  }

  async #create(client: Client, permission: PermissionRule[]): Promise<string> {
    // With a title, OpenCode spends no model call on making one up.
    const created = await call((options) =>
      client.session.create({ title: this.#options.name, permission }, options),
    );
    if (created) return created.id;
    throw new KeelsonError("provider_bad_response", "OpenCode made no session.");
  }
}

async function reopen(
  client: Client,
  sessionID: string,
  permission: PermissionRule[],
): Promise<string | undefined> {
  const found = await call((options) => client.session.get({ sessionID }, options));
  // Rules can be added to a session and never removed, so other settings take a new one.
  if (found && rulesKey(found.permission ?? []) === rulesKey(permission)) {
    await stopSession(client, sessionID);
    return sessionID;
  }
  if (found) await stopSession(client, sessionID);
  if (found) await call((options) => client.session.delete({ sessionID }, options));
  return undefined;
}

// OpenCode lists its skills' folders under `external_directory` in no fixed order.
function rulesKey(rules: readonly PermissionRule[]): string {
  const stable = rules.filter(
    ({ permission, pattern }) => permission !== "external_directory" || pattern === "*",
  );
  return JSON.stringify(stable.map(({ permission, pattern, action }) => [permission, pattern, action]));
}

function layoutFor(model: string): WorkspaceLayout {
  // OpenCode reads only the first of these instruction files, and only where there is no AGENTS.md.
  const readsInstructions = false;
  if (/claude/i.test(model))
    return { instructions: "CLAUDE.md", skills: ".claude/skills", readsInstructions };
  if (/codex/i.test(model))
    return { instructions: ".codex/instructions.md", skills: ".agents/skills", readsInstructions };
  return { instructions: ".opencode/instructions.md", skills: ".opencode/skills", readsInstructions };
}

function checkUrl(given: string): string {
  const text = given.trim().replace(/\/+$/, "");
  const address = text.includes("://") ? text : `http://${text}`;
  const url = URL.canParse(address) ? new URL(address) : undefined;
  if (!url || !/^https?:$/.test(url.protocol))
    throw mistake("its address must be such as http://localhost:4096.");
  if (url.username || url.password) throw mistake("give its password as `password`, and not in the address.");
  return address;
}

function mistake(problem: string): KeelsonError {
  return new KeelsonError("invalid_config", `OpenCode agent: ${problem}`);
}
