import { once } from "node:events";
import { statSync } from "node:fs";
import { stripVTControlCharacters } from "node:util";
import { errorMessage, KeelsonError } from "@keelson/contracts";
import {
  type JSONRPCMessage,
  ReadBuffer,
  serializeMessage,
  type Transport,
} from "@modelcontextprotocol/client";
import { getDefaultEnvironment } from "@modelcontextprotocol/client/stdio";
import type { McpStdioServer } from "../config.js";
import { NotDelivered } from "../failures.js";
import { MAX_MESSAGE_BYTES, MESSAGE_TOO_LARGE } from "../message-limit.js";
import type { Secrets } from "../secrets.js";
import { endsWithin } from "../waiting.js";
import { ProcessGroup } from "./process-group.js";

const STDERR_KEPT = 32_768;
const STDERR_SHOWN = { lines: 20, characters: 2000 };
const LAST_OUTPUT_MS = 200;

/** The official stdio transport signals only the process that it started, which leaves a server behind `npx` running. */
export class ChildTransport implements Transport {
  onclose?: () => void;
  onerror?: (error: Error) => void;
  onmessage?: (message: JSONRPCMessage) => void;

  readonly #config: McpStdioServer;
  readonly #secrets: Secrets;
  readonly #buffer = new ReadBuffer({ maxBufferSize: MAX_MESSAGE_BYTES });
  #group: ProcessGroup | undefined;
  #stderr = "";
  #ending: string | undefined;
  #closed = false;

  constructor(config: McpStdioServer, secrets: Secrets) {
    this.#config = config;
    this.#secrets = secrets;
  }

  /** Why the child ended, unless it was told to. */
  get ending(): string | undefined {
    return this.#ending;
  }

  get lastOutput(): string {
    const text = this.#secrets.redact(stripVTControlCharacters(this.#stderr)).trim();
    return text.split(/\r?\n/).slice(-STDERR_SHOWN.lines).join("\n").slice(-STDERR_SHOWN.characters);
  }

  async start(): Promise<void> {
    const { command, args, env, cwd } = this.#config;
    if (this.#closed) throw new Error("The client was closed.");
    if (cwd && !statSync(cwd, { throwIfNoEntry: false })?.isDirectory()) {
      throw new KeelsonError("invalid_config", `Its working folder ${cwd} does not exist.`);
    }
    this.#group = new ProcessGroup(command, args, { cwd, env: { ...getDefaultEnvironment(), ...env } });
    const { child, exited } = this.#group;
    await once(child, "spawn").catch((error) => {
      throw spawnFailure(command, error);
    });
    child.stdout.on("data", (chunk: Buffer) => this.#read(chunk));
    child.stderr.setEncoding("utf8").on("data", (text: string) => {
      this.#stderr = (this.#stderr + text).slice(-STDERR_KEPT);
    });
    const drained = new Promise((resolve) => child.once("close", resolve));
    void exited.then(async () => {
      // A grandchild may hold the pipes open for ever.
      await endsWithin(LAST_OUTPUT_MS, drained);
      const { signalCode, exitCode } = child;
      this.#fail(signalCode ? `It was ended by ${signalCode}.` : `It exited with code ${exitCode}.`);
    });
  }

  async send(message: JSONRPCMessage): Promise<void> {
    const stdin = this.#group?.child.stdin;
    const written =
      stdin?.writable &&
      (await new Promise((resolve) => stdin.write(serializeMessage(message), (error) => resolve(!error))));
    if (!written) throw new NotDelivered("It no longer reads its stdin.");
  }

  async close(): Promise<void> {
    if (!this.#closed) {
      this.#closed = true;
      this.onclose?.();
    }
    await this.#group?.end();
    for (const pipe of this.#group?.child.stdio ?? []) pipe?.destroy();
  }

  /** Gives a child that is on its way out the time to say why. */
  async lastWords(): Promise<void> {
    const child = this.#group?.child;
    if (!child?.pid || this.#ending) return;
    await endsWithin(LAST_OUTPUT_MS, once(child, "close"));
    if (child.exitCode) this.#ending ??= `It exited with code ${child.exitCode}.`;
  }

  #read(chunk: Buffer): void {
    if (this.#closed) return;
    try {
      this.#buffer.append(chunk);
    } catch {
      this.#fail(MESSAGE_TOO_LARGE);
    }
    for (;;) {
      try {
        const message = this.#buffer.readMessage();
        if (!message) return;
        this.onmessage?.(message);
      } catch (error) {
        // Such as a log line in JSON. The lines after it still count.
        this.onerror?.(new Error(errorMessage(error)));
      }
    }
  }

  #fail(ending: string): void {
    if (this.#closed) return;
    this.#ending = ending;
    void this.close();
  }
}

function spawnFailure(command: string, { code }: NodeJS.ErrnoException): KeelsonError {
  // What follows a space is most likely arguments, which may hold a secret.
  const [program = "", ...rest] = command.split(/\s+/);
  const shown = rest.length > 0 ? `${program.replace(/=.*/, "=")} …` : program;
  const hint = rest.length > 0 ? " `command` is a program alone: put its arguments in `args`." : "";
  const problem = code === "ENOENT" ? "was not found" : `could not be run (${code})`;
  return new KeelsonError("invalid_config", `The command "${shown}" ${problem}.${hint}`);
}
