import {
  checkCounts,
  KeelsonError,
  type Locals,
  type Model,
  type ModelSettings,
  type RunInfo,
  type Runnable,
  type Schema,
  type Tool,
  type ToolSource,
  toJsonSchema,
} from "@keelson/contracts";
import { type MiddlewareOptions, needsModel, type RunnableOptions } from "../turn/base-runnable.js";
import type { UnknownOutcomePolicy } from "./call-tool.js";
import { Toolbox } from "./toolbox.js";

export type Instructions<Known = Locals> = string | ((run: RunInfo<Known>) => string | Promise<string>);

export interface AgentOptions<Output = undefined, Known = Locals>
  extends Omit<RunnableOptions, "name">,
    MiddlewareOptions<Known>,
    ModelSettings {
  /** Without one it is called "agent", and is not listed in the default registry. */
  name?: string;
  model: Model;
  instructions?: Instructions<NoInfer<Known>>;
  /** Tools, sets of them such as toolkits and MCP servers, and other agents, teams or workflows to call. */
  tools?: readonly (Tool | ToolSource | Runnable)[];
  /** The shape of the final answer, which the result then has as `output`. */
  output?: Schema<Output>;
  /** The most model calls in one run. 25 by default. */
  maxSteps?: number;
  /** 2 minutes by default. */
  toolTimeoutMs?: number;
  /** A longer tool result is cut, and the model is told so. 100 KB by default. */
  maxToolOutputBytes?: number;
  /** For a call that a crash cut short, unless its tool is `idempotent`. By default the model is told. */
  onUnknownOutcome?: UnknownOutcomePolicy;
}

/** The options, checked and with their defaults. */
export interface AgentSetup {
  model: Model;
  settings: ModelSettings;
  instructions: Instructions | undefined;
  toolbox: Toolbox;
  output: Schema | undefined;
  maxSteps: number;
  toolTimeoutMs: number;
  maxToolOutputBytes: number;
  onUnknownOutcome: UnknownOutcomePolicy;
}

export const DEFAULT_TIMEOUT_MS = 120_000;

export function prepareAgent(
  options: AgentOptions<unknown> & { name: string },
  memoryTools: readonly Tool[],
): AgentSetup {
  const { name, model, instructions, temperature, maxOutputTokens, reasoning, tools = [] } = options;
  const { maxSteps = 25, toolTimeoutMs = DEFAULT_TIMEOUT_MS, maxToolOutputBytes = 100_000 } = options;
  if (!model) throw needsModel(`Agent "${name}"`);
  checkCounts(`Agent "${name}"`, { maxSteps, toolTimeoutMs, maxToolOutputBytes, maxOutputTokens });
  return {
    model,
    settings: Object.fromEntries(
      Object.entries({ temperature, maxOutputTokens, reasoning }).filter(([, value]) => value !== undefined),
    ),
    instructions,
    toolbox: new Toolbox(name, [...tools, ...memoryTools]),
    output: checkOutput(name, options.output),
    maxSteps,
    toolTimeoutMs,
    maxToolOutputBytes,
    onUnknownOutcome: checkPolicy(`Agent "${name}"`, options.onUnknownOutcome),
  };
}

export function checkPolicy(subject: string, policy: UnknownOutcomePolicy = "report"): UnknownOutcomePolicy {
  if (policy === "report" || policy === "ask") return policy;
  throw new KeelsonError("invalid_config", `${subject}: onUnknownOutcome must be "report" or "ask".`);
}

export function checkOutput(agentName: string, output: Schema | undefined): Schema | undefined {
  if (!output) return undefined;
  const subject = `the output of agent "${agentName}"`;
  if (!output["~standard"]) {
    throw new KeelsonError(
      "invalid_schema",
      `Give ${subject} as a Standard Schema, such as z.object({ … }).`,
    );
  }
  toJsonSchema(output, subject);
  return output;
}
