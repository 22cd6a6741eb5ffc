import { isKeelsonError } from "@keelson/contracts";
import { type Command, type Flags, HELP, parseArguments } from "./arguments.js";
import { type Config, resolveConfig } from "./config/resolve.js";
import { VERSION } from "./version.js";

type Run = (config: Config, flags: Flags, operands: string[]) => Promise<void>;

// Loaded on demand, so that a chat does not wait for a web framework.
const COMMANDS: Record<Command, () => Promise<Run>> = {
  serve: async (): Promise<Run> => (await import("./commands/serve.js")).serve,
  chat: async (): Promise<Run> => (await import("./commands/chat.js")).chat,
  export: async (): Promise<Run> => (await import("./commands/export.js")).exportData,
  import: async (): Promise<Run> => (await import("./commands/import.js")).importData,
};

export async function main(args: string[]): Promise<void> {
  // A reader that has left, such as `head`, is no reason to crash.
  for (const stream of [process.stdout, process.stderr]) stream.on("error", () => {});
  try {
    const { command, operands, flags } = parseArguments(args);
    if (flags.help) console.log(HELP);
    else if (flags.version) console.log(VERSION);
    else await (await COMMANDS[command]())(await resolveConfig(flags, process.env), flags, operands);
  } catch (error) {
    console.error("keelson:", isKeelsonError(error) ? error.message : error);
    process.exitCode = 1;
  }
  // The work is done and stored. A custom backend or a tool may still hold a socket open.
  await Promise.all(
    [process.stdout, process.stderr].map((stream) => new Promise((done) => stream.write("", done))),
  );
  process.exit();
}
