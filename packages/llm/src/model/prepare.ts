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
import { CONCESSION_WARNINGS, type Concession, hasEarlierData, withoutEarlierData } from "./concessions.js";
import { repairHistory } from "./history.js";
import { hasJsonMode, JSON_INSTRUCTION, type OutputPlan, planOutput } from "./output.js";
import type { Call, Wire, WireTool } from "./wire.js";

export interface Prepared<Body> {
  body: Body;
  output: OutputPlan | undefined;
  warnings: string[];
  /** What the body holds that it could go without. */
  dispensable(): Concession[];
}

export interface Preparation {
  defaults: ModelSettings;
  stream: boolean;
  concessions: readonly Concession[];
}

export function prepare<Body>(
  wire: Wire<Body>,
  request: ModelRequest,
  { defaults, stream, concessions }: Preparation,
): Prepared<Body> {
  const messages = concessions.includes("earlier-reasoning")
    ? withoutEarlierData(request.messages)
    : request.messages;
  const history = repairHistory(messages, wire.history);
  const tools = wireTools(request);
  const warnings = concessions.map((concession) => CONCESSION_WARNINGS[concession]);
  let output: OutputPlan | undefined;
  if (request.output) {
    const schema = normalizeSchema(toJsonSchema(request.output, "the output"), "the output");
    output = planOutput(
      schema,
      concessions.includes("output-format") ? "prompt" : wire.outputSupport(tools.length > 0),
    );
  }
  const wantsJson = request.jsonMode && !output;
  const usesJsonMode =
    wantsJson && !concessions.includes("json-mode") && hasJsonMode(wire.outputSupport(tools.length > 0));
  const instruction = wantsJson && !/json/i.test(history.system) ? JSON_INSTRUCTION : output?.instruction;

  const call: Call = {
    ...history,
    system: [history.system, instruction].filter(Boolean).join("\n\n"),
    tools,
    toolChoice: tools.length > 0 ? request.toolChoice : undefined,
    format: usesJsonMode ? { type: "json" } : output?.format,
    temperature: request.temperature ?? defaults.temperature,
    maxOutputTokens: request.maxOutputTokens ?? defaults.maxOutputTokens,
    reasoning: request.reasoning ?? defaults.reasoning,
    stream,
    warnings,
  };
  return {
    body: wire.body(call),
    output,
    warnings,
    dispensable: () => [
      ...(output?.format ? ["output-format" as const] : []),
      ...(usesJsonMode ? ["json-mode" as const] : []),
      ...(hasEarlierData(messages, wire.history) ? ["earlier-reasoning" as const] : []),
    ],
  };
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
