import { didYouMean, KeelsonError } from "@keelson/contracts";
import type { Flags } from "../arguments.js";
import { type Config, layerConfig } from "./resolve.js";
import type { ConfigInput } from "./schema.js";

/** Besides the first three, each is the command's flag of that name, and so wins over the environment. */
export interface ResolveOptions {
  configPath?: string;
  /** What a file would hold, in place of `configPath`. */
  config?: ConfigInput;
  /** What paths are relative to, and where .env is looked for. By default the file's folder, or the working one. */
  directory?: string;
  port?: number;
  hostname?: string;
  advertiseHost?: string;
  allowAnonymous?: boolean;
  storage?: string;
  model?: string;
  agentName?: string;
  agentDescription?: string;
  streamArtifacts?: boolean;
  logLevel?: "debug" | "info" | "warn" | "error" | "silent";
  logFormat?: "json" | "pretty";
  opencodeUrl?: string;
  opencodeAgent?: string;
  /** The flag --directory. */
  opencodeDirectory?: string;
  cliUrl?: string;
  workspace?: string;
  autoApprove?: boolean;
  autoAnswer?: boolean;
}

const FLAGS: Readonly<Record<Exclude<keyof ResolveOptions, "config" | "directory">, keyof Flags>> = {
  configPath: "config",
  port: "port",
  hostname: "hostname",
  advertiseHost: "advertise-host",
  allowAnonymous: "allow-anonymous",
  storage: "storage",
  model: "model",
  agentName: "agent-name",
  agentDescription: "agent-description",
  streamArtifacts: "stream-artifacts",
  logLevel: "log-level",
  logFormat: "log-format",
  opencodeUrl: "opencode-url",
  opencodeAgent: "opencode-agent",
  opencodeDirectory: "directory",
  cliUrl: "cli-url",
  workspace: "workspace",
  autoApprove: "auto-approve",
  autoAnswer: "auto-answer",
};

/**
 * Layers defaults, the file, the environment and these options, as the command does, and throws `invalid_config`
 * for a mistake. It adds the variables of .env to `process.env`, where provider SDKs look for their keys.
 */
export async function resolveConfig(options: ResolveOptions = {}): Promise<Config> {
  if (typeof options !== "object" || options === null)
    throw misuse('give an object, such as { configPath: "keelson.json" }.');
  const { config, directory, ...rest } = options;
  if (config !== undefined && (typeof config !== "object" || rest.configPath !== undefined))
    throw misuse("give either `configPath`, or an object as `config`.");

  const flags = Object.entries(rest).map(([name, value]) => {
    if (!Object.hasOwn(FLAGS, name)) {
      const hint = didYouMean(name, Object.keys(FLAGS)) || " A config's own sections go inside `config`.";
      throw misuse(`there is no option "${name}".${hint}`);
    }
    if (typeof value === "object")
      throw misuse(`\`${name}\` takes a plain value. A config's own sections go inside \`config\`.`);
    return [FLAGS[name as keyof typeof FLAGS], value];
  });
  return layerConfig(Object.fromEntries(flags), process.env, { settings: config, directory });
}

function misuse(problem: string): KeelsonError {
  return new KeelsonError("invalid_config", `resolveConfig: ${problem}`);
}
