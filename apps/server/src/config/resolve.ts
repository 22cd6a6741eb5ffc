import { dirname, resolve } from "node:path";
import { KeelsonError } from "@keelson/contracts";
import type { Flags } from "../arguments.js";
import { isAuto } from "../sample/assistant.js";
import { checkSettings } from "./check.js";
import { layerCodingSections } from "./coding-overrides.js";
import { loadEnvFile } from "./env-file.js";
import { expandEnv } from "./expand-env.js";
import { overridesOf, variableOf } from "./overrides.js";
import { parseJson } from "./parse-json.js";
import { readText } from "./read-text.js";
import { type ConfigFile, configSchema } from "./schema.js";

export interface StorageConfig {
  url?: string;
  module?: string;
  options?: unknown;
  /** What a relative path in it is relative to. */
  directory: string;
  /** Where it was set, for errors. */
  source?: string;
}

export interface Config extends Omit<ConfigFile, "server" | "storage" | "mcpServers"> {
  /** The config file as it was named, if there is one. */
  file: string | undefined;
  /** The .env that was read, if there is one. */
  envFile: string | undefined;
  /** What a relative path in the file is relative to. */
  directory: string;
  server: NonNullable<ConfigFile["server"]> & { port: number; hostname: string; allowAnonymous: boolean };
  storage: StorageConfig;
  /** The "provider/model" of the sample assistant, and of each agent whose model is "auto". */
  model: string | undefined;
}

/** Settings that a program gives in place of a file. */
export interface InlineConfig {
  settings?: object;
  directory?: string;
}

/** Layers the settings: defaults, then the file, then the environment, then flags. It adds the .env to `env`. */
export async function layerConfig(
  flags: Flags,
  env: NodeJS.ProcessEnv,
  inline: InlineConfig = {},
): Promise<Config> {
  const file = flags.config;
  const source = file ?? "config";
  const directory = resolve(inline.directory ?? dirname(file ?? "."));
  const written = file ? parseJson(await readText(file), file) : (inline.settings ?? {});
  const envFile = await loadEnvFile(directory, env);
  const { server, storage, agentCard, logging, mcpServers, ...sections } = checkSettings(
    configSchema,
    expandEnv(written, env, source),
    source,
  );
  if (mcpServers && sections.mcp)
    throw new KeelsonError("invalid_config", `${source}: give \`mcp\` or \`mcpServers\`, and not both.`);
  const coding = layerCodingSections(sections, flags, env);
  if (flags.model && !coding.opencode && !coding.copilot && sections.agents?.some(isAuto) === false) {
    throw new KeelsonError(
      "invalid_config",
      `--model is for the sample assistant, and ${source} has its own agents. Give one "model": "auto" to use it.`,
    );
  }
  const queueUrl = variableOf(env, "KEELSON_QUEUE_URL");
  const storageUrl = flags.storage ?? variableOf(env, "KEELSON_STORAGE_URL");

  return {
    ...sections,
    ...coding,
    file,
    envFile,
    directory,
    server: {
      port: 3000,
      hostname: "127.0.0.1",
      allowAnonymous: false,
      ...server,
      ...overridesOf("server", flags, env),
    },
    agentCard: { ...agentCard, ...overridesOf("agentCard", flags, env) },
    logging: { ...logging, ...overridesOf("logging", flags, env) },
    storage: storageUrl
      ? { url: storageUrl, directory: resolve(), source: flags.storage ? "--storage" : "KEELSON_STORAGE_URL" }
      : {
          ...(storage ?? { url: "sqlite:./keelson.db" }),
          directory,
          source: storage && `${source}: storage`,
        },
    queue: queueUrl ? { ...sections.queue, url: queueUrl } : sections.queue,
    // Copilot's models have no provider, so its flag is no use to another agent.
    model: (coding.copilot ? undefined : flags.model) ?? variableOf(env, "MODEL"),
    mcp: sections.mcp ?? mcpServers,
  };
}
