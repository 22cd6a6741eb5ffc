import { hostname as machineName } from "node:os";
import { dirname, resolve } from "node:path";
import { KeelsonError } from "@keelson/contracts";
import type { Flags } from "../arguments.js";
import { checkSettings } from "./check.js";
import { expandEnv } from "./expand-env.js";
import { parseJson } from "./parse-json.js";
import { readText } from "./read-text.js";
import { type ConfigFile, configSchema, serverSchema } from "./schema.js";

export interface StorageConfig {
  url?: string;
  module?: string;
  options?: unknown;
  /** What a relative path in it is relative to. */
  directory: string;
}

export interface Config extends Omit<ConfigFile, "server" | "storage" | "mcpServers"> {
  /** The config file as it was named, if there is one. */
  file: string | undefined;
  /** What a relative path in the file is relative to. */
  directory: string;
  server: NonNullable<ConfigFile["server"]> & { port: number; hostname: string; allowAnonymous: boolean };
  storage: StorageConfig;
  /** The sample assistant's "provider/model". */
  model: string | undefined;
}

/** Layers the settings: defaults, then the file, then the environment, then flags. */
export async function resolveConfig(flags: Flags, env: NodeJS.ProcessEnv): Promise<Config> {
  const file = flags.config;
  const { server, storage, mcpServers, ...sections }: ConfigFile = file
    ? await readConfigFile(file, env)
    : {};
  if (mcpServers && sections.mcp)
    throw new KeelsonError("invalid_config", `${file}: give \`mcp\` or \`mcpServers\`, and not both.`);
  if (flags.model && sections.agents) {
    throw new KeelsonError(
      "invalid_config",
      `--model is for the sample assistant, and ${file} has its own agents.`,
    );
  }
  const storageUrl = flags.storage ?? setting(env.KEELSON_STORAGE_URL);
  // Docker and shells set HOSTNAME to the machine's name, with no thought of what a server should bind.
  const envHostname = env.HOSTNAME === machineName() ? undefined : env.HOSTNAME;

  const directory = resolve(dirname(file ?? "."));

  return {
    file,
    directory,
    server: {
      port: 3000,
      hostname: "127.0.0.1",
      allowAnonymous: false,
      ...server,
      ...override("port", ["--port", flags.port], ["PORT", env.PORT]),
      ...override("hostname", ["--hostname", flags.hostname], ["HOSTNAME", envHostname]),
      ...override(
        "advertiseHost",
        ["--advertise-host", flags["advertise-host"]],
        ["ADVERTISE_HOST", env.ADVERTISE_HOST],
      ),
      ...(flags["allow-anonymous"] && { allowAnonymous: true }),
    },
    storage: storageUrl
      ? { url: storageUrl, directory: resolve() }
      : { ...(storage ?? { url: "sqlite:./keelson.db" }), directory },
    model: flags.model ?? setting(env.MODEL),
    ...sections,
    mcp: sections.mcp ?? mcpServers,
  };
}

async function readConfigFile(file: string, env: NodeJS.ProcessEnv): Promise<ConfigFile> {
  return checkSettings(configSchema, expandEnv(parseJson(await readText(file), file), env, file), file);
}

/** The first of `sources` that is set, checked under its own name. */
function override(
  key: string,
  ...sources: [name: string, value: string | undefined][]
): ConfigFile["server"] {
  const [name, value] = sources.find(([, candidate]) => setting(candidate)) ?? [];
  return name === undefined ? undefined : checkSettings(serverSchema, { [key]: value }, name);
}

function setting(value: string | undefined): string | undefined {
  return value?.trim() || undefined;
}
