import { KeelsonError } from "@keelson/contracts";

/** The settings of agent runtimes that this release lacks. They are known so that none is ignored in silence. */
const RUNTIMES = [
  {
    name: "OpenCode",
    section: "opencode",
    flags: [
      "opencode-url",
      "agent",
      "directory",
      "auto-approve",
      "no-auto-approve",
      "auto-answer",
      "no-auto-answer",
    ],
    variables: ["OPENCODE_URL", "OPENCODE_AGENT", "DIRECTORY", "AUTO_APPROVE", "AUTO_ANSWER"],
  },
  {
    name: "Copilot",
    section: "copilot",
    flags: ["cli-url", "workspace"],
    variables: ["COPILOT_MODEL", "COPILOT_CLI_URL", "WORKSPACE_DIR"],
  },
];

function lacking(setting: string, name: string): string {
  return `${setting} is for ${name} agents, which this release does not have.`;
}

export function refuseOtherRuntimes(settings: object, source: string): void {
  const runtime = RUNTIMES.find(({ section }) => section in settings);
  if (!runtime) return;
  const advice = "Remove it, and describe the agent under `agents`, with a `model` and `instructions`.";
  throw new KeelsonError(
    "invalid_config",
    `${source}: ${lacking(`\`${runtime.section}\``, runtime.name)} ${advice}`,
  );
}

export function describeOtherFlag(flag: string): string | undefined {
  const runtime = RUNTIMES.find(({ flags }) => flags.includes(flag));
  return runtime && lacking(`--${flag}`, runtime.name);
}

/** Only notices, since a variable may be there for another program. */
export function otherVariableNotices(env: NodeJS.ProcessEnv): string[] {
  return RUNTIMES.flatMap(({ name, variables }) =>
    variables
      .filter((variable) => env[variable])
      .map((variable) => `${lacking(variable, name)} It has no effect.`),
  );
}
