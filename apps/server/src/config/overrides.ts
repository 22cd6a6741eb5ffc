import { hostname as machineName } from "node:os";
import * as z from "zod";
import type { Flags } from "../arguments.js";
import { checkSettings } from "./check.js";
import { type ConfigFile, configSchema } from "./schema.js";

type Section = "server" | "agentCard" | "logging";
type Override = {
  [Name in Section]: [Name, keyof NonNullable<ConfigFile[Name]>, keyof Flags, string?];
}[Section];

/** A setting's section and key in the file, its flag, and its variable. */
const OVERRIDES: readonly Override[] = [
  ["server", "port", "port", "PORT"],
  ["server", "hostname", "hostname", "HOSTNAME"],
  ["server", "advertiseHost", "advertise-host", "ADVERTISE_HOST"],
  ["server", "allowAnonymous", "allow-anonymous"],
  ["server", "streamArtifacts", "stream-artifacts", "STREAM_ARTIFACTS"],
  ["agentCard", "name", "agent-name", "AGENT_NAME"],
  ["agentCard", "description", "agent-description", "AGENT_DESCRIPTION"],
  ["logging", "level", "log-level", "LOG_LEVEL"],
  ["logging", "format", "log-format", "KEELSON_LOG_FORMAT"],
];

/** What flags, or else variables, say of one section. Each is checked under its own name. */
export function overridesOf<Name extends Section>(
  section: Name,
  flags: Flags,
  env: NodeJS.ProcessEnv,
): ConfigFile[Name] {
  const schema: z.ZodType<object | undefined> = z.optional(configSchema.shape[section]);
  const found = OVERRIDES.filter(([own]) => own === section).map(([, key, flag, variable]) => {
    const [source, value] =
      flags[flag] === undefined
        ? [variable, variable && variableOf(env, variable)]
        : [`--${flag}`, flags[flag]];
    return source && value !== undefined ? checkSettings(schema, { [key]: value }, source) : undefined;
  });
  return Object.assign({}, ...found);
}

/** A blank variable counts as unset. */
export function variableOf(env: NodeJS.ProcessEnv, name: string): string | undefined {
  // Docker and shells set HOSTNAME to the machine's name, with no thought of what a server should bind.
  if (name === "HOSTNAME" && env.HOSTNAME === machineName()) return undefined;
  return env[name]?.trim() || undefined;
}
