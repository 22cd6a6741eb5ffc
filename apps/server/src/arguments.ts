import { parseArgs } from "node:util";
import { didYouMean, KeelsonError } from "@keelson/contracts";

const OPTIONS = {
  config: { type: "string", short: "c" },
  storage: { type: "string" },
  model: { type: "string" },
  port: { type: "string", short: "p" },
  hostname: { type: "string" },
  "advertise-host": { type: "string" },
  "allow-anonymous": { type: "boolean" },
  "agent-name": { type: "string" },
  "agent-description": { type: "string" },
  "stream-artifacts": { type: "boolean" },
  "log-level": { type: "string" },
  "log-format": { type: "string" },
  "opencode-url": { type: "string" },
  "opencode-agent": { type: "string" },
  directory: { type: "string" },
  "cli-url": { type: "string" },
  workspace: { type: "string" },
  "auto-approve": { type: "boolean" },
  "auto-answer": { type: "boolean" },
  agent: { type: "string" },
  session: { type: "string" },
  user: { type: "string" },
  org: { type: "string" },
  example: { type: "string" },
  help: { type: "boolean", short: "h" },
  version: { type: "boolean", short: "v" },
} as const;

type Flag = keyof typeof OPTIONS;

export type Flags = { [Name in Flag]?: (typeof OPTIONS)[Name]["type"] extends "string" ? string : boolean };

/** Other spellings of a flag. A switch that is spelled this way is off. */
const ALIASES = new Map<string, Flag>([
  ["agent-json", "config"],
  ["no-stream-artifacts", "stream-artifacts"],
  ["no-auto-approve", "auto-approve"],
  ["no-auto-answer", "auto-answer"],
]);

const SHARED_FLAGS: readonly Flag[] = ["config", "help", "version"];
const CODING_FLAGS: Flag[] = [
  "opencode-url",
  "opencode-agent",
  "directory",
  "cli-url",
  "workspace",
  "auto-approve",
  "auto-answer",
];
const SERVE_FLAGS: Flag[] = [
  ...CODING_FLAGS,
  "storage",
  "model",
  "port",
  "hostname",
  "advertise-host",
  "allow-anonymous",
  "agent-name",
  "agent-description",
  "stream-artifacts",
  "log-level",
  "log-format",
];

const COMMANDS = {
  serve: { operands: 0, flags: SERVE_FLAGS },
  worker: { operands: 0, flags: [...CODING_FLAGS, "storage", "model", "log-level", "log-format"] },
  init: { operands: 1, flags: ["example"] },
  check: { operands: 1, flags: SERVE_FLAGS },
  chat: {
    operands: 0,
    flags: ["storage", "model", "agent", "session", "user", "org", "log-level", ...CODING_FLAGS],
  },
  export: { operands: 1, flags: ["storage"] },
  import: { operands: 1, flags: ["storage"] },
  "move-user": { operands: 1, flags: ["storage", "org"] },
} satisfies Record<string, { operands: number; flags: Flag[] }>;

export type Command = keyof typeof COMMANDS;

export function parseArguments(args: string[]): { command: Command; operands: string[]; flags: Flags } {
  const aliases = Object.fromEntries(
    [...ALIASES].map(([alias, flag]) => [alias, { type: OPTIONS[flag].type }]),
  );
  const { tokens, positionals } = parseArgs({
    args,
    options: { ...OPTIONS, ...aliases },
    allowPositionals: true,
    strict: false,
    tokens: true,
  });
  const [name = "serve", ...operands] = positionals;
  const known = Object.hasOwn(COMMANDS, name) ? COMMANDS[name as Command] : undefined;
  const allowed = [...SHARED_FLAGS, ...(known?.flags ?? Object.keys(OPTIONS))];
  const flags: Record<string, string | boolean> = {};

  for (const token of tokens) {
    if (token.kind !== "option") continue;
    const { rawName, value } = token;
    // Where there is no agent to choose, --agent is OpenCode's preset.
    const isPreset =
      token.name === "agent" && !allowed.includes("agent") && allowed.includes("opencode-agent");
    const flag = isPreset ? "opencode-agent" : (ALIASES.get(token.name) ?? (token.name as Flag));
    if (!allowed.includes(flag)) throw misuse(describeStray(flag, rawName, name));
    const takesValue = OPTIONS[flag].type === "string";
    if (takesValue ? !value || value.startsWith("--") : value !== undefined)
      throw misuse(`${rawName} ${takesValue ? "needs a value" : "takes no value"}.`);
    flags[flag] = value ?? flag === token.name;
  }
  if (!known) {
    const hint = name.endsWith(".json") ? ` Use --config ${name}.` : didYouMean(name, Object.keys(COMMANDS));
    throw misuse(`Unknown command "${name}".${hint}`);
  }
  if (operands.length > known.operands) throw misuse(`Unexpected argument "${operands[known.operands]}".`);
  return { command: name as Command, operands, flags };
}

function describeStray(flag: string, written: string, command: string): string {
  if (Object.hasOwn(OPTIONS, flag)) return `${written} is not an option of "keelson ${command}".`;
  const spellings = [...Object.keys(OPTIONS), ...ALIASES.keys()].map((name) => `--${name}`);
  return `Unknown option ${written}.${didYouMean(written, spellings)}`;
}

function misuse(message: string): KeelsonError {
  return new KeelsonError("invalid_config", `${message} See keelson --help.`);
}
