import { resolve } from "node:path";
import { KeelsonError } from "@keelson/contracts";
import type * as z from "zod";
import type { Flags } from "../arguments.js";
import { checkSettings } from "./check.js";
import { type CodingSections, copilotSchema, openCodeSchema } from "./coding-schema.js";
import { variableOf } from "./overrides.js";

type Section = keyof CodingSections;
type Override = [key: string, flag: keyof Flags, variable: string];

const SWITCHES: Override[] = [
  ["autoApprove", "auto-approve", "AUTO_APPROVE"],
  ["autoAnswer", "auto-answer", "AUTO_ANSWER"],
];

const OVERRIDES: Readonly<Record<Section, readonly Override[]>> = {
  opencode: [
    ["baseUrl", "opencode-url", "OPENCODE_URL"],
    ["model", "model", "MODEL"],
    ["agent", "opencode-agent", "OPENCODE_AGENT"],
    ["directory", "directory", "DIRECTORY"],
    ...SWITCHES,
  ],
  copilot: [
    ["cliUrl", "cli-url", "COPILOT_CLI_URL"],
    ["model", "model", "COPILOT_MODEL"],
    ["workspace", "workspace", "WORKSPACE_DIR"],
    ...SWITCHES,
  ],
};

const SECTIONS = ["opencode", "copilot"] as const;

/** The file's two sections under their variables and flags. A flag with a program's address is enough to have its agent. */
export function layerCodingSections(
  file: CodingSections,
  flags: Flags,
  env: NodeJS.ProcessEnv,
): CodingSections {
  const layer = <Settings extends object>(
    section: Section,
    schema: z.ZodType<Settings>,
    own: Settings | undefined,
  ): Settings => {
    const found = OVERRIDES[section].map(([key, flag, variable]) => {
      const [source, value] =
        flags[flag] === undefined ? [variable, variableOf(env, variable)] : [`--${flag}`, flags[flag]];
      if (value === undefined) return undefined;
      // A path that was typed is relative to where it was typed.
      const isPath = key === "directory" || key === "workspace";
      return checkSettings(schema, { [key]: isPath ? resolve(String(value)) : value }, source);
    });
    return Object.assign({}, own, ...found);
  };
  const sections = {
    opencode:
      file.opencode || flags["opencode-url"] ? layer("opencode", openCodeSchema, file.opencode) : undefined,
    copilot: file.copilot || flags["cli-url"] ? layer("copilot", copilotSchema, file.copilot) : undefined,
  };
  for (const [[, flag], needed] of unused(sections)) {
    if (flag === "model" || flags[flag] === undefined) continue;
    const problem = flag === "opencode-agent" ? "--agent names an OpenCode preset, and" : `--${flag}`;
    throw new KeelsonError("invalid_config", `${problem} needs the ${needed} section in the config.`);
  }
  if (flags.model && sections.opencode && sections.copilot)
    throw new KeelsonError(
      "invalid_config",
      "--model could mean OpenCode's or Copilot's. Set MODEL or COPILOT_MODEL.",
    );
  return sections;
}

/** Only notices, since a variable may be there for another program. */
export function unusedVariableNotices(sections: CodingSections, env: NodeJS.ProcessEnv): string[] {
  return unused(sections).flatMap(([[, , variable], needed]) =>
    variableOf(env, variable) ? `${variable} has no effect, as the config has no ${needed} section.` : [],
  );
}

/** The settings that no present section takes, each with the sections that would. `MODEL` has other uses. */
function unused(sections: CodingSections): [Override, string][] {
  return [...new Set(Object.values(OVERRIDES).flat())].flatMap((override): [Override, string][] => {
    const takers = SECTIONS.filter((section) => OVERRIDES[section].includes(override));
    if (override[2] === "MODEL" || takers.some((section) => sections[section])) return [];
    return [[override, takers.map((section) => `\`${section}\``).join(" or ")]];
  });
}
