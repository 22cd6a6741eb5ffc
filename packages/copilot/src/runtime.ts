import { setMaxListeners } from "node:events";
import type { CopilotClient, CopilotClientOptions } from "@github/copilot-sdk";
import { backendEnvironment, secretsIn } from "@keelson/coding-agent";
import { errorMessage, isKeelsonError, KeelsonError, loadPeer } from "@keelson/contracts";
import type { CopilotAgentOptions } from "./options.js";

export interface Connection {
  client: CopilotClient;
  /** Fires, with the error to report, when the runtime is lost. */
  gone: AbortSignal;
}

type Sdk = typeof import("@github/copilot-sdk");

// The SDK tells no one when its connection closes.
const PING_MS = 1000;
const CALL_TIMEOUT_MS = 60_000;
const STOP_TIMEOUT_MS = 3000;

export function importSdk(): Promise<Sdk> {
  return loadPeer("This agent", "@github/copilot-sdk", import("@github/copilot-sdk"));
}

/** Gives a call to the runtime a time limit, and its failure a code. */
export async function call<Result>(work: Promise<Result>, timeoutMs = CALL_TIMEOUT_MS): Promise<Result> {
  let timer: NodeJS.Timeout | undefined;
  const limit = new Promise<never>((_, reject) => {
    timer = setTimeout(() => reject(new Error(`No answer in ${timeoutMs} ms.`)), timeoutMs);
  });
  try {
    return await Promise.race([work, limit]);
  } catch (cause) {
    if (isKeelsonError(cause)) throw cause;
    const reason = errorMessage(cause);
    if (!reason.includes("Reinstall @github/copilot-sdk"))
      throw new KeelsonError("provider_unavailable", `Copilot failed: ${reason.slice(0, 1000)}`, { cause });
    const message =
      "Copilot's runtime is not installed. Install it, with optional dependencies, by: npm install @github/copilot-sdk. Or set COPILOT_CLI_PATH.";
    throw new KeelsonError("missing_dependency", message, { cause });
  } finally {
    clearTimeout(timer);
  }
}

/** The connection to Copilot's runtime. After it is lost, the next use makes another. */
export class Runtime {
  readonly secrets: string[];
  readonly #options: CopilotAgentOptions;
  readonly #env: Record<string, string>;
  readonly #token: string | undefined;
  #current: Promise<Connection & { lose(): void }> | undefined;
  #isClosed = false;

  constructor(options: CopilotAgentOptions) {
    const { env, provider, githubToken = process.env.GITHUB_TOKEN || process.env.GH_TOKEN } = options;
    this.#options = options;
    this.#env = backendEnvironment(/^(COPILOT_\w+|GH_HOST|GH_CONFIG_DIR|DBUS_SESSION_BUS_ADDRESS)$/, env);
    this.#token = provider ? options.githubToken : githubToken;
    this.secrets = secretsIn([this.#env, provider, { token: this.#token }]);
  }

  async connection(): Promise<Connection> {
    const known = await this.#connect();
    // It may have died since the last ping.
    await call(known.client.ping()).catch(known.lose);
    return known.gone.aborted ? this.#connect() : known;
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    const connection = await this.#current?.catch(() => undefined);
    if (!connection) return;
    await call(connection.client.stop(), STOP_TIMEOUT_MS).catch(() => {});
    connection.lose();
  }

  #connect(): Promise<Connection & { lose(): void }> {
    this.#current ??= this.#start().catch((error: unknown) => {
      this.#current = undefined;
      throw error;
    });
    return this.#current;
  }

  async #start(): Promise<Connection & { lose(): void }> {
    const sdk = await importSdk();
    if (this.#isClosed) throw new KeelsonError("provider_unavailable", "This Copilot agent was closed.");
    const client = new sdk.CopilotClient(this.#clientOptions(sdk));
    try {
      await call(client.start());
      await this.#checkLogin(client);
    } catch (error) {
      await client.forceStop().catch(() => {});
      throw error;
    }
    const gone = new AbortController();
    setMaxListeners(0, gone.signal);
    const lose = (): void => {
      if (gone.signal.aborted) return;
      clearInterval(pings);
      this.#current = undefined;
      const message =
        "Copilot was lost in mid-turn, and what its tools had begun is unknown. The next run connects again.";
      gone.abort(new KeelsonError("provider_unavailable", message));
      client.forceStop().catch(() => {});
    };
    const pings = setInterval(() => call(client.ping()).catch(lose), PING_MS).unref();
    return { client, gone: gone.signal, lose };
  }

  #clientOptions({ RuntimeConnection }: Sdk): CopilotClientOptions {
    const { cliUrl, provider } = this.#options;
    if (cliUrl !== undefined) {
      const address = cliUrl.trim().replace(/\/+$/, "");
      return {
        connection: RuntimeConnection.forUri(address, {
          connectionToken: this.#env.COPILOT_CONNECTION_TOKEN,
        }),
      };
    }
    const useLoggedInUser = !provider && !this.#token;
    return {
      connection: RuntimeConnection.forStdio(),
      env: this.#env,
      gitHubToken: this.#token,
      useLoggedInUser,
    };
  }

  async #checkLogin(client: CopilotClient): Promise<void> {
    const { cliUrl, provider } = this.#options;
    if (provider || cliUrl !== undefined || this.#token) return;
    if ((await call(client.getAuthStatus())).isAuthenticated) return;
    const message =
      "Copilot has no login. Set GITHUB_TOKEN, run `gh auth login`, or give a `provider` of your own.";
    throw new KeelsonError("provider_auth", message);
  }
}
