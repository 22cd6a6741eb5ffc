import { parseArgs } from "node:util";
import { KeelsonError } from "@keelson/contracts";

const OPTIONS = {
  config: { type: "string", short: "c" },
  storage: { type: "string" },
  model: { type: "string" },
  port: { type: "string", short: "p" },
  hostname: { type: "string" },
  "advertise-host": { type: "string" },
  "allow-anonymous": { type: "boolean" },
  agent: { type: "string" },
  session: { type: "string" },
  user: { type: "string" },
  help: { type: "boolean", short: "h" },
  version: { type: "boolean", short: "v" },
} as const;

type Flag = keyof typeof OPTIONS;

export type Flags = { [Name in Flag]?: (typeof OPTIONS)[Name]["type"] extends "string" ? string : boolean };

const SHARED_FLAGS: readonly Flag[] = ["config", "storage", "help", "version"];

const COMMANDS = {
  serve: { operands: 0, flags: ["model", "port", "hostname", "advertise-host", "allow-anonymous"] },
  chat: { operands: 0, flags: ["model", "agent", "session", "user"] },
  export: { operands: 1, flags: [] },
  import: { operands: 1, flags: [] },
} satisfies Record<string, { operands: number; flags: Flag[] }>;

export type Command = keyof typeof COMMANDS;

export const HELP = `Usage: keelson [command] [options]

Commands:
  serve                    Start the agent server (the default)
  chat                     Talk to an agent in the terminal
  export [FILE]            Write all stored data as JSON Lines (default: to standard output)
  import [FILE]            Add an export's data to the storage (default: from standard input)

Options:
  -c, --config FILE        The JSON config file. Without one, a sample assistant is served
  --storage URL            Where data is kept (default: sqlite:./keelson.db)
  --model PROVIDER/MODEL   The sample assistant's model
  -h, --help               Show this help
  -v, --version            Show the version

Options of serve:
  -p, --port N             The port (default: 3000; 0 takes a free one)
  --hostname ADDRESS       The address to bind (default: 127.0.0.1)
  --advertise-host HOST    The host by which others reach the server
  --allow-anonymous        Let callers in with no token and no identity

Options of chat:
  --agent NAME             The agent, team or workflow (default: the first agent)
  --session ID             The conversation to continue (default: a new one)
  --user ID                Its owner (default: local)`;

export function parseArguments(args: string[]): { command: Command; operands: string[]; flags: Flags } {
  const { values, positionals } = parseArgs({
    args,
    options: OPTIONS,
    allowPositionals: true,
    strict: false,
  });
  const [name = "serve", ...operands] = positionals;
  const known = Object.hasOwn(COMMANDS, name) ? COMMANDS[name as Command] : undefined;

  for (const [flag, value] of Object.entries(values)) {
    if (!Object.hasOwn(OPTIONS, flag)) throw misuse(`Unknown option ${flag.length > 1 ? "--" : "-"}${flag}.`);
    const { type } = OPTIONS[flag as Flag];
    if (typeof value !== type || value === "" || String(value).startsWith("--")) {
      throw misuse(`--${flag} ${type === "string" ? "needs a value" : "takes no value"}.`);
    }
    if (known && ![...SHARED_FLAGS, ...known.flags].includes(flag as Flag)) {
      throw misuse(`--${flag} is not an option of "keelson ${name}".`);
    }
  }
  if (!known)
    throw misuse(`Unknown command "${name}".${name.endsWith(".json") ? ` Use --config ${name}.` : ""}`);
  if (operands.length > known.operands) throw misuse(`Unexpected argument "${operands[known.operands]}".`);
  return { command: name as Command, operands, flags: values as Flags };
}

function misuse(message: string): KeelsonError {
  return new KeelsonError("invalid_config", `${message} See keelson --help.`);
}
