import {
  KeelsonError,
  type ModelRequest,
  type ModelSettings,
  toJsonSchema,
  toolJsonSchema,
} from "@keelson/contracts";
import { wellFormed } from "../json.js";
import { normalizeSchema } from "../schema/normalize.js";
import { toolParameters } from "../schema/tool-parameters.js";
import { repairHistory } from "./history.js";
import { type OutputPlan, planOutput } from "./output.js";
import type { Call, Wire, WireTool } from "./wire.js";

export interface Prepared<Body> {
  body: Body;
  output: OutputPlan | undefined;
  warnings: string[];
}

export interface Preparation {
  defaults: ModelSettings;
  stream: boolean;
  /** The provider refused the output schema, so it goes in the prompt. */
  promptOnly: boolean;
}

export function prepare<Body>(
  wire: Wire<Body>,
  request: ModelRequest,
  { defaults, stream, promptOnly }: Preparation,
): Prepared<Body> {
  const history = repairHistory(request.messages, wire.history);
  const tools = wireTools(request);
  const warnings: string[] = [];
  let output: OutputPlan | undefined;
  if (request.output) {
    const schema = normalizeSchema(toJsonSchema(request.output, "the output"), "the output");
    output = planOutput(schema, promptOnly ? "prompt" : wire.outputSupport(tools.length > 0));
    if (promptOnly) warnings.push("The provider refused the output schema, so it was put in the prompt.");
  }

  const call: Call = {
    ...history,
    system: [history.system, output?.instruction].filter(Boolean).join("\n\n"),
    tools,
    toolChoice: tools.length > 0 ? request.toolChoice : undefined,
    format: output?.format,
    temperature: request.temperature ?? defaults.temperature,
    maxOutputTokens: request.maxOutputTokens ?? defaults.maxOutputTokens,
    reasoning: request.reasoning ?? defaults.reasoning,
    stream,
    warnings,
  };
  return { body: wire.body(call), output, warnings };
}

function wireTools({ tools = [], toolChoice }: ModelRequest): WireTool[] {
  const names = new Set<string>();
  const converted = tools.map((tool) => {
    const { name, description } = tool;
    const schema = toolParameters(toolJsonSchema(tool), name);
    if (names.has(name)) throw new KeelsonError("invalid_config", `Two tools are named "${name}".`);
    names.add(name);
    return { name, description: wellFormed(description) || undefined, schema };
  });
  if (typeof toolChoice === "object" && !names.has(toolChoice.name)) {
    throw new KeelsonError(
      "invalid_input",
      `\`toolChoice\` names "${toolChoice.name}", which is not in \`tools\`.`,
    );
  }
  if (toolChoice === "required" && names.size === 0) {
    throw new KeelsonError("invalid_input", '`toolChoice` is "required", but there are no tools.');
  }
  return converted;
}
