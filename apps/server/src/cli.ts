import { setTimeout as sleep } from "node:timers/promises";
import { isKeelsonError } from "@keelson/contracts";
import { type Command, type Flags, parseArguments } from "./arguments.js";
import { type Config, layerConfig } from "./config/resolve.js";
import { HELP } from "./help.js";
import { VERSION } from "./version.js";

type Run = (flags: Flags, operands: string[]) => Promise<void>;

const LOG_FLUSH_MS = 2000;

// Loaded on demand, so that a chat does not wait for a web framework.
const COMMANDS: Record<Command, () => Promise<Run>> = {
  serve: async (): Promise<Run> => configured((await import("./commands/serve.js")).serve),
  worker: async (): Promise<Run> => configured((await import("./commands/worker.js")).worker),
  init: async (): Promise<Run> => (await import("./commands/init.js")).init,
  check: async (): Promise<Run> => (await import("./commands/check.js")).check,
  chat: async (): Promise<Run> => configured((await import("./commands/chat.js")).chat),
  export: async (): Promise<Run> => configured((await import("./commands/export.js")).exportData),
  import: async (): Promise<Run> => configured((await import("./commands/import.js")).importData),
  "move-user": async (): Promise<Run> =>
    configured((await import("./commands/move-user.js")).moveUserCommand),
};

export async function main(args: string[]): Promise<void> {
  // A reader that has left, such as `head`, is no reason to crash.
  for (const stream of [process.stdout, process.stderr]) stream.on("error", () => {});
  try {
    const { command, operands, flags } = parseArguments(args);
    if (flags.help) console.log(HELP);
    else if (flags.version) console.log(VERSION);
    else await (await COMMANDS[command]())(flags, operands);
  } catch (error) {
    console.error("keelson:", isKeelsonError(error) ? error.message : error);
    process.exitCode = 1;
  }
  // The work is done and stored. A custom backend or a tool may still hold a socket open, and no one may be reading the log.
  await Promise.all([flushed(process.stdout), Promise.race([flushed(process.stderr), sleep(LOG_FLUSH_MS)])]);
  process.exit();
}

function configured(run: (config: Config, flags: Flags, operands: string[]) => Promise<void>): Run {
  return async (flags, operands): Promise<void> =>
    run(await layerConfig(flags, process.env), flags, operands);
}

function flushed(stream: NodeJS.WriteStream): Promise<unknown> {
  return new Promise((done) => stream.write("", done));
}
