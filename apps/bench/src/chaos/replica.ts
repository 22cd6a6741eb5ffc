import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";

const BIN = join(
  dirname(createRequire(import.meta.url).resolve("@keelson/server/package.json")),
  "bin/keelson.js",
);
const KEPT_OUTPUT = 4000;

export interface ReplicaOptions {
  name: string;
  configPath: string;
  nodeFlags?: string[];
  /** Hears of an exit that no one asked for. */
  onCrash(description: string): void;
}

/** The `keelson` command in a process of its own. It is given a new port at each start. */
export class Replica {
  readonly name: string;
  url = "";
  readonly #options: ReplicaOptions;
  #child: ChildProcess | undefined;
  #exited: Promise<unknown> = Promise.resolve();
  readonly #killOnExit = (): void => void this.#child?.kill("SIGKILL");

  constructor(options: ReplicaOptions) {
    this.name = options.name;
    this.#options = options;
  }

  async start(): Promise<void> {
    const { name, configPath, nodeFlags = [], onCrash } = this.#options;
    const args = [...nodeFlags, BIN, "--config", configPath, "--port", "0"];
    const child = spawn(process.execPath, args, {
      env: { REPLICA: name },
      stdio: ["ignore", "pipe", "pipe"],
    });
    let [output, hasStarted] = ["", false];
    child.stderr.on("data", (text) => (output = (output + text).slice(-KEPT_OUTPUT)));
    this.#child = child;
    process.once("exit", this.#killOnExit);
    this.#exited = once(child, "close").then(([code, signal]) => {
      process.off("exit", this.#killOnExit);
      if (hasStarted && this.#child === child) onCrash(`${name} exited with ${code ?? signal}: ${output}`);
    });
    const [banner] = await Promise.race([once(child.stdout, "data"), this.#exited.then(() => [])]);
    if (!banner) throw new Error(`${name} did not start: ${output}`);
    hasStarted = true;
    this.url = /http:\S+/.exec(String(banner))?.[0] ?? "";
  }

  signal(signal: NodeJS.Signals): void {
    this.#child?.kill(signal);
  }

  /** Sends a signal, and resolves to what the process prints next. */
  async ask(signal: NodeJS.Signals): Promise<string> {
    const { stdout } = this.#child ?? {};
    if (!stdout) throw new Error(`${this.name} is not running.`);
    this.signal(signal);
    return String(await once(stdout, "data"));
  }

  async stop(signal: NodeJS.Signals = "SIGKILL"): Promise<void> {
    const child = this.#child;
    child?.kill(signal);
    this.#child = undefined;
    await this.#exited;
  }
}
