import { type ChildProcess, execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { chownSync, closeSync, mkdtempSync, openSync, readFileSync, writeFileSync } from "node:fs";
import type { Socket } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";

// Reads the id of the process that runs now, or a blank line, until its parent closes the pipe or dies.
const WATCHDOG = `
  while read -r next; do pid=$next; done
  if [ -n "$pid" ] && kill -s "$2" "$pid"; then
    tries=0
    while [ $((tries += 1)) -le 30 ] && kill -0 "$pid"; do sleep 0.1; done
  fi
  rm -rf -- "$1"`;

/** A temporary folder and one process at a time in it. Both go when this process does, however it ends. */
export class Sandbox {
  readonly folder: string;
  readonly #user = unprivilegedUser();
  readonly #watchdog: ChildProcess;
  readonly #crashSignal: NodeJS.Signals;
  #child: ChildProcess | undefined;

  /** `crashSignal` ends the process and all of its children at once. */
  constructor(name: string, crashSignal: NodeJS.Signals, parent = tmpdir()) {
    this.folder = mkdtempSync(join(parent, `keelson-${name}-`));
    this.#crashSignal = crashSignal;
    if (this.#user) chownSync(this.folder, this.#user.uid, this.#user.gid);
    this.#watchdog = spawn("/bin/sh", ["-c", WATCHDOG, "watchdog", this.folder, crashSignal.slice(3)], {
      detached: true,
      stdio: ["pipe", "ignore", "ignore"],
    });
    this.#watchdog.unref();
    (this.#watchdog.stdin as Socket).on("error", () => {}).unref();
  }

  get isRunning(): boolean {
    return this.#child !== undefined;
  }

  /** What the newest process has printed. */
  get output(): string {
    return readFileSync(join(this.folder, "output.log"), "utf8");
  }

  /** Returns the file's path. */
  write(name: string, text: string): string {
    const path = join(this.folder, name);
    writeFileSync(path, text);
    return path;
  }

  async spawn(command: string, args: string[]): Promise<ChildProcess> {
    const output = openSync(join(this.folder, "output.log"), "w");
    // No PG* variable gets through, and messages are in English.
    const env = { PATH: process.env.PATH, LC_ALL: "C" };
    const child = spawn(command, args, {
      ...this.#user,
      cwd: this.folder,
      env,
      stdio: ["ignore", output, output],
    });
    closeSync(output);
    this.#track(child.pid === undefined ? undefined : child);
    child.once("exit", () => this.#track(undefined));
    await once(child, "spawn");
    child.unref();
    return child;
  }

  async run(command: string, args: string[]): Promise<void> {
    const child = await this.spawn(command, args);
    if ((await exitOf(child)) !== 0) throw new Error(`${command} failed:\n${this.output}`);
  }

  async end(signal = this.#crashSignal): Promise<void> {
    const child = this.#child;
    if (!child) return;
    child.kill(signal);
    await exitOf(child);
  }

  async remove(): Promise<void> {
    await this.end();
    this.#watchdog.stdin?.end();
    await exitOf(this.#watchdog);
  }

  #track(child: ChildProcess | undefined): void {
    this.#child = child;
    this.#watchdog.stdin?.write(`${child?.pid ?? ""}\n`);
  }
}

async function exitOf(child: ChildProcess): Promise<number | null> {
  child.ref();
  if (child.exitCode === null && child.signalCode === null) await once(child, "exit");
  return child.exitCode;
}

/** PostgreSQL and PgBouncer refuse to run as root. */
function unprivilegedUser(): { uid: number; gid: number } | undefined {
  if (process.getuid?.() !== 0) return undefined;
  const id = (flag: string): number => Number(execFileSync("id", [flag, "nobody"], { encoding: "utf8" }));
  return { uid: id("-u"), gid: id("-g") };
}
