import { type ChildProcess, type ChildProcessWithoutNullStreams, execFile, spawn } from "node:child_process";
import { existsSync } from "node:fs";
import type { Socket } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import crossSpawn from "cross-spawn";
import { endsWithin } from "../waiting.js";

const GRACE_MS = 1000;
const POLL_MS = 20;
const WINDOWS = process.platform === "win32";

// A watchdog reads a group's id, then waits for its stdin to end. The kernel ends it however this process
// dies, so no exit hook or signal handler is needed, and the app's own response to signals stays as it is.
const SHELL_WATCHDOG = `# keelson-mcp-watchdog
trap '' HUP INT TERM
read -r group || exit
read -r _
kill -s TERM -- "-$group" || exit
sleep ${GRACE_MS / 1000}
kill -s KILL -- "-$group"`;

// The same for images with no shell, at the price of a Node process.
const NODE_WATCHDOG = `// keelson-mcp-watchdog
for (const name of ["SIGHUP", "SIGINT", "SIGTERM"]) process.on(name, () => {});
let group = "";
process.stdin.on("data", (chunk) => (group += chunk)).on("close", () => {
  if (!Number(group)) return;
  process.kill(-group, "SIGTERM");
  setTimeout(() => process.kill(-group, "SIGKILL"), ${GRACE_MS});
});`;

/** A child and everything that it starts. None of it outlives this process, or keeps it alive. @internal */
export class ProcessGroup {
  readonly child: ChildProcessWithoutNullStreams;
  /** Resolves when the child itself has ended, or could not be started. */
  readonly exited: Promise<void>;
  readonly #watchdog = WINDOWS ? undefined : startWatchdog();
  #ending: Promise<void> | undefined;

  constructor(command: string, args: string[], options: { cwd?: string; env: Record<string, string> }) {
    try {
      const settings = { ...options, detached: !WINDOWS, windowsHide: true };
      this.child = crossSpawn(command, args, settings) as ChildProcessWithoutNullStreams;
    } catch (error) {
      this.#watchdog?.kill("SIGKILL");
      throw error;
    }
    if (this.child.pid) this.#watchdog?.stdin?.write(`${this.child.pid}\n`);
    this.exited = new Promise((resolve) =>
      this.child.on("exit", () => resolve()).on("error", () => resolve()),
    );
    release(this.child);
  }

  /** Closes the child's stdin, then sends the group SIGTERM, then SIGKILL, with a moment after each. */
  end(): Promise<void> {
    this.#ending ??= this.#end();
    return this.#ending;
  }

  async #end(): Promise<void> {
    const { pid, stdin } = this.child;
    stdin?.end();
    const hasExited = await endsWithin(GRACE_MS, this.exited);
    if (pid && WINDOWS && !hasExited) {
      await new Promise((resolve) => execFile("taskkill", ["/pid", String(pid), "/t", "/f"], resolve));
    }
    if (pid && !WINDOWS && signalGroup(pid, "SIGTERM") && !(await endsSoon(pid))) {
      signalGroup(pid, "SIGKILL");
      await endsSoon(pid);
    }
    // The id is free for reuse now, so the watchdog must never act on it.
    this.#watchdog?.kill("SIGKILL");
  }
}

function startWatchdog(): ChildProcess {
  const [command, ...args]: [string, ...string[]] = existsSync("/bin/sh")
    ? ["/bin/sh", "-c", SHELL_WATCHDOG]
    : [process.execPath, "-e", NODE_WATCHDOG];
  const watchdog = spawn(command, args, {
    cwd: "/",
    detached: true,
    env: { PATH: `/usr/bin:/bin:${process.env.PATH ?? ""}` },
    stdio: ["pipe", "ignore", "ignore"],
  });
  // What stops it from starting, such as a lack of file descriptors, stops the server too, and that is reported.
  watchdog.on("error", () => {});
  release(watchdog);
  return watchdog;
}

/** Lets this process exit while the child runs. A broken pipe means that the child has ended, which is seen otherwise. */
function release(child: ChildProcess): void {
  child.unref();
  for (const pipe of [child.stdin, child.stdout, child.stderr]) {
    (pipe as Socket | null)?.on("error", () => {}).unref();
  }
}

/** Whether the group had a member to send it to. */
function signalGroup(id: number, signal: NodeJS.Signals | 0): boolean {
  try {
    return process.kill(-id, signal);
  } catch {
    return false;
  }
}

async function endsSoon(id: number): Promise<boolean> {
  for (const deadline = performance.now() + GRACE_MS; signalGroup(id, 0); await sleep(POLL_MS)) {
    if (performance.now() > deadline) return false;
  }
  return true;
}
