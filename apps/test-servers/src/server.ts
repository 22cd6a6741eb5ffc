import { createServer } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { freePort } from "./free-port.js";
import { Sandbox } from "./sandbox.js";

export interface TestServer {
  /** Holds a random password. */
  readonly url: string;
  readonly port: number;
  readonly folder: string;
  /** Ends the process and keeps its data. With `crash`, it gets no time to tidy up. */
  down(options?: { crash?: boolean }): Promise<void>;
  /** Starts it again, on the same port. */
  up(): Promise<void>;
  restart(options?: { crash?: boolean }): Promise<void>;
  /** While it is down, resolves once clients have tried to connect this many times, and failed. */
  turnAway(count: number): Promise<void>;
  /** Ends the process and removes its data. */
  stop(): Promise<void>;
}

export interface ServerRecipe {
  name: string;
  /** Where its own folder goes. The temporary folder by default. */
  parentFolder?: string;
  /** Runs once, before the first start. */
  prepare?(sandbox: Sandbox): Promise<void>;
  command(port: number, sandbox: Sandbox): Promise<[command: string, ...args: string[]]>;
  /** What it prints once it takes connections. An open port might be someone else's. */
  ready: RegExp;
  signals: { clean: NodeJS.Signals; crash: NodeJS.Signals };
  url(port: number): string;
}

const START_TIMEOUT_MS = 50_000;

export async function startServer(recipe: ServerRecipe): Promise<TestServer> {
  const sandbox = new Sandbox(recipe.name, recipe.signals.crash, recipe.parentFolder);
  try {
    await recipe.prepare?.(sandbox);
    return serverOn(await launchOnFreePort(recipe, sandbox), recipe, sandbox);
  } catch (error) {
    await sandbox.remove();
    throw error;
  }
}

function serverOn(port: number, recipe: ServerRecipe, sandbox: Sandbox): TestServer {
  let queue: Promise<unknown> = Promise.resolve();
  // One step at a time, so that a stop during a restart leaves nothing running.
  function inTurn(step: () => Promise<void>): Promise<void> {
    const result = queue.then(step);
    queue = result.catch(() => {});
    return result;
  }
  const down = (crash = false): Promise<void> => sandbox.end(recipe.signals[crash ? "crash" : "clean"]);
  const up = async (): Promise<void> => (sandbox.isRunning ? undefined : launch(recipe, sandbox, port));
  return {
    url: recipe.url(port),
    port,
    folder: sandbox.folder,
    down: (options) => inTurn(() => down(options?.crash)),
    up: () => inTurn(up),
    restart: (options) => inTurn(() => down(options?.crash).then(up)),
    turnAway: (count) => inTurn(() => turnAway(port, count)),
    stop: () => inTurn(() => sandbox.remove()),
  };
}

function turnAway(port: number, count: number): Promise<void> {
  let left = count;
  return new Promise((resolve, reject) => {
    const listener = createServer((socket) => {
      socket.resetAndDestroy();
      if (--left === 0) listener.close(() => resolve());
    });
    listener.on("error", reject).listen(port, "127.0.0.1");
  });
}

async function launchOnFreePort(recipe: ServerRecipe, sandbox: Sandbox): Promise<number> {
  for (let attempt = 1; ; attempt++) {
    const port = await freePort();
    try {
      await launch(recipe, sandbox, port);
      return port;
    } catch (error) {
      // Another test may have taken the port since it was free.
      if (attempt === 5 || !/already in use/i.test(String(error))) throw error;
    }
  }
}

async function launch(recipe: ServerRecipe, sandbox: Sandbox, port: number): Promise<void> {
  const [command, ...args] = await recipe.command(port, sandbox);
  await sandbox.spawn(command, args);
  const deadline = performance.now() + START_TIMEOUT_MS;
  while (!recipe.ready.test(sandbox.output)) {
    if (!sandbox.isRunning || performance.now() > deadline) {
      await sandbox.end();
      throw new Error(`${recipe.name} did not start:\n${sandbox.output}`);
    }
    await sleep(10);
  }
}
