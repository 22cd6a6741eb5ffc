import { randomBytes } from "node:crypto";
import { once, setMaxListeners } from "node:events";
import { existsSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { delimiter, join, resolve } from "node:path";
import { backendEnvironment, secretsIn } from "@keelson/coding-agent";
import { KeelsonError } from "@keelson/contracts";
import { ProcessGroup } from "@keelson/mcp/process-group";
import { basicAuth, call, clientFor, type Endpoint } from "./api.js";
import type { OpenCodeAgentOptions } from "./options.js";

const START_TIMEOUT_MS = 60_000;
const DISPOSE_TIMEOUT_MS = 3000;
const OUTPUT_KEPT = 1000;

/** The variables of providers that do not simply use `<PROVIDER>_API_KEY`. */
const PROVIDER_VARIABLES: Readonly<Record<string, string>> = {
  google: "GEMINI_API_KEY|GOOGLE_(GENERATIVE_AI_)?API_KEY",
  "github-copilot": "GITHUB_TOKEN",
  azure: "AZURE_(API_KEY|RESOURCE_NAME)",
};

/** Runs `opencode serve` on loopback, behind a password of its own. After it dies, the next use starts it again. */
export class Supervisor {
  readonly secrets: string[];
  readonly #command: string;
  readonly #env: Record<string, string>;
  #group: ProcessGroup | undefined;
  #running: Promise<Endpoint> | undefined;
  #ready: Endpoint | undefined;
  #isClosed = false;

  constructor({ command = "opencode", config, env, model }: OpenCodeAgentOptions) {
    const provider = model?.split("/")[0]?.trim() ?? "";
    const keys = Object.hasOwn(PROVIDER_VARIABLES, provider)
      ? PROVIDER_VARIABLES[provider]
      : `${provider.toUpperCase().replace(/\W/g, "_")}_(API_KEY|BASE_URL)`;
    this.#command = /[\\/]/.test(command) ? resolve(command) : command;
    this.#env = {
      OPENCODE_DISABLE_AUTOUPDATE: "1",
      ...backendEnvironment(new RegExp(`^(OPENCODE_\\w+|${keys})$`), env),
      ...(config && { OPENCODE_CONFIG_CONTENT: JSON.stringify(config) }),
      OPENCODE_SERVER_USERNAME: "opencode",
      OPENCODE_SERVER_PASSWORD: randomBytes(24).toString("hex"),
    };
    this.secrets = secretsIn([this.#env, config]);
  }

  check(): void {
    const folders = (this.#env.PATH ?? this.#env.Path ?? "").split(delimiter);
    const paths = /[\\/]/.test(this.#command)
      ? [this.#command]
      : folders.map((folder) => join(folder, this.#command));
    if (paths.some((path) => ["", ".exe", ".cmd"].some((ending) => existsSync(path + ending)))) return;
    throw new KeelsonError(
      "missing_dependency",
      `The "${this.#command}" command was not found. Install it with: npm install -g opencode-ai. Or give the address of a running server as \`baseUrl\`.`,
    );
  }

  endpoint(): Promise<Endpoint> {
    this.#running ??= this.#start().catch((error: unknown) => {
      this.#running = undefined;
      throw error;
    });
    return this.#running;
  }

  /** Ends what it keeps for one folder, which the next request there loads again. It starts nothing, and never rejects. */
  async unload(directory: string): Promise<void> {
    if (!this.#ready) return;
    const client = await clientFor(this.#ready, directory);
    await call((options) => client.instance.dispose({}, options)).catch(() => {});
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    // Its commands are in process groups of their own, so only it can end them.
    if (this.#ready) {
      const client = await clientFor(this.#ready, undefined);
      await call((options) => client.global.dispose(options), DISPOSE_TIMEOUT_MS).catch(() => {});
    }
    // It does not read its stdin, so there is no use in waiting for it to notice the end of that.
    this.#group?.child.kill();
    await this.#group?.end();
  }

  async #start(): Promise<Endpoint> {
    this.check();
    // Given port 0, it would take 4096 if it could, and so keep the user's own server from starting.
    const port = await freePort();
    if (this.#isClosed) throw new KeelsonError("provider_unavailable", "This OpenCode agent was closed.");
    const args = ["serve", "--hostname=127.0.0.1", `--port=${port}`];
    const group = new ProcessGroup(this.#command, args, { env: this.#env });
    this.#group = group;
    await listening(group);

    const gone = new AbortController();
    setMaxListeners(0, gone.signal);
    void group.exited.then(() => {
      this.#running = undefined;
      this.#ready = undefined;
      const message = `OpenCode ended in mid-turn (${endOf(group)}). What its tools had begun is unknown. The next run starts it again.`;
      gone.abort(new KeelsonError("provider_unavailable", message));
      return group.end();
    });
    const headers = basicAuth(this.#env.OPENCODE_SERVER_PASSWORD);
    this.#ready = { url: `http://127.0.0.1:${port}`, headers, gone: gone.signal };
    return this.#ready;
  }
}

async function listening(group: ProcessGroup): Promise<void> {
  let output = "";
  let timer: NodeJS.Timeout | undefined;
  const problem = await new Promise<string | undefined>((settle) => {
    timer = setTimeout(settle, START_TIMEOUT_MS, `no answer in ${START_TIMEOUT_MS} ms`);
    void group.exited.then(() => settle(endOf(group)));
    for (const pipe of [group.child.stdout, group.child.stderr]) {
      pipe.setEncoding("utf8").on("data", (text: string) => {
        if ((output + text).includes("server listening")) settle(undefined);
        output = (output + text).slice(-OUTPUT_KEPT);
      });
    }
  });
  clearTimeout(timer);
  if (problem === undefined) return;
  await group.end();
  throw new KeelsonError("provider_unavailable", `OpenCode did not start (${problem}). ${output}`.trim());
}

function endOf({ child }: ProcessGroup): string {
  return child.signalCode ?? `exit code ${child.exitCode}`;
}

async function freePort(): Promise<number> {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  await new Promise((closed) => server.close(closed));
  return port;
}
