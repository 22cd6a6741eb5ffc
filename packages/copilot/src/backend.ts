import { join } from "node:path";
import type { CopilotSession, MCPServerConfig, SessionConfigBase } from "@github/copilot-sdk";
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
import { errorMessage, KeelsonError } from "@keelson/contracts";
import { parseMcpConfig } from "@keelson/mcp";
import { toCopilotServers } from "./mcp-servers.js";
import type { CopilotAgentOptions } from "./options.js";
import { checkPermissionNames } from "./permissions.js";
import { call, importSdk, Runtime } from "./runtime.js";
import { CopilotTurn } from "./turn.js";

const ADDRESS = /^(https?:\/\/)?((\[[\da-f:]+\]|[\w.-]*):)?\d{1,5}\/*$/i;

export class CopilotBackend implements Backend {
  readonly label = "Copilot";
  readonly layout: WorkspaceLayout = {
    instructions: ".github/copilot-instructions.md",
    skills: ".github/skills",
    readsInstructions: true,
  };
  readonly isAttached: boolean;
  readonly secrets: string[];
  readonly #options: CopilotAgentOptions;
  readonly #runtime: Runtime;
  readonly #mcpServers: Record<string, MCPServerConfig>;
  /** By session. A turn's requests are calls that wait on this connection, so it cannot outlive the process. */
  readonly #turns = new Map<string, CopilotTurn>();

  constructor(options: CopilotAgentOptions) {
    if (options.cliUrl !== undefined && !ADDRESS.test(options.cliUrl.trim()))
      throw new KeelsonError(
        "invalid_config",
        "Copilot agent: the CLI's address must be such as localhost:4321.",
      );
    checkPermissionNames(options.permissions);
    this.#options = options;
    this.#runtime = new Runtime(options);
    this.#mcpServers = toCopilotServers(parseMcpConfig(options.mcp ?? {}));
    this.isAttached = options.cliUrl !== undefined;
    this.secrets = [...this.#runtime.secrets, ...secretsIn(this.#mcpServers)];
  }

  async check(): Promise<void> {
    await importSdk();
  }

  async start(): Promise<void> {
    await this.#runtime.connection();
  }

  async open(setup: TurnSetup): Promise<OpenedTurn> {
    await this.#turns.get(setup.session ?? "")?.end();
    const { client, gone } = await this.#runtime.connection();
    const turn = new CopilotTurn(
      setup.turn,
      this.#options.provider?.type ?? (this.#options.provider ? "openai" : "github-copilot"),
      gone,
    );
    const config = { ...this.#sessionConfig(setup), ...turn.handlers };
    const resumed = setup.session
      ? await unlessMissing(call(client.resumeSession(setup.session, config)))
      : undefined;
    // A CLI that outlived our last process may still be at that one's turn.
    if (resumed && this.isAttached) await call(resumed.abort());
    const session: CopilotSession = resumed ?? (await call(client.createSession(config)));
    session.on("session.mcp_servers_loaded", ({ data }) => {
      const { onWarning = (message: string): void => process.emitWarning(message) } = this.#options;
      for (const { name, status, error = status } of data.servers) {
        if (status === "failed" || status === "needs-auth")
          onWarning(redact(`Copilot: MCP server "${name}" is not connected. ${error}`, this.secrets));
      }
    });
    this.#turns.set(session.sessionId, turn);
    turn.attach(
      session,
      () => this.#turns.get(session.sessionId) === turn && this.#turns.delete(session.sessionId),
    );
    return {
      session: session.sessionId,
      log: turn.log,
      send: (prompt): Promise<void> => turn.send(prompt),
      leave: (): void => turn.leave(),
      end: (): Promise<void> => turn.end(),
    };
  }

  async pickUp({ session, turn: id }: TurnIds): Promise<BackendTurn | undefined> {
    const turn = this.#turns.get(session);
    if (turn?.id !== id) return undefined;
    if (turn.canGoOn) return turn;
    await turn.end();
    return undefined;
  }

  async deleteSession({ session }: SessionPlace): Promise<void> {
    await this.#turns.get(session)?.end();
    const { client } = await this.#runtime.connection();
    await unlessMissing(call(client.deleteSession(session)));
  }

  async close(): Promise<void> {
    await Promise.all([...this.#turns.values()].map((turn) => turn.end()));
    await this.#runtime.close();
  }

  #sessionConfig({ directory, system }: TurnSetup): SessionConfigBase {
    const { model = "gpt-4.1", provider, streaming = true } = this.#options;
    return {
      clientName: "keelson",
      model,
      provider,
      streaming,
      workingDirectory: directory,
      systemMessage: { mode: "append", content: system },
      mcpServers: this.#mcpServers,
      skillDirectories: directory ? [join(directory, this.layout.skills)] : undefined,
      // Both reach across sessions, and all of our owners are one user to Copilot.
      enableSessionStore: false,
      memory: { enabled: false },
    };
  }
}

function unlessMissing<Result>(work: Promise<Result>): Promise<Result | undefined> {
  return work.catch((error: unknown) =>
    /Session (file )?not found/i.test(errorMessage(error)) ? undefined : Promise.reject(error),
  );
}
